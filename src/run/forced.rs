//! Choices that change no result, and that tests and benchmarks make for the machine.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::inputs::SetupError;
use crate::circuit::{Backend, Width};

/// Choices that the machine would otherwise make from its host and its work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Forced {
    /// When the threads share the work.
    pub sharing: Sharing,
    /// `None` is the widest that the CPU has and `MKA_VECTORS` allows.
    pub vectors: Option<Vectors>,
    /// Tiles whatever can be tiled, with these sizes.
    pub tiling: Option<Tiling>,
    /// Drops the code cache whenever blocks are arranged.
    pub forgets_code: bool,
}

/// When the threads share the work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sharing {
    /// While that is measured to be faster, on no more threads than cores.
    #[default]
    Measured,
    /// In every instant and epoch, on all threads.
    Always,
    /// For this many instants with work or epochs, then as many on one thread, and so on.
    Alternating(u32),
}

/// The sizes of time tiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tiling {
    /// Of an epoch: a multiple of 128, up to 2,048.
    pub instants: u64,
    /// The most cells of a tile, apart from its ghost zones.
    pub tile_cells: usize,
    /// The cells of a ghost zone beyond those that it needs. Below 0, results are wrong.
    pub spare_cells: i8,
}

/// What the planes kernel runs on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Vectors {
    /// The interpreter in plain Rust, which the compiler maps to SSE2 or NEON.
    Portable,
    /// The interpreter on 256 bits, as where the system refuses executable memory.
    InterpretedAvx2,
    /// Generated code on 256 bits.
    Avx2,
    /// Generated code on 512 bits.
    Avx512,
}

impl Vectors {
    /// Slowest first.
    pub const ALL: [Self; 4] = [
        Self::Portable,
        Self::InterpretedAvx2,
        Self::Avx2,
        Self::Avx512,
    ];

    /// As `--stats` names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable, interpreted",
            Self::InterpretedAvx2 => "avx2, interpreted",
            Self::Avx2 => "avx2, generated code",
            Self::Avx512 => "avx512, generated code",
        }
    }
}

impl Forced {
    pub(crate) fn backend(&self) -> Result<Backend, SetupError> {
        let backend = match self.vectors {
            None => return allowed_width().map(Backend::best),
            Some(Vectors::Portable) => Backend::exactly(Width::Portable),
            Some(Vectors::InterpretedAvx2) => {
                Backend::exactly(Width::Avx2).map(Backend::interpreted)
            }
            Some(Vectors::Avx2) => Backend::exactly(Width::Avx2),
            Some(Vectors::Avx512) => Backend::exactly(Width::Avx512),
        };
        backend.ok_or_else(|| SetupError::Setting("this CPU lacks those vectors".to_owned()))
    }
}

fn allowed_width() -> Result<Width, SetupError> {
    static SETTING: LazyLock<String> = LazyLock::new(|| {
        std::env::var_os("MKA_VECTORS")
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    });
    if SETTING.is_empty() {
        return Ok(Width::Avx512);
    }
    let width = Width::ALL
        .into_iter()
        .find(|it| it.to_string().eq_ignore_ascii_case(&SETTING));
    width.ok_or_else(|| {
        SetupError::Setting(format!(
            "MKA_VECTORS must be `portable`, `avx2` or `avx512`, not {:?}",
            *SETTING
        ))
    })
}
