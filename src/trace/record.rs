//! Runs a machine up to a window, through it, and on to its end. Only the middle part is watched.

use std::time::{Duration, Instant};

use super::cap::Cut;
use super::lanes::Lanes;
use super::model::{Fate, History, Mark, Trace};
use super::recorder::Recorder;
use super::window::Window;
use crate::firmware::symbol::Grid;
use crate::machine::{Machine, Node};
use crate::run::{Report, Status};

/// No message is longer on its way, in instants.
pub(super) const LONGEST_FLIGHT: u64 = Grid::of_index(3).after(0);

const BETWEEN_CALLS: Duration = Duration::from_millis(5);
/// A sparse instant takes less time than a look at the clock.
const STEPS_BETWEEN_LOOKS: u32 = 64;

/// As [`Machine::run_or_pause`], with the trace beside the report.
pub(super) fn record(
    machine: &mut Machine,
    window: &Window,
    go_on: impl FnMut(&Machine) -> bool,
) -> (Option<Report>, Trace) {
    let mut pace = Pace {
        go_on,
        steps: 0,
        called: Instant::now(),
        is_stopped: false,
    };
    let (opens, closes) = (*window.instants.start(), *window.instants.end());
    let lead_in = opens.saturating_sub(LONGEST_FLIGHT);
    while !pace.is_stopped && machine.upcoming().is_some_and(|it| it < lead_in) {
        pace.step(machine);
    }

    machine.watch(Some(window.watch()));
    let mut recorder = Recorder::new(window, machine);
    let mut cut = None;
    while !pace.is_stopped && machine.upcoming().is_some_and(|it| it < opens) {
        pace.step(machine);
        if let Err(early) = recorder.overhear(machine.take_events(), machine) {
            cut = Some(early);
            machine.watch(None);
        }
    }
    cut = cut.or(pace.cut_before(opens));
    let at_opening = machine.clone();
    let first = opens.max(machine.progress().instant);
    recorder.note_phase(first, machine);
    while let Some(instant) = machine
        .upcoming()
        .filter(|&it| it <= closes && cut.is_none())
    {
        recorder.begin_instant(instant, machine);
        while cut.is_none() && machine.upcoming() == Some(instant) {
            pace.step(machine);
            cut = recorder.gather(instant, machine.take_events()).err();
            cut = cut.or(pace.cut_before(instant));
        }
        if cut.is_none() {
            recorder.end_instant(instant, machine);
        }
    }
    machine.watch(None);
    let history = recorder.finish(machine, cut.is_some());
    let lanes = Lanes::new(&history, window, &at_opening, machine);
    drop(at_opening);

    let ended = (!pace.is_stopped).then(|| machine.run_or_pause(window.until, pace.go_on));
    let ended = ended.flatten();
    let report =
        (ended.as_ref()).map_or_else(|| Report::so_far(&machine.progress()), Report::less_rays);
    let last = cut.map_or(closes, |cut| cut.instant.saturating_sub(1));
    let last = last.min(machine.progress().instant);
    let fault = (machine.fault())
        .filter(|(_, instant)| report.status() == Status::Fault && (first..=last).contains(instant))
        .filter(|(_, instant)| cut.is_none_or(|cut| *instant < cut.instant))
        .filter(|(fault, _)| fault.node.is_none() || window.has_node(fault.node))
        .map(|(fault, instant)| mark(&history, fault.node, *instant));
    let trace = Trace {
        program: machine.program().clone(),
        window: window.clone(),
        instants: first..=last.max(first),
        lanes,
        history,
        report,
        fault,
        cut,
    };
    (ended, trace)
}

fn mark(history: &History, node: Option<Node>, instant: u64) -> Mark {
    let place = |node: Option<Node>| node.map(|node| (node.ray, node.cell));
    let arrivals = history.messages.iter().enumerate();
    let arrivals = arrivals.filter(|(_, it)| it.due == instant && place(it.to) == place(node));
    let (mut handled, mut unhandled) = (Vec::new(), Vec::new());
    for (index, message) in arrivals {
        match message.fate {
            Fate::Delivered { handler: None, .. } if message.to == node => unhandled.push(index),
            Fate::Delivered { .. } => handled.push(index),
            _ => {}
        }
    }
    // Where every message found its handler, the fault is in what the handlers did.
    let culprits = Some(unhandled).filter(|it| !it.is_empty());
    Mark {
        instant,
        node,
        culprits: culprits.unwrap_or(handled),
    }
}

/// Steps a machine, and calls back as often as `run_while` does.
struct Pace<F> {
    go_on: F,
    steps: u32,
    called: Instant,
    /// Once the caller wants no more.
    is_stopped: bool,
}

impl<F: FnMut(&Machine) -> bool> Pace<F> {
    fn step(&mut self, machine: &mut Machine) {
        machine.step_part();
        self.steps = (self.steps + 1) % STEPS_BETWEEN_LOOKS;
        let is_time_to_look = self.steps == 0 || machine.is_midway();
        if is_time_to_look && self.called.elapsed() >= BETWEEN_CALLS {
            self.called = Instant::now();
            self.is_stopped = !(self.go_on)(machine);
        }
    }

    fn cut_before(&self, instant: u64) -> Option<Cut> {
        self.is_stopped.then(|| Cut::interrupted(instant))
    }
}
