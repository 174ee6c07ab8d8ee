//! One register of one ray as a PNG: a pixel a cell, and a row a moment.

mod sampler;

use std::io::{self, Write};

use super::palette::Palette;
use super::text::legible;
use crate::firmware::Program;
use crate::firmware::cell_code::CellRegisterId;
pub(super) use sampler::sample;

/// Past this many pixels, thorough compression would take longer than the run.
const LARGE: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Picture {
    program: Program,
    ray: String,
    register: CellRegisterId,
    cells: Axis,
    moments: Axis,
    /// The register's words. All have one length, of at least 1.
    rows: Vec<Vec<u32>>,
    palette: Palette,
}

/// The cells or the moments that the pixels stand for.
#[derive(Debug, Clone, Copy)]
struct Axis {
    first: u64,
    step: u64,
}

impl Picture {
    /// Why there is nothing to write, if so: a PNG cannot be empty.
    pub(super) fn lack(&self) -> Option<String> {
        let first = self.moments.first;
        (self.rows.is_empty()).then(|| format!("the run did not get through moment {first}"))
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let words = self.rows.iter().flatten();
        let pixels = Vec::from_iter(words.map(|&word| self.palette.index(word)));
        let mut encoder = png::Encoder::new(out, self.width() as u32, self.rows.len() as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(Vec::from_iter(
            self.palette.colours().iter().flat_map(|it| it.0),
        ));
        // The fast encoder packs only runs of zeros, which this filter makes of unchanged cells.
        let (compression, filter) = match pixels.len() > LARGE {
            true => (png::Compression::Fast, png::Filter::Up),
            false => (png::Compression::High, png::Filter::NoFilter),
        };
        encoder.set_compression(compression);
        encoder.set_filter(filter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    }

    /// What the axes and the colours mean, in lines.
    pub(super) fn key(&self) -> Vec<String> {
        let firmware = self.program.firmware();
        let mut lines = vec![format!(
            "{}.{}: {} across, {} down",
            legible(&self.ray),
            firmware.cell_registers[self.register.index()].name,
            self.cells.describe("cells", self.width()),
            self.moments.describe("moments", self.rows.len()),
        )];
        let colours = self.palette.colours();
        lines.extend(self.palette.key(firmware).into_iter().map(|swatch| {
            let name = self.palette.name(swatch.index).unwrap_or_default();
            let colour = colours[usize::from(swatch.index)];
            format!("  {colour} {name:<9}  {}", swatch.label)
        }));
        if !self.palette.is_key_whole() {
            lines.push("  Other values lie between these, on a ramp from yellow to violet.".into());
        }
        lines
    }

    fn width(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }
}

impl Axis {
    fn describe(self, what: &str, count: usize) -> String {
        let Self { first, step } = self;
        let last = first + (count as u64).saturating_sub(1) * step;
        match step {
            1 => format!("{what} {first} to {last}"),
            _ => format!("{what} {first} to {last} in steps of {step}"),
        }
    }
}
