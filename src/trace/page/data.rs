//! The trace as the page's script reads it.

use std::io::{self, Write};

use indexmap::IndexSet;

use super::schema::{FaultMark, Lane, MessageType, PageData, Register, Site, Table};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::{Channel, SiteId};
use crate::firmware::value::Value;
use crate::trace::model::{Fate, Trace};
use crate::trace::record::LONGEST_FLIGHT;
use crate::trace::style::{self, COLOURS, HEADS, SHADOW_OFFSET, STRIP, TINTS};
use crate::trace::text::{legible, legible_lines, legible_value};

/// In a table, for an index that is absent.
const NONE: i64 = -1;

pub(super) fn write(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    let first = *trace.instants.start();
    let data = Data {
        trace,
        origin: first - first % MOMENT,
        values: IndexSet::new(),
        sites: IndexSet::new(),
    };
    data.gather().write(out)
}

struct Data<'a> {
    trace: &'a Trace,
    /// Instants count from here, since a script's numbers have only 53 bits.
    origin: u64,
    values: IndexSet<String>,
    sites: IndexSet<SiteId>,
}

impl<'a> Data<'a> {
    fn messages(&mut self) -> Table<15> {
        let (trace, legend) = (self.trace, style::legend(self.trace));
        let rows = trace.history.messages.iter().map(|message| {
            let (course, content) = (trace.lanes.course(message), &message.content);
            let (fate, handler, before, after) = match message.fate {
                Fate::Delivered {
                    handler,
                    before,
                    after,
                } => (0, handler, Some(before), Some(after)),
                Fate::Retired => (1, None, None, None),
                Fate::Unseen => (2, None, None, None),
            };
            let is_from_shadow = message.from.is_some_and(|it| it.channel == Channel::Shadow);
            [
                index(legend.get_index_of(&content.kind)),
                self.value(content.label(self.trace.program.firmware())),
                index(course.lane),
                course.from as i64,
                course.to as i64,
                is_from_shadow.into(),
                (content.channel == Channel::Shadow).into(),
                self.time(message.sent),
                self.time(message.due),
                index(message.cause),
                self.site(Some(content.sender)),
                fate,
                self.site(handler),
                index(before),
                index(after),
            ]
        });
        let columns = "type value lane from to fromShadow shadow sent due cause sender fate \
                       handler before after";
        Table::new(columns, rows)
    }

    fn changes(&mut self) -> Table<5> {
        let trace = self.trace;
        let rows = trace.history.changes.iter().map(|change| {
            let (lane, column) = trace.lanes.place(change.ray, change.cell);
            let (instant, value) = (self.time(change.instant), self.symbol(change.value));
            let register = change.register.0.into();
            [instant, lane as i64, column as i64, register, value]
        });
        let columns = "instant lane column register value";
        Table::new(columns, rows)
    }

    fn phases(&mut self) -> Table<4> {
        let rows = self.trace.history.phases.iter().map(|phase| {
            let (instant, mode) = (self.time(phase.instant), self.value(phase.mode.to_owned()));
            let line = phase.line.map_or(NONE, i64::from);
            [instant, mode, line, phase.command as i64]
        });
        let columns = "instant mode line command";
        Table::new(columns, rows)
    }

    fn register(&mut self, id: CellRegisterId) -> Register<'a> {
        let (trace, firmware) = (self.trace, self.trace.program.firmware());
        let (declared, palette) = (&firmware.cell_registers[id.index()], trace.palette(id));
        let values = IndexSet::<Value>::from_iter(trace.values_of(id));
        let coloured = |value| (self.symbol(value), palette.index_of(value));
        let key = palette.key(firmware).into_iter();
        Register {
            name: &declared.name,
            colour_of: values.into_iter().map(coloured).collect(),
            blank: self.symbol(declared.initial()),
            colours: Vec::from_iter(palette.colours().iter().map(ToString::to_string)),
            key: key.map(|swatch| (swatch.index, swatch.label)).collect(),
            is_ramp: palette.is_ramp(),
            is_key_whole: palette.is_key_whole(),
        }
    }

    fn gather(mut self) -> PageData<'a> {
        let (messages, changes, phases) = (self.messages(), self.changes(), self.phases());
        let (trace, firmware) = (self.trace, self.trace.program.firmware());
        let lanes = Vec::from_iter(trace.lanes.list.iter().map(|lane| {
            let cells = Vec::from_iter(lane.cells.iter().flatten().map(|&it| self.symbol(it)));
            let (name, first) = (legible(&lane.name), lane.first);
            Lane {
                name,
                is_own: lane.is_own,
                first,
                cells,
            }
        }));
        let registers = 0..firmware.cell_registers.len() as u8;
        let registers = Vec::from_iter(registers.map(|id| self.register(CellRegisterId(id))));
        let cell_states = Vec::from_iter(
            (trace.history.cell_states.iter())
                .map(|state| Vec::from_iter(state.iter().map(|&it| self.symbol(it)))),
        );
        let processor_states = Vec::from_iter(
            (trace.history.processor_states.iter())
                .map(|state| Vec::from_iter(state.iter().map(|it| self.value(it.clone())))),
        );
        let types = style::legend(trace).into_iter();
        let types = types.map(|(id, count)| MessageType {
            name: legible(trace.type_name(id)),
            count,
        });
        let sites = self.sites.iter().map(|id| {
            let site = &firmware.sites[id.0 as usize];
            let text = legible_lines(&site.text).join("\n");
            let place = format!("{}:{}", legible(&site.file), site.line);
            Site { place, text }
        });
        let fault = trace.fault.as_ref().map(|mark| {
            let place = (mark.node).map(|node| trace.lanes.place(node.ray, node.cell));
            FaultMark {
                instant: self.time(mark.instant),
                lane: index(place.map(|(lane, _)| lane)),
                column: place.map_or(0, |(_, column)| column),
                shadow: u8::from(mark.node.is_some_and(|it| it.channel == Channel::Shadow)),
                culprits: &mark.culprits,
            }
        });
        let error = trace.report.error.as_ref();
        PageData {
            messages,
            changes,
            phases,
            name: legible(trace.program.source().name()),
            source: legible_lines(trace.program.source().text()),
            error: error.map(|error| legible_lines(&error.message).join("\n")),
            warnings: Vec::from_iter(trace.warnings().iter().map(|it| legible(it))),
            origin: self.origin.to_string(),
            first: self.time(*trace.instants.start()),
            last: self.time(*trace.instants.end()),
            fault,
            lanes,
            registers,
            shown_registers: Vec::from_iter(trace.window.registers.iter().map(|it| it.index())),
            hides_messages: trace.window.hides_messages,
            processor_registers: Vec::from_iter(
                firmware.registers.iter().filter(|it| !it.is_empty()),
            ),
            cell_states,
            processor_states,
            types: Vec::from_iter(types),
            sites: Vec::from_iter(sites),
            values: Vec::from_iter(self.values.iter().map(|it| legible_value(it))),
            colours: &COLOURS,
            heads: &HEADS,
            tints: TINTS,
            strip: STRIP,
            shadow_offset: SHADOW_OFFSET,
            longest_flight: LONGEST_FLIGHT,
        }
    }

    fn time(&self, instant: u64) -> i64 {
        instant.wrapping_sub(self.origin) as i64
    }

    fn value(&mut self, value: String) -> i64 {
        self.values.insert_full(value).0 as i64
    }

    fn symbol(&mut self, symbol: Value) -> i64 {
        self.value(self.trace.program.firmware().plain(symbol))
    }

    fn site(&mut self, site: Option<SiteId>) -> i64 {
        index(site.map(|site| self.sites.insert_full(site).0))
    }
}

fn index(index: Option<usize>) -> i64 {
    index.map_or(NONE, |index| index as i64)
}
