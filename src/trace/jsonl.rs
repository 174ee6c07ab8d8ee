//! A delivered message a line, as JSON.

use std::io::{self, Write};

use serde_json::json;

use super::model::{Trace, channel_name};

pub(super) fn write(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    for message in trace.deliveries() {
        let lane = trace.lanes.course(message).lane;
        let line = json!({
            "instant": message.due,
            "ray": message.to.and(lane).map(|lane| &trace.lanes.list[lane].name),
            "cell": message.to.map(|node| node.cell),
            "channel": channel_name(message.content.channel),
            "type": trace.type_name(message.content.kind),
            "value": message.value(),
        });
        writeln!(out, "{line}")?;
    }
    if let Some(cut) = trace.cut {
        let line = json!({"cut": cut.to_string(), "instant": cut.instant});
        writeln!(out, "{line}")?;
    }
    Ok(())
}
