//! Executable memory.

use std::sync::LazyLock;

use memmap2::{Mmap, MmapMut};

use crate::circuit::backend::Backend;

/// Where a function starts, after its constants.
pub(super) const ENTRY: usize = 4 * 64;

/// Whether the system lets this process generate code. It is asked once.
pub(in crate::circuit) fn is_granted() -> bool {
    static IS_GRANTED: LazyLock<bool> = LazyLock::new(|| map(&[0]).is_some());
    *IS_GRANTED
}

/// The pages are never writable and executable at once.
fn map(bytes: &[u8]) -> Option<Mmap> {
    let mut pages = MmapMut::map_anon(bytes.len()).ok()?;
    pages[..bytes.len()].copy_from_slice(bytes);
    pages.make_exec().ok()
}

/// A generated function of four arguments, which tells whether a flag is set.
#[derive(Debug)]
pub(super) struct Function {
    code: Mmap,
    backend: Backend,
}

impl Function {
    /// `None` where the system refuses the memory.
    pub(super) fn new(bytes: &[u8], backend: Backend) -> Option<Self> {
        Some(Self {
            code: map(bytes)?,
            backend,
        })
    }

    pub(super) fn words(&self) -> usize {
        self.backend.words()
    }

    /// # Safety
    ///
    /// The caller must have the sole use of all memory that the code reaches from its arguments.
    #[inline]
    pub(super) unsafe fn call(&self, arguments: [usize; 4]) -> bool {
        #[cfg(test)]
        if self.backend.is_emulated() {
            // SAFETY: the emulator touches what the code would.
            return unsafe { super::super::tests::emulator::run(&self.code, ENTRY, arguments) };
        } else {
            super::super::tests::emulator::forget();
        }
        #[cfg(target_arch = "x86_64")]
        {
            type Entry = unsafe extern "sysv64" fn(usize, usize, usize, usize) -> bool;
            let [a, b, c, d] = arguments;
            // SAFETY: the back end vouches for the instructions, the assembler keeps to this calling
            // convention, and the caller vouches for the memory.
            unsafe {
                std::mem::transmute::<*const u8, Entry>(self.code[ENTRY..].as_ptr())(a, b, c, d)
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        unreachable!(
            "no code for {arguments:?} at {:?} + {ENTRY} on this CPU",
            self.code
        )
    }
}

/// The address of some memory that generated code is about to use.
#[inline]
pub(super) fn lend<T>(memory: &mut [T]) -> usize {
    let address = memory.as_mut_ptr().expose_provenance();
    #[cfg(test)]
    super::super::tests::emulator::allow(address..address + size_of_val(memory));
    address
}
