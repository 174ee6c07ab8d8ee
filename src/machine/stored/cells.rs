//! A run of cells in a checkpoint: a column for each register, and batches of what is due.

use super::events::{Events, Kind};
use crate::checkpoint::schema::{self, Batch, Cells, Event, Spot};
use crate::checkpoint::{Names, Result, damaged, require, unnamed};
use crate::firmware::cell_code::{CellAction, LocalId};
use crate::firmware::concrete::Frame;
use crate::firmware::tables::{Channel, SiteId};
use crate::firmware::value::{Domain, Value};
use crate::machine::block::{Column, Section};
use crate::machine::message::{Group, Message, Payload, Purpose, restore_frame, save_frame};
use crate::machine::wheel::{Bucket, is_next_point};

const WRONG_COLUMNS: &str = "a record has too many or too few columns";

/// The section gives only the registers.
pub(super) fn store_cells(
    section: &Section,
    batches: impl Iterator<Item = (Kind, Events)>,
    now: u64,
    names: &Names<'_>,
) -> Result<Cells> {
    let declared = names.firmware.cell_registers.iter();
    let registers = declared.zip(&section.registers).map(|(register, column)| {
        let name = |word| names.name_value(register.domain.decode(word));
        match column {
            Column::Same(word) => schema::Column::Runs(vec![(name(*word), section.cells)]),
            Column::Each(words) => schema::Column::pack(words, name),
        }
    });
    let registers = registers.collect();
    let due = batches.map(|(kind, events)| store_batch(kind, &events, now, names));
    let due = due.collect::<Result<_>>()?;
    Ok(Cells { registers, due })
}

/// `columns` says where the record has each register. One that it lacks is blank.
pub(super) fn restore_cells(
    stored: &Cells,
    (cells, now): (u32, u64),
    columns: &[Option<usize>],
    names: &Names<'_>,
) -> Result<Section> {
    require(
        stored.registers.len() == columns.iter().flatten().count(),
        WRONG_COLUMNS,
    )?;
    let declared = names.firmware.cell_registers.iter();
    let registers = declared.zip(columns).map(|(register, index)| {
        let Some(column) = index.map(|it| &stored.registers[it]) else {
            return Ok(Column::Same(register.domain.initial_word()));
        };
        let find = |value: &_| names.find_word(value, &register.domain);
        match column.constant(cells as usize) {
            Some(value) => find(value).map(Column::Same),
            None => column.unpack(cells as usize, find).map(Column::Each),
        }
    });
    let (registers, mut pending) = (registers.collect::<Result<_>>()?, Vec::new());
    for batch in &stored.due {
        restore_batch(batch, (cells, now), names, &mut pending)?;
    }
    Ok(Section {
        cells,
        registers,
        pending,
    })
}

fn store_batch(kind: Kind, events: &Events, now: u64, names: &Names<'_>) -> Result<Batch> {
    let Kind {
        due, group, sender, ..
    } = kind;
    let (event, values) = match group.purpose() {
        Purpose::Depart(_) => (Event::Departure, Vec::new()),
        Purpose::Resume(statement) => store_waits(events, statement, names)?,
        Purpose::Deliver(kind) => {
            let fields = names.firmware.fields(kind).iter().enumerate();
            let values = fields.map(|(index, domain)| {
                let words = Vec::from_iter(events.payloads().map(|words| words[index]));
                schema::Column::pack(&words, |word| names.name_value(domain.decode(word)))
            });
            (
                Event::Arrival(names.name_sender(sender, kind)?),
                values.collect(),
            )
        }
    };
    let gaps = events
        .cells
        .iter()
        .scan(0, |last, &cell| Some(cell - std::mem::replace(last, cell)));
    Ok(Batch {
        event,
        delay: (due - now) as u8,
        is_shadow: group.channel() == Channel::Shadow,
        gaps: gaps.collect(),
        values,
    })
}

/// Nodes that go on with `statement`, and what they still need of their fields and their `let`s.
fn store_waits(
    events: &Events,
    statement: usize,
    names: &Names<'_>,
) -> Result<(Event, Vec<schema::Column>)> {
    let firmware = names.firmware;
    let live = firmware.dispatch().onward[statement];
    let mut columns = vec![Vec::new(); live.live_fields().count() + live.live_locals().count()];
    let mut frame = Frame::default();
    for words in events.payloads() {
        restore_frame(&mut frame, words, statement, firmware);
        let fields = live.live_fields().map(|index| frame.fields[index]);
        let locals = live
            .live_locals()
            .map(|local| frame.locals[usize::from(local.0)]);
        (columns.iter_mut().zip(fields.chain(locals))).for_each(|(column, it)| column.push(it));
    }
    let lets = live.live_locals().map(|local| {
        let mut before = firmware.cell_code[..statement].iter();
        let binder =
            before.rposition(|it| matches!(it.action, CellAction::Let(bound, _) if bound == local));
        binder
            .map(|it| names.name_cell_statement(it))
            .ok_or_else(|| unnamed("a cell's local"))
    });
    let event = Event::EndOfWait {
        wait: names.name_cell_statement(statement - 1),
        fields: live.live_fields().map(|index| index as u8).collect(),
        lets: lets.collect::<Result<_>>()?,
    };
    let pack = |column: &Vec<Value>| schema::Column::pack(column, |it| names.name_value(it));
    Ok((event, columns.iter().map(pack).collect()))
}

fn restore_batch(
    batch: &Batch,
    (cells, now): (u32, u64),
    names: &Names<'_>,
    pending: &mut Vec<Message>,
) -> Result<()> {
    let (due, count) = (now + u64::from(batch.delay), batch.gaps.len());
    require(
        is_next_point(due, now),
        "a message is due at no point of a grid",
    )?;
    let (purpose, sender, payloads) = match &batch.event {
        Event::Departure => {
            let purpose = Purpose::Depart(Bucket::of(due).grid());
            (purpose, SiteId(0), vec![Payload::new(); count])
        }
        Event::EndOfWait { wait, fields, lets } => {
            let (at, CellAction::Wait(_)) = names.find_cell_statement(*wait)? else {
                return Err(damaged("a cell waits at a statement that is no `wait`"));
            };
            let payloads = restore_waits(batch, at + 1, (fields, lets), names)?;
            (Purpose::Resume(at + 1), SiteId(0), payloads)
        }
        Event::Arrival(sender) => {
            let (sender, kind) = names.find_sender(sender)?;
            let domains = names.firmware.fields(kind);
            require(batch.values.len() == domains.len(), WRONG_COLUMNS)?;
            let mut payloads = vec![Payload::new(); count];
            for (column, domain) in batch.values.iter().zip(domains) {
                let words = column.unpack(count, |it| names.find_word(it, domain))?;
                (payloads.iter_mut().zip(words)).for_each(|(payload, word)| payload.push(word));
            }
            (Purpose::Deliver(kind), sender, payloads)
        }
    };
    let (group, mut cell) = (Group::new(Channel::of(batch.is_shadow), purpose), 0_u32);
    for (&gap, words) in batch.gaps.iter().zip(payloads) {
        cell = cell.saturating_add(gap);
        require(cell < cells, "a message is for a cell that is not there")?;
        pending.push(Message {
            due,
            cell,
            group,
            sender,
            words,
        });
    }
    Ok(())
}

fn restore_waits(
    batch: &Batch,
    statement: usize,
    (fields, lets): (&[u8], &[Spot]),
    names: &Names<'_>,
) -> Result<Vec<Payload>> {
    let (firmware, count) = (names.firmware, batch.gaps.len());
    require(
        batch.values.len() == fields.len() + lets.len(),
        WRONG_COLUMNS,
    )?;
    let locals = lets
        .iter()
        .map(|&spot| match names.find_cell_statement(spot)? {
            (_, CellAction::Let(local, _)) => Ok(*local),
            _ => Err(damaged(
                "a cell keeps the value of a statement that is no `let`",
            )),
        });
    let locals: Vec<LocalId> = locals.collect::<Result<_>>()?;
    let unpack = |column: Option<usize>, place: Option<&Domain>| {
        let column = column.ok_or_else(|| damaged("a waiting cell lacks a value that it needs"))?;
        batch.values[column].unpack(count, |it| names.find_value(it, place))
    };
    let dispatch = firmware.dispatch();
    let (live, domains) = (
        dispatch.onward[statement],
        firmware.fields(dispatch.handled[statement]),
    );
    let mut frames = vec![Frame::default(); count];
    for index in live.live_fields() {
        let column = fields.iter().position(|&it| usize::from(it) == index);
        let values = unpack(column, Some(&domains[index]))?;
        (frames.iter_mut().zip(values)).for_each(|(frame, it)| frame.fields[index] = it);
    }
    for local in live.live_locals() {
        let column = locals
            .iter()
            .position(|&it| it == local)
            .map(|it| fields.len() + it);
        (frames.iter_mut().zip(unpack(column, None)?))
            .for_each(|(frame, it)| frame.bind(local, it));
    }
    Ok(frames
        .iter()
        .map(|it| save_frame(it, statement, firmware))
        .collect())
}
