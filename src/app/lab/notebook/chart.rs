//! A notebook's chart, off which values can be read with the pointer, a finger or the arrow keys.

use bevy_egui::egui::{
    self, Align2, Color32, EventFilter, FontId, Key, Painter, Pos2, Rect, RichText, Sense, Ui,
    WidgetInfo, WidgetType, pos2, vec2,
};

use crate::app::widgets::{axes, theme};
use crate::export::{Chart, Mark, Series};
use crate::model::environment::calendar::add_days;
use crate::view::ColourBy;

/// In points, with the numbers along its axes.
const HEIGHT: f32 = 150.0;

/// The least and the most on an axis.
pub type Span = (f64, f64);

pub fn colour(index: usize) -> Color32 {
    theme::rgb(ColourBy::class_colour(index))
}

/// What an axis shows of these values: all, with some room above. It is never empty.
fn span(values: impl Iterator<Item = f64>) -> Span {
    let widen = |(low, high): Span, value: f64| (low.min(value), high.max(value));
    match values
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), widen)
    {
        (low, high) if low < high => (low, high + 0.06 * (high - low)),
        (only, _) if only < 0.0 => (only, 0.0),
        (_, only) => (0.0, (1.5 * only).max(1.0)),
    }
}

/// Where a chart's values lie in the window.
struct Frame {
    area: Rect,
    x: Span,
    y: Span,
}

impl Frame {
    fn place(&self, [x, y]: [f64; 2]) -> Pos2 {
        let share = |value: f64, (low, high): Span| ((value - low) / (high - low)) as f32;
        let inside = vec2(share(x, self.x), 1.0 - share(y, self.y));
        self.area.min + inside * self.area.size()
    }
}

/// `earlier` is drawn faintly behind, and the X axis takes in `planned_x` whatever has been read so far.
pub fn show(ui: &mut Ui, chart: &Chart, earlier: Option<&Chart>, planned_x: &[f64]) {
    let all = [chart]
        .into_iter()
        .chain(earlier)
        .flat_map(|chart| &chart.series);
    let points = all.flat_map(|series| &series.points);
    let x = span(
        points
            .clone()
            .map(|[x, _]| *x)
            .chain(planned_x.iter().copied()),
    );
    let y = span(points.map(|[_, y]| *y).chain([0.0]));
    let title = |text: &str| {
        RichText::new(theme::capitalised(text))
            .size(12.5)
            .color(theme::GOLD)
    };
    ui.label(title(&chart.axes[1]));
    let (whole, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Image, true, "Chart"));
    let painter = ui.painter_at(whole.expand(6.0));
    let frame = draw_axes(&painter, whole, chart, [x, y]);
    for series in earlier.iter().flat_map(|chart| &chart.series) {
        draw_series(&painter, &frame, series, theme::MUTED.gamma_multiply(0.45));
    }
    for series in &chart.series {
        let own = if series.mark == Mark::Dots {
            theme::TEXT
        } else {
            colour(series.colour)
        };
        draw_series(&painter, &frame, series, own);
    }
    if let Some(share) = pointed_share(ui, &response, frame.area) {
        read_off(
            &painter,
            &frame,
            chart,
            x.0 + f64::from(share) * (x.1 - x.0),
        );
    }
    ui.vertical_centered(|ui| ui.label(title(&chart.axes[0])));
}

fn x_label(chart: &Chart, x: f64, number: String) -> String {
    let date = |start| {
        add_days(start, x.round() as i64)
            .strftime("%-d %b")
            .to_string()
    };
    chart.start.map_or(number, date)
}

/// The plot gives way to the numbers beside it, so that none is cut off.
fn draw_axes(painter: &Painter, whole: Rect, chart: &Chart, [x, y]: [Span; 2]) -> Frame {
    let label = |text| painter.layout_no_wrap(text, FontId::proportional(12.0), theme::MUTED);
    let rows = axes::labelled_marks(y).map(|(value, text)| (value, label(text)));
    let rows: Vec<_> = rows.collect();
    let widest = rows
        .iter()
        .fold(0.0, |widest, (_, text)| text.size().x.max(widest));
    let area = Rect::from_min_max(
        whole.min + vec2(widest + 7.0, 2.0),
        whole.max - vec2(2.0, 17.0),
    );
    let frame = Frame { area, x, y };
    painter.rect_filled(area, 2, theme::WELL);
    for (value, text) in rows {
        let at = frame.place([x.0, value]);
        painter.hline(area.x_range(), at.y, (1.0_f32, theme::RAISED));
        painter.galley(at - vec2(text.size().x + 6.0, 7.0), text, theme::MUTED);
    }
    for (value, number) in axes::labelled_marks(x) {
        let at = frame.place([value, y.0]);
        painter.vline(at.x, area.y_range(), (1.0_f32, theme::RAISED));
        let text = label(x_label(chart, value, number));
        let left = (at.x - text.size().x / 2.0).min(whole.right() - text.size().x);
        painter.galley(pos2(left.max(whole.left()), at.y + 4.0), text, theme::MUTED);
    }
    frame
}

fn draw_series(painter: &Painter, frame: &Frame, series: &Series, colour: Color32) {
    let points = series.points.iter().map(|point| frame.place(*point));
    match series.mark {
        Mark::Line => drop(painter.line(points.collect(), (2.0_f32, colour))),
        Mark::Dots => points.for_each(|at| _ = painter.circle_filled(at, 3.5, colour)),
    }
}

/// How far across the plot the student points, from 0 to 1. It stays where they left it.
fn pointed_share(ui: &Ui, response: &egui::Response, area: Rect) -> Option<f32> {
    let mut share: Option<f32> = ui.data(|data| data.get_temp(response.id));
    if let Some(at) = response.interact_pointer_pos().or(response.hover_pos()) {
        share = Some((at.x - area.left()) / area.width());
    }
    if response.has_focus() {
        let filter = EventFilter {
            horizontal_arrows: true,
            ..Default::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
        let way = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        share = Some(share.unwrap_or(0.5) + 0.02 * way);
    }
    let share = share?.clamp(0.0, 1.0);
    ui.data_mut(|data| data.insert_temp(response.id, share));
    Some(share)
}

/// The point of a line at X, or the dot that is nearest to X.
fn point_near(series: &Series, x: f64) -> Option<[f64; 2]> {
    let mut pairs = series.points.windows(2);
    let around = pairs.find(|pair| pair[0][0] <= x && x < pair[1][0]);
    match around {
        Some(&[[x0, y0], [x1, y1]]) if series.mark == Mark::Line => {
            Some([x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)])
        }
        _ => {
            let distance = |point: &[f64; 2]| (point[0] - x).abs();
            let points = series.points.iter().copied();
            points.min_by(|a, b| distance(a).total_cmp(&distance(b)))
        }
    }
}

/// Marks a point of the curve, or of the latest try, and writes its values on the axes.
fn read_off(painter: &Painter, frame: &Frame, chart: &Chart, x: f64) {
    let line = chart
        .series
        .iter()
        .rfind(|series| series.mark == Mark::Line);
    let Some(point) = line
        .or(chart.series.last())
        .and_then(|series| point_near(series, x))
    else {
        return;
    };
    let at = frame.place(point);
    let feet = [
        pos2(at.x, frame.area.bottom()),
        pos2(frame.area.left(), at.y),
    ];
    painter.line(vec![feet[0], at, feet[1]], (1.0_f32, theme::GOLD));
    painter.circle_stroke(at, 5.0, (2.0_f32, theme::GOLD));
    let number = |value: f64, (low, high): Span| {
        let decimals = (2.0 - (high - low).log10()).ceil().clamp(0.0, 4.0);
        format!("{value:.*}", decimals as usize)
    };
    let texts = [
        x_label(chart, point[0], number(point[0], frame.x)),
        number(point[1], frame.y),
    ];
    for ((foot, side), text) in feet
        .into_iter()
        .zip([Align2::CENTER_TOP, Align2::RIGHT_CENTER])
        .zip(texts)
    {
        let text = painter.layout_no_wrap(text, FontId::proportional(13.0), theme::WELL);
        let room = painter.clip_rect().shrink(3.0);
        let place = side.anchor_size(foot - side.to_sign() * 4.0, text.size());
        let corner = place.min.min(room.max - text.size()).max(room.min);
        painter.rect_filled(
            Rect::from_min_size(corner, text.size()).expand(2.0),
            3,
            theme::GOLD,
        );
        painter.galley(corner, text, theme::WELL);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_with_one_reading_starts_at_zero_and_stays_near_it() {
        assert_eq!(span([20.0].into_iter()), (0.0, 30.0));
        assert_eq!(span([0.0].into_iter()), (0.0, 1.0));
        assert_eq!(span([].into_iter()), (0.0, 1.0));
        assert_eq!(span([20.0, 0.0, 100.0].into_iter()), (0.0, 106.0));
    }

    #[test]
    fn a_line_is_read_between_its_points_and_dots_at_the_nearest() {
        let series = |mark| Series {
            name: String::new(),
            colour: 0,
            mark,
            points: vec![[0.0, 10.0], [4.0, 30.0]],
        };
        assert_eq!(point_near(&series(Mark::Line), 1.0), Some([1.0, 15.0]));
        assert_eq!(point_near(&series(Mark::Line), 9.0), Some([4.0, 30.0]));
        assert_eq!(point_near(&series(Mark::Dots), 1.0), Some([0.0, 10.0]));
    }
}
