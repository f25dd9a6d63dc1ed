//! A chart as a table, a drawing or a picture.

use std::path::Path;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Csv, escaped, text_cell};
use crate::input::{Problem, Result, ending, write_file};
use crate::model::environment::calendar::add_days;

/// Okabe and Ito's colours that show on white.
const COLOURS: [&str; 7] = [
    "#009e73", "#0072b2", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#555555",
];
const WIDTH: f64 = 720.0;
// The edges of the plotting area.
const LEFT: f64 = 70.0;
const TOP: f64 = 44.0;
const RIGHT: f64 = 700.0;
const BOTTOM: f64 = 340.0;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Mark {
    Line,
    Dots,
}

/// One line, or one set of dots.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Series {
    /// Its name in the key.
    pub name: String,
    /// An index into a palette of seven, which wraps round.
    pub colour: usize,
    pub mark: Mark,
    /// X and Y, in the order in which a line joins them.
    pub points: Vec<[f64; 2]>,
}

/// Series on one pair of axes.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Chart {
    pub title: String,
    /// The names of X and Y.
    pub axes: [String; 2],
    /// Where X is in days, the date of 0.
    pub start: Option<Date>,
    pub series: Vec<Series>,
}

/// Round numbers that span a range.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let span = if high > low {
        high - low
    } else {
        low.abs().max(1.0)
    };
    let decade = 10f64.powf((span / 7.0).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|step| span / step <= 7.0)
        .unwrap_or(10.0 * decade);
    let first = (low / step).floor();
    (0..=((low + span) / step - first).ceil().clamp(1.0, 12.0) as u32)
        .map(|tick| (first + f64::from(tick)) * step)
        .collect()
}

fn svg_text(x: f64, y: f64, anchor: &str, attributes: &str, words: &str) -> String {
    let words = escaped(words);
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' {attributes}>{words}</text>")
}

impl Series {
    /// Points of the drawing, in this series' mark and colour.
    fn svg_path(&self, points: impl Iterator<Item = [f64; 2]>) -> String {
        let step = |(index, [x, y]): (usize, [f64; 2])| match self.mark {
            Mark::Line if index == 0 => format!("M{x:.1} {y:.1}"),
            Mark::Line => format!("L{x:.1} {y:.1}"),
            Mark::Dots => format!("M{x:.1} {y:.1}h.01"),
        };
        let path: String = points.enumerate().map(step).collect();
        let width = if self.mark == Mark::Line { 2.2 } else { 9.0 };
        let colour = COLOURS[self.colour % COLOURS.len()];
        format!(
            "<path d='{path}' fill='none' stroke='{colour}' stroke-width='{width}' \
             stroke-linecap='round' stroke-linejoin='round'/>"
        )
    }

    /// Its entry in the key, at `next` or on a new line. Moves `next` past it.
    fn svg_key(&self, next: &mut [f64; 2]) -> String {
        let room = 40.0 + 7.0 * self.name.chars().count() as f64;
        if next[0] + room > WIDTH && next[0] > LEFT {
            *next = [LEFT, next[1] + 20.0];
        }
        let [x, y] = *next;
        next[0] += room;
        let ends: &[f64] = match self.mark {
            Mark::Line => &[0.0, 16.0],
            Mark::Dots => &[8.0],
        };
        self.svg_path(ends.iter().map(|along| [x + along, y - 4.0]))
            + &svg_text(x + 22.0, y, "start", "", &self.name)
    }
}

impl Chart {
    /// Writes it as the path's ending asks.
    pub fn write(&self, out: &Path) -> Result<()> {
        match &*ending(out) {
            "csv" => write_file(out, &self.csv()),
            "svg" => write_file(out, self.svg().as_bytes()),
            #[cfg(feature = "viewer")]
            "png" => write_file(out, &self.png()),
            _ => Err(Problem::new(
                "a chart cannot be written in this format",
                "end its name in .csv, .svg or, in a build with the window, .png",
            )
            .at(out.display())),
        }
    }

    /// A row for each point.
    pub fn csv(&self) -> Vec<u8> {
        let mut table = Csv::new(["series", &self.axes[0], &self.axes[1]].map(text_cell));
        for (series, [x, y]) in self
            .series
            .iter()
            .flat_map(|series| series.points.iter().map(move |point| (series, *point)))
        {
            let x = self.start.map_or((x as f32).to_string(), |start| {
                add_days(start, x as i64).to_string()
            });
            table.row([text_cell(&series.name), x, (y as f32).to_string()]);
        }
        table.bytes()
    }

    /// The ends of an axis, and its marks with their labels.
    pub fn scale(&self, axis: usize) -> ([f64; 2], Vec<(f64, String)>) {
        let values = self
            .series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point[axis])
            .filter(|value| value.abs() < 1e15);
        let (low, high) = values
            .chain((axis == 1).then_some(0.0))
            .fold(None, |ends, value| {
                Some(ends.map_or((value, value), |(low, high): (f64, f64)| {
                    (low.min(value), high.max(value))
                }))
            })
            .unwrap_or((0.0, 1.0));
        if let Some(start) = self.start.filter(|_| axis == 0 && high - low > 45.0) {
            let firsts = (low as i64..=high as i64)
                .map(|day| (day as f64, add_days(start, day)))
                .filter(|(_, date)| date.day() == 1);
            return (
                [low, high],
                firsts
                    .step_by((high - low) as usize / 300 + 1)
                    .map(|(day, date)| (day, date.strftime("%b %Y").to_string()))
                    .collect(),
            );
        }
        let ticks = ticks(low, high);
        let label = |tick: f64| {
            self.start
                .filter(|_| axis == 0)
                .map_or((tick as f32).to_string(), |start| {
                    add_days(start, tick as i64).strftime("%-d %b").to_string()
                })
        };
        (
            [ticks[0], ticks[ticks.len() - 1]],
            ticks.iter().map(|&tick| (tick, label(tick))).collect(),
        )
    }

    pub fn svg(&self) -> String {
        let [([west, east], across), ([low, high], up)] = [0, 1].map(|axis| self.scale(axis));
        let x = |value: f64| LEFT + (RIGHT - LEFT) * (value - west) / (east - west);
        let y = |value: f64| BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low);
        let mut body = svg_text(LEFT, 26.0, "start", "font-size='18'", &self.title);
        for (tick, label) in &up {
            body += &format!(
                "<path d='M{LEFT} {:.1}H{RIGHT}' stroke='#e2e2e2'/>",
                y(*tick)
            );
            body += &svg_text(LEFT - 8.0, y(*tick) + 4.0, "end", "", label);
        }
        for (tick, label) in &across {
            let label_x = x(*tick).min(WIDTH - 26.0);
            body += &format!("<path d='M{:.1} {BOTTOM}v5' stroke='#444'/>", x(*tick));
            body += &svg_text(label_x, BOTTOM + 20.0, "middle", "", label);
        }
        body += &self.svg_axes();
        let mut key = [
            LEFT,
            BOTTOM + if self.start.is_some() { 48.0 } else { 66.0 },
        ];
        let has_key = self.series.len() > 1;
        for series in &self.series {
            body += &series.svg_path(series.points.iter().map(|at| [x(at[0]), y(at[1])]));
            if has_key {
                body += &series.svg_key(&mut key);
            }
        }
        let height = key[1] + if has_key { 14.0 } else { -10.0 };
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' role='img' \
             font-family='Ubuntu, sans-serif' font-size='13' fill='#111'><title>{}</title>\
             <rect width='{WIDTH}' height='{height}' fill='white'/>{body}</svg>\n",
            escaped(&self.title)
        )
    }

    /// The two axes, with their names. An axis of dates needs none.
    fn svg_axes(&self) -> String {
        let x_name = if self.start.is_some() {
            ""
        } else {
            &self.axes[0]
        };
        let upright = "transform='rotate(-90)'";
        format!("<path d='M{LEFT} {TOP}V{BOTTOM}H{RIGHT}' fill='none' stroke='#444'/>")
            + &svg_text(LEFT.midpoint(RIGHT), BOTTOM + 42.0, "middle", "", x_name)
            + &svg_text(
                -TOP.midpoint(BOTTOM),
                20.0,
                "middle",
                upright,
                &self.axes[1],
            )
    }

    /// The drawing in pixels, at twice its size.
    #[cfg(feature = "viewer")]
    fn png(&self) -> Vec<u8> {
        use resvg::{tiny_skia, usvg};
        let font = usvg::FontdbResolver::new(|| {
            let mut fonts = usvg::fontdb::Database::new();
            fonts.load_font_data(epaint_default_fonts::UBUNTU_LIGHT.to_vec());
            fonts
        });
        let tree = usvg::Tree::from_str(
            &self.svg(),
            &usvg::Options::default(),
            &usvg::Resolvers {
                font: &font,
                ..Default::default()
            },
        )
        .expect("the drawing is well formed");
        let mut pixels = tiny_skia::Pixmap::new(2 * WIDTH as u32, 2 * tree.size().height() as u32)
            .expect("it has a size");
        resvg::render(
            &tree,
            tiny_skia::Transform::from_scale(2.0, 2.0),
            &mut pixels.as_mut(),
        );
        pixels.encode_png().expect("memory takes any write")
    }
}
