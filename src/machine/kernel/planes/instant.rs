//! One instant of a packed block.

use std::ops::Range;

use super::context::Planes;
use super::lower::{Input, Refusal, Routine};
use crate::circuit::{Backend, Buffer};
use crate::firmware::cell_code::Neighbour;
use crate::firmware::tables::Firmware;
use crate::machine::block::{MARGIN, Packed, Place, Shift, Wave, hull};
use crate::machine::kernel::output::Output;
use crate::machine::message::Purpose;
use crate::machine::wheel::{Bucket, Buckets};

/// The cost of an instant apart from its gates, in the units of `Output::work`.
const PASS_WORK: u64 = 80;

impl Planes {
    /// Runs all that is due `now`, and counts the messages to the `counted` cells. With `false`
    /// nothing has changed: there is a fault, or no routine is at hand and none may be compiled.
    pub(in crate::machine) fn step(
        &mut self,
        (place, packed, occupied): (&Place, &mut Packed, &mut Buckets),
        (now, counted): (u64, Range<u32>),
        (firmware, backend, may_compile): (&Firmware, Backend, bool),
        output: &mut Output,
    ) -> bool {
        let choice = loop {
            self.cache.agree_with(packed, firmware);
            list_waves(packed, (Bucket::of(now), *occupied), &mut self.reading);
            match self.cache.routines.recall(&self.reading) {
                Some(choice) => break choice,
                None if may_compile => self.compile(firmware, backend),
                None => return false,
            }
        };
        let Some(routine) = &choice.routine else {
            return false;
        };
        let waves = &mut self.waves;
        let reach = take_waves(packed, &self.reading, routine, waves, backend);
        for &(form, shift, _) in &routine.outputs {
            waves.push(packed.new_wave(form, shift));
        }

        let registers = packed.registers.buffer();
        let stride = registers.stride;
        if self.backup.len() < routine.written.len() * stride {
            self.backup.resize(routine.written.len() * stride);
        }
        let (inputs, outputs) = waves.split_at_mut(routine.inputs.len());
        let backup = Buffer {
            words: &mut self.backup,
            stride,
        };
        let buffers = (inputs.iter_mut().map(|wave| wave.planes.buffer()))
            .chain([registers, backup])
            .chain(outputs.iter_mut().map(|wave| wave.planes.buffer()));
        let is_faulty = (routine.program).run(buffers, reach.clone(), &mut self.scratch);

        let work = PASS_WORK + (routine.program.gates() * reach.len()) as u64 / 16;
        choice.credit = choice.credit.saturating_sub(work);
        output.work += work;
        for &(_, _, grid) in routine.outputs.iter().rev() {
            let mut wave = waves.pop().expect("there is a wave for each output");
            wave.span = reach.clone();
            match is_faulty {
                true => packed.recycle(wave),
                false => send(wave, grid.after(now), (place, packed, occupied), output),
            }
        }
        if is_faulty {
            for (&plane, old) in routine.written.iter().zip(self.backup.chunks(stride)) {
                packed.registers.plane_mut(plane)[reach.clone()]
                    .copy_from_slice(&old[reach.clone()]);
            }
        }
        let mut reading = self.reading.iter().rev();
        while let Some(wave) = waves.pop() {
            let is_kept = |(input, _): &&(Input, Bucket)| is_faulty || input.is_later;
            match (!wave.span.is_empty())
                .then(|| reading.next())
                .flatten()
                .filter(is_kept)
            {
                Some((_, bucket)) => packed.waves[bucket.index()].push(wave),
                None => {
                    if packed.layout.forms[wave.form].group.is_delivery() {
                        output.delivered += wave.count_within(counted.clone());
                    }
                    packed.recycle(wave);
                }
            }
        }
        self.instants += 1;
        !is_faulty
    }

    /// Makes a choice for the waves being read, or else widens the layout.
    #[cold]
    fn compile(&mut self, firmware: &Firmware, backend: Backend) {
        let waves = Vec::from_iter(self.reading.iter().map(|it| it.0));
        let (cache, mut attempt) = (&mut self.cache, None);
        let chosen = cache.routines.choose(&waves, |inputs| {
            let routine = Routine::new(
                inputs,
                (firmware, &cache.layout),
                &mut cache.transitions,
                backend,
            );
            attempt = Some(routine.as_ref().ok().map(|it| it.program.backend()));
            routine
        });
        attempt.inspect(|&backend| cache.charge(backend));
        if let Err(Refusal::Needs(wider)) = chosen {
            cache.start_over(wider);
        }
    }
}

/// In order: those that are due, and then later ones that say which nodes wait or have sent.
#[inline]
fn list_waves(
    packed: &Packed,
    (due, later): (Bucket, Buckets),
    reading: &mut Vec<(Input, Bucket)>,
) {
    let input = |wave: &Wave, is_later| Input {
        is_later,
        form: wave.form as u32,
        shift: wave.shift,
    };
    reading.clear();
    for wave in &packed.waves[due.index()] {
        reading.push((input(wave, false), due));
    }
    for bucket in later.iter().filter(|_| packed.layout.has_reminders()) {
        for wave in &packed.waves[bucket.index()] {
            if !matches!(
                packed.layout.forms[wave.form].group.purpose(),
                Purpose::Deliver(_)
            ) {
                reading.push((input(wave, true), bucket));
            }
        }
    }
    if reading.len() > 1 {
        reading.sort_unstable_by_key(|it| it.0);
    }
}

/// Lines up a wave for each of the routine's inputs, a blank one where the block has none. Gives
/// the whole vectors that hold all cells at which something is due.
#[inline]
fn take_waves(
    packed: &mut Packed,
    reading: &[(Input, Bucket)],
    routine: &Routine,
    waves: &mut Vec<Wave>,
    backend: Backend,
) -> Range<usize> {
    let (mut reading, mut span) = (reading.iter().peekable(), 0..0);
    for input in &routine.inputs {
        let form = input.form as usize;
        let wave = match reading.next_if(|it| it.0 == *input) {
            Some((_, bucket)) => {
                let list = &mut packed.waves[bucket.index()];
                let index = list
                    .iter()
                    .position(|it| (it.form, it.shift) == (form, input.shift));
                list.swap_remove(index.expect("it was listed from this bucket"))
            }
            None => packed.new_wave(form, input.shift),
        };
        if !input.is_later {
            span = hull(span, wave.span.clone());
        }
        waves.push(wave);
    }
    let vector = backend.words() - 1;
    let end = (MARGIN + packed.cells as usize)
        .div_ceil(64)
        .min(span.end + 1);
    (span.start - 1).max(MARGIN / 64) & !vector..(end + vector) & !vector
}

/// Passes on the message that leaves the block, if there is one, and files the rest.
#[inline]
fn send(
    mut wave: Wave,
    due: u64,
    (place, packed, occupied): (&Place, &mut Packed, &mut Buckets),
    output: &mut Output,
) {
    let edge = match wave.shift {
        Shift::Inward => Some((0, Neighbour::Previous)),
        Shift::None => None,
        Shift::Outward => Some((packed.cells - 1, Neighbour::Next)),
    };
    let form = &packed.layout.forms[wave.form];
    if let Some((sender, to)) = edge
        && let Some(leaving) = wave.extract(sender, form, due)
    {
        output.send_out(leaving, to, place);
    }
    wave.trim();
    if wave.span.is_empty() {
        return packed.recycle(wave);
    }
    occupied.insert(Bucket::of(due));
    packed.waves[Bucket::of(due).index()].push(wave);
}
