//! Readings, the curve through them, and their chart and table.

use serde::{Deserialize, Serialize};

use crate::export::{Chart, Mark, Series};
#[cfg(feature = "viewer")]
use crate::export::{Csv, text_cell};
use crate::study::{CurveFit, CurveKind};

/// The curves that a notebook fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename = "Shape")]
pub enum CurveShape {
    /// a + b x
    Line,
    /// a exp(-b x)
    Decay,
    /// a / (1 + b exp(-c x))
    Logistic,
    /// a (1 - b^x)
    Saturating,
}

/// A curve through readings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FittedCurve {
    shape: CurveShape,
    /// The a, b and c of the shape's equation; c is 0 where it has none.
    pub values: [f64; 3],
}

/// The intercept and the slope of the least-squares line through X and Y, each with a weight.
fn line(points: &[[f64; 3]]) -> Option<[f64; 2]> {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points
            .iter()
            .map(|[x, y, weight]| weight * of(*x, *y))
            .sum::<f64>()
            / points.iter().map(|point| point[2]).sum::<f64>()
    };
    let x = mean(&|x, _| x);
    let y = mean(&|_, y| y);
    let slope =
        mean(&|own_x, own_y| (own_x - x) * (own_y - y)) / mean(&|own_x, _| (own_x - x).powi(2));
    (points.len() > 2 && points.iter().any(|point| point[0] != points[0][0]) && slope.is_finite())
        .then_some([y - slope * x, slope])
}

impl FittedCurve {
    /// The closest curve of a shape, if the points settle one.
    pub fn new(shape: CurveShape, points: &[[f64; 2]]) -> Option<Self> {
        let mut points = points.to_vec();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let levelling = |curve| {
            CurveFit::new(curve, &points)
                .ok()
                .map(|fit| [fit.a, fit.b, fit.c.unwrap_or_default()])
        };
        let values = match shape {
            CurveShape::Line => line(&points.iter().map(|&[x, y]| [x, y, 1.0]).collect::<Vec<_>>())
                .map(|[a, b]| [a, b, 0.0]),
            CurveShape::Decay => {
                // The weights undo the stretching of small values by their logarithms.
                let logarithms: Vec<_> = points
                    .iter()
                    .filter(|[_, y]| *y > 0.0)
                    .map(|[x, y]| [*x, libm::log(*y), y * y])
                    .collect();
                line(&logarithms).map(|[a, b]| [libm::exp(a), -b, 0.0])
            }
            CurveShape::Logistic => levelling(CurveKind::Logistic),
            CurveShape::Saturating => levelling(CurveKind::Saturating),
        };
        values.map(|values| Self { shape, values })
    }

    fn at(&self, x: f64) -> f64 {
        let [a, b, c] = self.values;
        match self.shape {
            CurveShape::Line => a + b * x,
            CurveShape::Decay => a * libm::exp(-b * x),
            CurveShape::Logistic | CurveShape::Saturating => CurveFit {
                a,
                b,
                c: (self.shape == CurveShape::Logistic).then_some(c),
                rmse: 0.0,
            }
            .at(x),
        }
    }

    /// Its equation, with three significant digits.
    pub fn equation(&self) -> String {
        let [a, b, c] = self
            .values
            .map(|value| format!("{value:.2e}").parse::<f64>().unwrap_or(value));
        match self.shape {
            CurveShape::Line => {
                format!("y = {b} x {} {}", if a < 0.0 { '-' } else { '+' }, a.abs())
            }
            CurveShape::Decay => format!("y = {a} exp({} x)", -b),
            CurveShape::Logistic => format!("y = {a} / (1 + {b} exp({} x))", -c),
            CurveShape::Saturating => format!("y = {a} (1 - {b}^x)"),
        }
    }
}

/// The least and the greatest of some values.
pub fn extent(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let low = values.clone().fold(f64::MAX, f64::min);
    (low, values.fold(f64::MIN, f64::max))
}

/// A row of a notebook.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Reading {
    /// Each thing that it can be plotted against.
    pub against: Vec<f64>,
    /// What the instrument showed.
    pub value: f64,
    /// Its aim, where readings differ from place to place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<[f64; 2]>,
}

impl Reading {
    /// What it is plotted against and then its value, with two decimals below 100 and none above.
    pub fn cells(&self) -> Vec<String> {
        let cell = |value: &f64| {
            let precision = if value.abs() < 100.0 { 100.0 } else { 1.0 };
            // Adding zero turns -0 into 0.
            ((value * precision).round() / precision + 0.0).to_string()
        };
        self.against.iter().chain([&self.value]).map(cell).collect()
    }
}

/// The readings of one step.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Notebook {
    /// The step's title.
    pub title: String,
    /// The names of what the readings can be plotted against, and then of the readings.
    pub columns: Vec<String>,
    /// In the order in which they were taken.
    pub readings: Vec<Reading>,
    pub shape: Option<CurveShape>,
}

impl Notebook {
    fn points(&self, against: usize) -> Vec<[f64; 2]> {
        self.readings
            .iter()
            .map(|reading| [reading.against[against], reading.value])
            .collect()
    }

    /// The curve against one of the columns.
    pub fn fit(&self, against: usize) -> Option<FittedCurve> {
        FittedCurve::new(self.shape?, &self.points(against))
    }

    /// The readings against one of the columns, with their curve.
    pub fn chart(&self, against: usize) -> Chart {
        let points = self.points(against);
        let (low, high) = extent(points.iter().map(|[x, _]| *x));
        let curve = self.fit(against).map(|fit| {
            // This shape rises from the origin, often most of the way before the first reading.
            let is_from_zero = fit.shape == CurveShape::Saturating;
            let low = if is_from_zero { low.min(0.0) } else { low };
            let points = (0..=60)
                .map(|step| low + (high - low) * f64::from(step) / 60.0)
                .map(|x| [x, fit.at(x)])
                .collect();
            Series {
                name: fit.equation(),
                colour: 4,
                mark: Mark::Line,
                points,
            }
        });
        let series = curve
            .into_iter()
            .chain([Series {
                name: "Your readings".to_owned(),
                colour: 0,
                mark: Mark::Dots,
                points,
            }])
            .collect();
        Chart {
            title: self.title.clone(),
            axes: [against, self.columns.len() - 1].map(|column| self.columns[column].clone()),
            start: None,
            series,
        }
    }

    /// Each reading as cells.
    #[cfg(feature = "viewer")]
    pub fn rows(&self) -> Vec<Vec<String>> {
        self.readings.iter().map(Reading::cells).collect()
    }

    /// The readings as a table.
    #[cfg(feature = "viewer")]
    pub fn csv(&self) -> Vec<u8> {
        let mut table = Csv::new(self.columns.iter().map(|column| text_cell(column)));
        for row in self.rows() {
            table.row(row);
        }
        table.bytes()
    }
}
