//! The page: markup, styles, scripts and data in one file.

mod data;
mod schema;

use std::io::{self, Write};

use super::model::Trace;
use super::text::markup;

/// Each uses only those before it.
const MODULES: [&str; 13] = [
    include_str!("trace.js"),
    include_str!("dom.js"),
    include_str!("view.js"),
    include_str!("cells.js"),
    include_str!("raster.js"),
    include_str!("messages.js"),
    include_str!("marks.js"),
    include_str!("margins.js"),
    include_str!("details.js"),
    include_str!("panels.js"),
    include_str!("player.js"),
    include_str!("controls.js"),
    include_str!("main.js"),
];

pub(super) fn write(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    // Every other piece is the name of a gap to fill.
    for (index, piece) in include_str!("page.html").split("@@").enumerate() {
        match piece {
            _ if index % 2 == 0 => out.write_all(piece.as_bytes())?,
            "title" => out.write_all(markup(trace.program.source().name()).as_bytes())?,
            "style" => write!(out, "<style>\n{}</style>", include_str!("page.css"))?,
            _ => write_scripts(trace, out)?,
        }
    }
    Ok(())
}

fn write_scripts(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"<script type="application/json" id="data">"#)?;
    data::write(trace, out)?;
    writeln!(out, "</script>\n<script type=\"module\">")?;
    // Joined into one module they share a scope, and need their imports no more.
    let mut is_import = false;
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        is_import |= line.starts_with("import ");
        if !is_import {
            writeln!(out, "{line}")?;
        }
        is_import &= !line.ends_with(';');
    }
    write!(out, "</script>")
}
