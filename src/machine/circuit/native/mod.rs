//! Runs a circuit as AVX-512 code, in which a lane goes through all gates without leaving the
//! CPU's registers.

mod allocate;
mod encode;

use std::ops::Range;

use arrayvec::ArrayVec;
use memmap2::{Mmap, MmapMut};

use super::program::{Buffers, Listing, MOST_BUFFERS, Scratch};
use crate::machine::vector::{Lane, Simd};

/// Takes the buffers, the scratch space, the first lane and the lane at which to end. Gives the
/// lane that it ended or stopped at.
type Entry = unsafe extern "C" fn(*const *mut Lane, *mut Lane, usize, usize) -> usize;

#[derive(Debug)]
pub(super) struct Native {
    code: Mmap,
    strides: Vec<usize>,
    /// The lanes of scratch space that it takes.
    room: usize,
    runs_inward: bool,
}

impl Native {
    /// `None` where the CPU or the system does not allow it.
    pub(super) fn new(listing: &Listing<'_>, simd: Simd) -> Option<Self> {
        if !simd.generates_code() {
            return None;
        }
        let (bytes, room) = allocate::generate(listing);
        let mut code = MmapMut::map_anon(bytes.len()).ok()?;
        code[..bytes.len()].copy_from_slice(&bytes);
        Some(Self {
            code: code.make_exec().ok()?,
            strides: listing.strides.to_vec(),
            room,
            runs_inward: listing.runs_inward,
        })
    }

    #[inline(always)]
    pub(super) fn run(
        &self,
        buffers: &mut Buffers<'_>,
        lanes: Range<usize>,
        scratch: &mut Scratch,
    ) -> Range<usize> {
        assert!(0 < lanes.start && lanes.start < lanes.end && buffers.len() == self.strides.len());
        let mut starts = ArrayVec::<_, MOST_BUFFERS>::new();
        for (buffer, &stride) in buffers.iter_mut().zip(&self.strides) {
            assert!(buffer.len() >= (lanes.end + 1) * stride);
            starts.push(buffer.as_mut_ptr());
        }
        let (first, end) = match self.runs_inward {
            true => (lanes.end - 1, lanes.start - 1),
            false => (lanes.start, lanes.end),
        };
        let scratch = scratch.lanes(self.room).as_mut_ptr();
        // SAFETY: `simd` vouched for the instructions and the calling convention. The code touches
        // `room` lanes of scratch, and in each buffer only planes below its stride, in `lanes` and
        // the lane on each side. Those lie within the buffers, as asserted, which are borrowed
        // mutably for the call.
        let stopped = unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(self.code.as_ptr());
            entry(starts.as_ptr(), scratch, first, end)
        };
        match self.runs_inward {
            true => stopped + 1..lanes.end,
            false => lanes.start..stopped,
        }
    }
}
