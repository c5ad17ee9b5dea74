//! Line charts as SVG.

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use queueloc_core::error::{Error, Result};
use queueloc_core::words::{amount, printable, shortened, significant};

use super::palette::COLOURS;

/// The width and height of the plot, and the width of the legend.
const LARGE: (u32, u32, u32) = (760, 480, 240);
const SMALL: (u32, u32, u32) = (500, 240, 130);
const FONT: &str = "sans-serif";

pub(crate) struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Named lines. One with an empty name is left out of the legend.
    pub series: Vec<(String, Vec<(f64, f64)>)>,
    pub markers: bool,
    /// To fit in a column of a page.
    pub is_small: bool,
}

pub(crate) struct Axis {
    pub label: String,
    pub scale: Scale,
}

pub(crate) enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    /// Values that are not positive are left out.
    Logarithmic,
    /// Names for 0, 1, 2 and so on.
    Named(Vec<String>),
}

impl Axis {
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale }
    }

    fn position(&self, value: f64) -> f64 {
        if matches!(self.scale, Scale::Logarithmic) { value.log10() } else { value }
    }

    fn ruler(&self, positions: impl Iterator<Item = f64>) -> Ruler {
        let (low, high) =
            positions.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (low.min(at), high.max(at)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let margin = if high - low > 1e-9 * high.abs() { 0.04 * (high - low) } else { (0.05 * high.abs()).max(0.5) };
        match &self.scale {
            Scale::Named(names) => Ruler {
                range: -0.5..names.len() as f64 - 0.5,
                ticks: (0..names.len()).step_by(label_spacing(names)).map(|i| i as f64).collect(),
            },
            Scale::Logarithmic => {
                let (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
                Ruler {
                    range: low - 0.05..high + 0.05,
                    ticks: (low as i32..=high as i32).step_by(1 + (high - low) as usize / 12).map(f64::from).collect(),
                }
            }
            Scale::Linear | Scale::Whole => {
                let mut ticks = RangedCoordf64::from(low - margin..high + margin).key_points(8);
                ticks.retain(|tick| matches!(self.scale, Scale::Linear) || (tick - tick.round()).abs() < 1e-9);
                Ruler { range: low - margin..high + margin, ticks }
            }
        }
    }

    fn tick_label(&self, at: f64) -> String {
        match &self.scale {
            Scale::Linear if (1e4..1e15).contains(&at.abs()) && at.fract() == 0.0 => amount(at, at),
            Scale::Linear | Scale::Whole => significant(if at.abs() < 1e-12 { 0.0 } else { at }, 6),
            Scale::Logarithmic => significant(10f64.powf(at), 3),
            Scale::Named(names) => names.get(at.round() as usize).map(|name| shortened(name, 16)).unwrap_or_default(),
        }
    }
}

/// An axis with ticks of our choosing.
struct Ruler {
    range: std::ops::Range<f64>,
    ticks: Vec<f64>,
}

impl Ranged for Ruler {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first
            + (f64::from(last - first) * (value - self.range.start) / (self.range.end - self.range.start)).round()
                as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.range.clone()
    }
}

impl Chart {
    /// The same chart with its title and the names of its axes and lines passed through `say`.
    pub fn reworded(mut self, say: impl Fn(&str) -> String) -> Self {
        let names = self.series.iter_mut().map(|(name, _)| name);
        names.chain([&mut self.title, &mut self.x.label, &mut self.y.label]).for_each(|text| *text = say(text));
        self
    }

    pub fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|error| Error::Internal(format!("a chart could not be drawn: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
        let place = |&(x, y): &(f64, f64)| {
            Some((self.x.position(x), self.y.position(y))).filter(|(x, y)| x.abs() < 1e100 && y.abs() < 1e100)
        };
        let lines: Vec<Vec<(f64, f64)>> =
            self.series.iter().map(|(_, points)| points.iter().filter_map(place).collect()).collect();
        let has_legend = self.series.iter().any(|(name, _)| !name.is_empty());

        let (width, height, legend_width) = if self.is_small { SMALL } else { LARGE };
        let page = SVGBackend::with_string(svg, (width + if has_legend { legend_width } else { 0 }, height))
            .into_drawing_area();
        page.fill(&WHITE)?;
        let (plot, legend) = page.split_horizontally(width);
        let rulers = (
            self.x.ruler(lines.iter().flatten().map(|point| point.0)),
            self.y.ruler(lines.iter().flatten().map(|point| point.1)),
        );
        let mut builder = ChartBuilder::on(&plot);
        if !self.title.is_empty() {
            builder.caption(printable(&self.title), (FONT, 22));
        }
        let mut chart = builder
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(if self.is_small { 76 } else { 104 })
            .build_cartesian_2d(rulers.0, rulers.1)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(228, 228, 228))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .x_label_formatter(&|&at| self.x.tick_label(at))
            .y_label_formatter(&|&at| self.y.tick_label(at))
            .x_label_style((FONT, 15))
            .y_label_style((FONT, 15))
            .axis_desc_style((FONT, 17))
            .draw()?;
        for (i, (line, (name, _))) in lines.iter().zip(&self.series).enumerate() {
            let [red, green, blue] = COLOURS[if has_legend { i % COLOURS.len() } else { 0 }];
            let colour = RGBColor(red, green, blue);
            // The colours repeat, thinner and with hollow markers.
            let is_repeat = has_legend && i / COLOURS.len() % 2 == 1;
            let (stroke, marker) = if is_repeat {
                (colour.stroke_width(1), colour.stroke_width(1))
            } else {
                (colour.stroke_width(2), colour.filled())
            };
            chart.draw_series(LineSeries::new(line.iter().copied(), stroke))?;
            chart.draw_series(line.iter().filter(|_| self.markers).map(|&point| Circle::new(point, 3, marker)))?;
            if !name.is_empty() {
                let y = 60 + 20 * i as i32;
                legend.draw(&PathElement::new([(0, y), (22, y)], stroke))?;
                legend.draw(&Circle::new((11, y), 3, marker))?;
                legend.draw(&Text::new(shortened(name, 30), (30, y - 6), (FONT, 15)))?;
            }
        }
        page.present()
    }
}

/// Every how many of `names` can be written along an axis without touching.
fn label_spacing(names: &[String]) -> usize {
    const LETTERS_ALONG: usize = 100;
    let widest = names.iter().map(|name| name.chars().count().min(16) + 2).max().unwrap_or(1);
    (widest * names.len()).div_ceil(LETTERS_ALONG).max(1)
}
