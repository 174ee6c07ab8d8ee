//! Waveforms as a value change dump. Signals that hold text are of the type `string`.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write as _;
use std::io::{self, Write};
use std::iter::Peekable;

use vcd::{IdCode, SimulationCommand, TimescaleUnit, VarType, Writer};

use super::model::{Change, Message, Phase, Trace, channel_name};
use super::text::legible;
use crate::firmware::tables::Channel;

/// The type and the value while no message arrives.
const NONE: &str = "<none>";

pub(super) fn write(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    let mut dump = Dump {
        out: Writer::new(out),
        initial: Vec::new(),
    };
    dump.out.version("mka")?;
    dump.out.comment("One nanosecond stands for one instant.")?;
    if let Some(cut) = trace.cut {
        dump.out.comment(&cut.to_string())?;
    }
    dump.out.timescale(1, TimescaleUnit::NS)?;
    let signals = dump.declare(trace)?;
    dump.out.enddefinitions()?;

    let Dump { mut out, initial } = dump;
    let (first, mut timeline) = (*trace.instants.start(), Timeline::new(trace, &signals));
    let mut values = timeline.advance(first);
    out.timestamp(first)?;
    out.begin(SimulationCommand::Dumpvars)?;
    for (id, value) in initial {
        out.change_string(id, &values.remove(&id).unwrap_or(value))?;
    }
    out.end()?;
    let mut now = first;
    while let Some(instant) = timeline.next_instant() {
        for (id, value) in timeline.advance(instant) {
            if instant > now {
                out.timestamp(instant)?;
                now = instant;
            }
            out.change_string(id, &value)?;
        }
    }
    // Viewers stop at the last time stamp, and the last instant must have a width.
    if now <= *trace.instants.end() {
        out.timestamp(trace.instants.end() + 1)?;
    }
    Ok(())
}

struct Dump<'a> {
    out: Writer<&'a mut dyn Write>,
    initial: Vec<(IdCode, String)>,
}

/// The signals of a message's type and value.
type Port = [IdCode; 2];

struct Signals {
    fault: IdCode,
    /// The mode, the line and the command.
    phase: [IdCode; 3],
    processor: Port,
    /// By lane and cell: the registers, and a port for each channel.
    cells: Vec<Vec<(Vec<IdCode>, [Port; 2])>>,
}

impl Dump<'_> {
    fn declare(&mut self, trace: &Trace) -> io::Result<Signals> {
        self.out.add_module("processor")?;
        let mut signals = Signals {
            phase: [
                self.signal("mode", NONE)?,
                self.signal("line", NONE)?,
                self.signal("command", NONE)?,
            ],
            fault: self.signal("fault", NONE)?,
            processor: self.port("message")?,
            cells: Vec::new(),
        };
        self.out.upscope()?;

        let declared = trace.program.firmware().cell_registers.iter();
        let registers = identifiers(declared.map(|register| register.name.as_str()));
        let rays = identifiers(trace.lanes.list.iter().map(|lane| lane.name.as_str()));
        self.out.add_module("rays")?;
        for (lane, ray) in trace.lanes.list.iter().zip(rays) {
            self.out.add_module(&ray)?;
            let mut cells = Vec::new();
            for (offset, state) in (0..).zip(&lane.cells) {
                (self.out).add_module(&format!("cell_{}", lane.first + offset))?;
                let ids = (registers.iter().zip(state))
                    .map(|(name, &symbol)| {
                        self.signal(name, &word(&trace.program.firmware().plain(symbol)))
                    })
                    .collect::<io::Result<_>>()?;
                let real = self.port(channel_name(Channel::Real))?;
                cells.push((ids, [real, self.port(channel_name(Channel::Shadow))?]));
                self.out.upscope()?;
            }
            signals.cells.push(cells);
            self.out.upscope()?;
        }
        self.out.upscope()?;
        Ok(signals)
    }

    fn port(&mut self, name: &str) -> io::Result<Port> {
        self.out.add_module(name)?;
        let port = [self.signal("type", NONE)?, self.signal("value", NONE)?];
        self.out.upscope()?;
        Ok(port)
    }

    fn signal(&mut self, name: &str, initial: &str) -> io::Result<IdCode> {
        let id = self.out.add_var(VarType::String, 1, name, None)?;
        self.initial.push((id, initial.to_owned()));
        Ok(id)
    }
}

/// The trace's lists, which are in order of time, merged an instant at a time.
struct Timeline<'a> {
    trace: &'a Trace,
    signals: &'a Signals,
    phases: &'a [Phase],
    changes: &'a [Change],
    deliveries: Peekable<Box<dyn Iterator<Item = &'a Message> + 'a>>,
    fault: Option<u64>,
    shown_phase: [String; 3],
    /// The ports at which a message has just arrived, and the instant at which they clear.
    clearing: Option<(u64, Vec<IdCode>)>,
}

impl<'a> Timeline<'a> {
    fn new(trace: &'a Trace, signals: &'a Signals) -> Self {
        let deliveries: Box<dyn Iterator<Item = _>> = Box::new(trace.deliveries());
        Self {
            trace,
            signals,
            phases: &trace.history.phases,
            changes: &trace.history.changes,
            deliveries: deliveries.peekable(),
            fault: trace.fault.as_ref().map(|mark| mark.instant),
            shown_phase: Default::default(),
            clearing: None,
        }
    }

    fn next_instant(&mut self) -> Option<u64> {
        let firsts = [
            self.phases.first().map(|it| it.instant),
            self.changes.first().map(|it| it.instant),
            self.deliveries.peek().map(|it| it.due),
            self.clearing.as_ref().map(|(instant, _)| *instant),
            self.fault,
        ];
        firsts.into_iter().flatten().min()
    }

    /// What each signal that is set up to the instant `now` holds at its end.
    fn advance(&mut self, now: u64) -> BTreeMap<IdCode, String> {
        let (trace, signals) = (self.trace, self.signals);
        let cell = |ray, cell| {
            let (lane, column) = trace.lanes.place(ray, cell);
            &signals.cells[lane][column - 1]
        };
        let cleared = self.clearing.take().into_iter().flat_map(|(_, ids)| ids);
        let mut values = BTreeMap::from_iter(cleared.map(|id| (id, NONE.to_owned())));
        while let Some((phase, rest)) = self.phases.split_first().filter(|it| it.0.instant <= now) {
            let line = phase.line.map_or(NONE.to_owned(), |line| line.to_string());
            let words = [phase.mode.to_owned(), line, phase.command.to_string()];
            for ((id, word), old) in signals.phase.into_iter().zip(&words).zip(&self.shown_phase) {
                values.extend((word != old).then(|| (id, word.clone())));
            }
            (self.shown_phase, self.phases) = (words, rest);
        }
        while let Some((change, rest)) = self.changes.split_first().filter(|it| it.0.instant <= now)
        {
            let id = cell(change.ray, change.cell).0[change.register.index()];
            values.insert(id, word(&trace.program.firmware().plain(change.value)));
            self.changes = rest;
        }
        while let Some(message) = self.deliveries.next_if(|it| it.due <= now) {
            let port = (message.to).map_or(signals.processor, |node| {
                cell(node.ray, node.cell).1[node.channel as usize]
            });
            let kind = trace.type_name(message.content.kind).replace(' ', "_");
            let label = message.content.label(trace.program.firmware());
            for (id, word) in port.into_iter().zip([word(&kind), word(&label)]) {
                let slot = values.entry(id).or_default();
                *slot = match slot.as_str() {
                    "" | NONE => word,
                    rival => format!("{rival}<and>{word}"),
                };
            }
            (self.clearing.get_or_insert((now + 1, Vec::new())).1).extend(port);
        }
        if let (Some(_), Some(error)) = (self.fault.take_if(|it| *it <= now), &trace.report.error) {
            values.insert(signals.fault, error.kind.name().to_owned());
        }
        values
    }
}

/// Text as one word of the format, in which white space, `$` and `\` have meanings.
fn word(text: &str) -> String {
    if text.is_empty() {
        return "<empty>".to_owned();
    }
    let mut word = String::new();
    for symbol in text.chars() {
        let is_unseen = symbol.is_whitespace() || !legible(&symbol.to_string()).starts_with(symbol);
        match is_unseen || matches!(symbol, '$' | '\\' | '<') {
            true => drop(write!(word, "<U+{:04X}>", u32::from(symbol))),
            false => word.push(symbol),
        }
    }
    word
}

/// Distinct names of letters, digits and underscores.
fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let distinct = |(index, name): (usize, &str)| {
        let mut name = name.replace(|symbol: char| !symbol.is_alphanumeric(), "_");
        while !taken.insert(name.clone()) {
            name = format!("{name}_{}", index + 1);
        }
        name
    };
    names.enumerate().map(distinct).collect()
}
