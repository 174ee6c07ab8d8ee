//! The debugger: a line of text in, and text out. It reads no file and prints nothing.

mod breakpoints;
mod help;
mod moves;
mod names;
mod point;
mod request;
mod show;
mod snapshots;
mod targets;
mod timeline;

use crate::machine::Machine;
use crate::run::Progress;
use breakpoints::Breakpoints;
use request::{Request, Unit, View};
use timeline::Timeline;

/// Asked now and then during a long move, which ends if it says no.
type GoOn<'a> = &'a mut dyn FnMut(&Progress) -> bool;

/// A run that is being debugged.
#[derive(Debug)]
pub(crate) struct Session {
    timeline: Timeline,
    breakpoints: Breakpoints,
    /// What `back` goes by if it is not told.
    unit: Unit,
    /// Shown after every move.
    displays: Vec<View>,
    /// The rays that are shown when the run is over.
    results: Vec<String>,
    /// The last request, if an empty line may stand for it.
    repeatable: Option<String>,
}

#[derive(Debug)]
pub(crate) enum Answer {
    /// Whole lines.
    Text(String),
    /// Why the request was not carried out. Nothing has changed.
    Refusal(String),
    Quit,
}

impl Session {
    pub(crate) fn new(machine: Machine, results: Vec<String>) -> Self {
        Self {
            timeline: Timeline::new(machine),
            breakpoints: Breakpoints::default(),
            unit: Unit::Instant,
            displays: Vec::new(),
            results,
            repeatable: None,
        }
    }

    pub(crate) fn answer(&mut self, line: &str, go_on: GoOn<'_>) -> Answer {
        self.repeatable = None;
        match self.carry_out(line, go_on) {
            Ok(Some(lines)) => Answer::Text(lines.iter().map(|it| harmless(it) + "\n").collect()),
            Ok(None) => Answer::Quit,
            Err(why) => Answer::Refusal(harmless(&why)),
        }
    }

    /// The last request, if it was a step forward or back.
    pub(crate) fn repeatable(&self) -> Option<&str> {
        self.repeatable.as_deref()
    }

    /// The words worth completing at a prompt: the requests, and the names of rays.
    pub(crate) fn vocabulary(&self) -> (Vec<String>, Vec<String>) {
        let requests = help::TOPICS.iter().map(|topic| topic.name().to_owned());
        let rays = names::named_rays(&self.timeline.now.machine).map(str::to_owned);
        (requests.collect(), rays.collect())
    }

    pub(crate) fn is_over(&self) -> bool {
        self.timeline.now.report.is_some()
    }

    fn carry_out(&mut self, line: &str, go_on: GoOn<'_>) -> Result<Option<Vec<String>>, String> {
        let machine = &self.timeline.now.machine;
        Ok(Some(match request::parse(line)? {
            Request::Move(movement) => {
                let mut lines = self.make_move(movement, go_on)?;
                for view in self.displays.clone() {
                    lines.extend(self.show(&view, go_on).unwrap_or_else(|why| vec![why]));
                }
                self.repeatable = movement.is_step().then(|| line.to_owned());
                lines
            }
            Request::Show(view) => self.show(&view, go_on)?,
            Request::Display(view) => {
                let lines = self.show(&view, go_on)?;
                if !self.displays.contains(&view) {
                    self.displays.push(view);
                }
                lines
            }
            Request::Undisplay => {
                self.displays.clear();
                Vec::new()
            }
            Request::Break(target) => vec![self.breakpoints.add(&target, machine)?],
            Request::Breakpoints => self.breakpoints.list(),
            Request::Delete(number) => self.breakpoints.delete(number).map(|()| Vec::new())?,
            Request::Help(topic) => help::text(topic),
            Request::Quit => return Ok(None),
        }))
    }

    fn show(&mut self, view: &View, go_on: GoOn<'_>) -> Result<Vec<String>, String> {
        if *view == View::Events && !self.timeline.recall_events(go_on) {
            return Ok(vec![format!(
                "interrupted at {}",
                show::place(&self.timeline.now)
            )]);
        }
        show::view(view, &self.timeline.now)
    }
}

/// Sources and names may hold symbols that a terminal would obey.
fn harmless(text: &str) -> String {
    let is_obeyed = |symbol: char| symbol.is_control() && !matches!(symbol, '\n' | '\t');
    text.trim_end().replace(is_obeyed, "\u{FFFD}")
}
