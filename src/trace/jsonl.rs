//! A delivered message a line, as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::model::{Trace, channel_name};

/// Users keep these files, so a field stays once it is released.
#[derive(Serialize)]
struct DeliveryLine<'a> {
    instant: u64,
    ray: Option<&'a str>,
    cell: Option<u64>,
    channel: &'static str,
    #[serde(rename = "type")]
    kind: &'a str,
    value: String,
    /// Only for a type with a `message` line.
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<String>>,
}

/// The last line of a trace that ends before its run does.
#[derive(Serialize)]
struct CutLine {
    cut: String,
    instant: u64,
}

pub(super) fn write(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    for message in trace.deliveries() {
        let lane = trace.lanes.course(message).lane;
        let firmware = trace.program.firmware();
        let is_declared = firmware.types[usize::from(message.content.kind.0)].is_declared;
        let line = DeliveryLine {
            instant: message.due,
            ray: (message.to.and(lane)).map(|lane| &*trace.lanes.list[lane].name),
            cell: message.to.map(|node| node.cell),
            channel: channel_name(message.content.channel),
            kind: trace.type_name(message.content.kind),
            value: message.value(),
            fields: is_declared.then(|| message.content.written(firmware)),
        };
        write_line(out, &line)?;
    }
    trace.cut.map_or(Ok(()), |cut| {
        let (instant, cut) = (cut.instant, cut.to_string());
        write_line(out, &CutLine { cut, instant })
    })
}

fn write_line(out: &mut dyn Write, line: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, line)?;
    writeln!(out)
}
