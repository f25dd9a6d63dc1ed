//! The frame that every chart shares.

use egui_plot::{AxisHints, GridInput, GridMark, Plot};

use super::theme;

/// Two to five grid lines, at round numbers.
fn round_marks(input: GridInput) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    let decade = 10f64.powf(((high - low).max(1e-3) / 2.1).log10().floor());
    let step_size = [5.0, 2.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|step| 2.1 * step <= high - low)
        .unwrap_or(decade);
    ((low / step_size).ceil() as i64..=(high / step_size) as i64)
        .map(|line| GridMark {
            value: line as f64 * step_size,
            step_size,
        })
        .collect()
}

/// A mark's value, with the decimals that tell it from the next.
fn number(mark: GridMark) -> String {
    format!(
        "{:.*}",
        (-mark.step_size.log10()).ceil().max(0.0) as usize,
        mark.value + 0.0
    )
}

/// The round numbers between two ends, each with its label.
pub fn labelled_marks(bounds: (f64, f64)) -> impl Iterator<Item = (f64, String)> {
    let input = GridInput {
        bounds,
        base_step_size: 0.0,
    };
    round_marks(input)
        .into_iter()
        .map(|mark| (mark.value, number(mark)))
}

/// An axis whose labels may stand close.
pub fn x_axis() -> AxisHints<'static> {
    AxisHints::new_x()
        .formatter(|mark, _| number(mark))
        .label_spacing(24.0..=25.0)
}

/// An axis of the same width on every chart.
pub fn y_axis() -> AxisHints<'static> {
    AxisHints::new_y()
        .formatter(|mark, _| number(mark))
        .min_thickness(32.0)
        .label_spacing(8.0..=9.0)
}

/// A chart that stays put, so that the panel scrolls over it.
pub fn plot(id: &str, height: f32) -> Plot<'static> {
    let plot = Plot::new(id)
        .height(height)
        .include_y(0.0)
        .grid_color(theme::RAISED)
        .grid_spacing(8.0..=20.0);
    let plot = plot
        .custom_y_axes(vec![y_axis()])
        .y_grid_spacer(round_marks)
        .x_grid_spacer(round_marks)
        .custom_x_axes(vec![x_axis()]);
    plot.allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_marks_read_differently() {
        let labels = |bounds| {
            round_marks(GridInput {
                bounds,
                base_step_size: 0.0,
            })
            .into_iter()
            .map(number)
            .collect::<Vec<_>>()
        };
        assert_eq!(labels((-0.05, 1.05)), ["0.0", "0.5", "1.0"]);
        assert_eq!(labels((0.0, 450.0)), ["0", "200", "400"]);
    }
}
