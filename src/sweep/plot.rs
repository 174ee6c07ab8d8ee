//! A sweep as a log-log plot in SVG.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::axis::LogAxis;
use super::fit::Fit;
use super::{Cost, Series, Sweep};

const WIDTH: u32 = 800;
const CHART_HEIGHT: u32 = 520;
const KEY_LINE: i32 = 22;
const LEFT: i32 = 104;
const FONT: &str = "sans-serif";
const GREY: RGBColor = RGBColor(90, 90, 90);

/// The most symbols of a user's words that fit on a line.
const LONGEST_LABEL: usize = 60;

/// Above this many, a curve's dots would hide it.
const MOST_DOTS: usize = 64;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

impl Sweep {
    pub(crate) fn svg(&self, title: &str) -> Result<String, Box<dyn Error>> {
        let mut svg = String::new();
        let height = CHART_HEIGHT + KEY_LINE as u32 * (self.series.len() as u32 + 3);
        {
            let page = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
            page.fill(&WHITE)?;
            let (chart, key) = page.split_vertically(CHART_HEIGHT);
            self.draw_chart(&chart, title)?;
            self.draw_key(&key)?;
            page.present()?;
        }
        Ok(svg)
    }

    fn draw_chart(&self, area: &Area<'_>, title: &str) -> Drawn {
        let points = self.series.iter().flat_map(|series| &series.points);
        let sizes = LogAxis::round(self.rows.iter().map(|row| row.size as f64));
        // With some room, so that no curve runs along the frame.
        let costs = LogAxis::round(points.flat_map(|point| [point.1 / 1.1, point.1 * 1.1]));
        let (size_label, cost_label) = (sizes.labeller(), costs.labeller());
        let names: Vec<_> = self.series.iter().map(|one| one.cost.name()).collect();
        let (floor, ceiling) = (costs.0.start, costs.0.end);
        let titled = area.margin(10, 0, 0, 0).titled(&label(title), (FONT, 24))?;
        let mut chart = ChartBuilder::on(&titled)
            .margin(12)
            .margin_right(40)
            .x_label_area_size(52)
            .y_label_area_size(LEFT - 12)
            .build_cartesian_2d(sizes, costs)?;
        chart
            .configure_mesh()
            .x_desc(label(&format!("n, the {}", self.measure)))
            .y_desc(names.join(", "))
            .x_label_formatter(&size_label)
            .y_label_formatter(&cost_label)
            .label_style((FONT, 16))
            .axis_desc_style((FONT, 18))
            .bold_line_style(BLACK.mix(0.15))
            .light_line_style(BLACK.mix(0.05))
            .draw()?;
        for series in &self.series {
            let (points, colour) = (series.points.iter().copied(), colour(series.cost));
            if let Some(ends) = leading_term(series, floor..ceiling) {
                chart.draw_series(DashedLineSeries::new(ends, 6, 5, colour.into()))?;
            }
            chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
            if points.len() <= MOST_DOTS {
                chart.draw_series(points.map(|point| Circle::new(point, 3, colour.filled())))?;
            }
        }
        let cross = |size| Cross::new((size, floor), 4, RED.stroke_width(2));
        chart.draw_series(self.unfinished().map(cross))?;
        Ok(())
    }

    /// Under the chart, where it can hide no point.
    fn draw_key(&self, area: &Area<'_>) -> Drawn {
        let middle = |line: usize| KEY_LINE * line as i32 + KEY_LINE / 2;
        let stroke = |line| [(LEFT, middle(line)), (LEFT + 28, middle(line))];
        let say = |line, words: &str| {
            area.draw(&Text::new(words, (LEFT + 38, middle(line) - 6), (FONT, 17)))
        };
        // The dearest first, as the curves lie.
        for (line, series) in self.series.iter().rev().enumerate() {
            let (name, colour) = (series.cost.name(), colour(series.cost));
            area.draw(&PathElement::new(stroke(line), colour.stroke_width(2)))?;
            match series.fit {
                Some(fit) => say(line, &format!("{name} ≈ {fit}"))?,
                None => say(line, name)?,
            }
        }
        let mut line = self.series.len();
        if (self.series.iter()).any(|series| matches!(series.fit, Some(Fit::Power(_)))) {
            area.draw(&DashedPathElement::new(stroke(line), 6, 5, GREY))?;
            say(line, "the leading term alone")?;
            line += 1;
        }
        if self.unfinished().next().is_some() {
            area.draw(&Cross::new(
                (LEFT + 14, middle(line)),
                4,
                RED.stroke_width(2),
            ))?;
            say(line, "a run that faulted or reached a limit")?;
        }
        Ok(())
    }

    fn unfinished(&self) -> impl Iterator<Item = f64> {
        let rows = self.rows.iter();
        let rows = rows.filter(|row| row.halted().is_none() && row.size > 0);
        rows.map(|row| row.size as f64)
    }
}

/// The ends of its straight line, cut where that leaves the range of `costs`.
fn leading_term(series: &Series, costs: Range<f64>) -> Option<[(f64, f64); 2]> {
    let Some(Fit::Power(power)) = series.fit else {
        return None;
    };
    let end = |&(size, _): &(f64, f64)| {
        let cost = power.factor * size.powf(power.exponent);
        let shown = cost.clamp(costs.start, costs.end);
        (size * (shown / cost).powf(power.exponent.recip()), shown)
    };
    Some([end(series.points.first()?), end(series.points.last()?)])
}

/// From Okabe and Ito's palette, which the colour-blind can tell apart.
fn colour(cost: Cost) -> RGBColor {
    match cost {
        Cost::Commands => RGBColor(230, 159, 0),
        Cost::Moments => RGBColor(0, 114, 178),
        Cost::Messages => RGBColor(0, 158, 115),
    }
}

/// A user's words, cut to fit and less the symbols that XML cannot hold.
fn label(words: &str) -> String {
    let is_allowed =
        |symbol: &char| !symbol.is_control() && !('\u{FFFE}'..='\u{FFFF}').contains(symbol);
    let mut symbols = words.chars().filter(is_allowed);
    let mut label: String = symbols.by_ref().take(LONGEST_LABEL).collect();
    label.extend(symbols.next().map(|_| '…'));
    label
}
