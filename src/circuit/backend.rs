//! What runs a program: the width of its vectors, and whether its code is generated.

use std::fmt;

use super::native;

/// A family of vector instructions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Width {
    Portable,
    Avx2,
    Avx512,
}

impl Width {
    pub(crate) const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// The 64-bit words in a vector.
    pub(super) fn words(self) -> usize {
        match self {
            Self::Portable | Self::Avx2 => 4,
            Self::Avx512 => 8,
        }
    }

    fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Self::Avx2.is_available() && has!("avx512f"),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => false,
        }
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

/// A way to run programs on this host.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Backend {
    /// The CPU has these instructions. `unsafe` code relies on it.
    width: Width,
    is_generated: bool,
    words: u8,
}

impl Backend {
    pub(crate) const PORTABLE: Self = Self {
        width: Width::Portable,
        is_generated: false,
        words: 4,
    };

    /// Generated code for vectors of so many words, run by the tests' emulator.
    #[cfg(test)]
    pub(super) fn emulated(words: u8) -> Self {
        Self {
            is_generated: true,
            words,
            ..Self::PORTABLE
        }
    }

    #[cfg(test)]
    pub(super) fn is_emulated(self) -> bool {
        self.is_generated && self.width == Width::Portable
    }

    /// The widest that the CPU has, up to `cap`.
    pub(crate) fn best(cap: Width) -> Self {
        let allowed = Width::ALL.into_iter().rev().filter(|&it| it <= cap);
        allowed
            .filter_map(Self::exactly)
            .next()
            .unwrap_or(Self::PORTABLE)
    }

    /// `None` where the CPU lacks the instructions.
    pub(crate) fn exactly(width: Width) -> Option<Self> {
        width.is_available().then(|| Self {
            width,
            is_generated: width != Width::Portable && native::is_granted(),
            words: width.words() as u8,
        })
    }

    /// The same vectors, without generated code.
    pub(crate) fn interpreted(self) -> Self {
        Self {
            is_generated: false,
            ..self
        }
    }

    pub(crate) fn width(self) -> Width {
        self.width
    }

    pub(crate) fn is_generated(self) -> bool {
        self.is_generated
    }

    /// The 64-bit words in a vector: 4 or 8.
    pub(crate) fn words(self) -> usize {
        self.words.into()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let how = if self.is_generated {
            "generated code"
        } else {
            "interpreted"
        };
        write!(f, "{}, {how}", self.width)
    }
}
