//! A crop's timeline: its date and stage, and a strip of the stages, the weather and the harms.

use bevy_egui::egui::{
    self, Align2, Color32, FontId, Painter, Rect, Response, RichText, Stroke, Ui, pos2,
};
use jiff::civil::Date;

use crate::app::widgets::theme;
use crate::input::printable;
use crate::model::environment::calendar::{STEPS_PER_DAY, add_days, days_between};
use crate::model::plant::{Harm, SeasonEnded};
use crate::model::simulation::{Season, Simulation};
use crate::model::subject::{Forecast, Playback};

/// The most of a plot's name that is shown beside the date.
const NAME_CHARS: usize = 24;

const WARMTH: Color32 = Color32::from_rgb(214, 130, 70);
const RAIN: Color32 = Color32::from_rgb(96, 170, 235);
const HARM: Color32 = Color32::from_rgb(178, 44, 44);
/// The strip spans these temperatures, and this much rain.
const SCALES: (f32, f32, f32) = (-12.0, 40.0, 40.0);

/// Draws the strip, once the season is known. Returns the days that it spans.
pub fn draw(
    painter: &Painter,
    response: &Response,
    playback: &Playback,
    plot: usize,
) -> Option<f32> {
    let forecast = playback.forecast()?;
    let season = &forecast.season;
    let strip = response.rect;
    let scale = StripScale {
        strip,
        start: season.start,
        days: season.steps.max(1) as f32 / STEPS_PER_DAY as f32,
    };
    draw_weather(painter, &scale, season);
    draw_stages(painter, &scale, forecast, plot);
    let harms = season
        .plots
        .get(plot)
        .map_or(&[][..], |record| &record.harms);
    draw_harms(painter, &scale, harms);
    let horizon = playback.horizon.map_or(f32::MAX, |horizon| horizon as f32);
    if horizon < scale.days {
        let unknown = strip.with_min_x(scale.x(horizon));
        painter.rect_filled(unknown, 0, theme::WELL);
        let font = FontId::proportional(13.0);
        let label = painter.layout_no_wrap("still to come".into(), font, theme::MUTED);
        if label.size().x < unknown.width() {
            painter.galley(unknown.center() - label.size() / 2.0, label, theme::MUTED);
        }
    }
    let x = scale
        .x(playback.moment() as f32)
        .clamp(strip.left() + 1.0, strip.right() - 1.0);
    painter.vline(x, strip.y_range(), Stroke::new(2.0_f32, Color32::WHITE));
    painter.circle(
        pos2(x, strip.top() + 22.0),
        5.0,
        Color32::WHITE,
        Stroke::new(1.0_f32, theme::WELL),
    );
    let day_at =
        |at: egui::Pos2| ((at.x - strip.left()) / strip.width()).clamp(0.0, 1.0) * scale.days;
    if let Some(day) = response
        .hover_pos()
        .map(day_at)
        .filter(|day| *day < horizon)
    {
        response
            .clone()
            .on_hover_text_at_pointer(describe_day(season, harms, day as usize));
    }
    Some(scale.days)
}

/// Writes the date, and how far a plot has come.
pub fn readout(ui: &mut Ui, simulation: &Simulation, plot: usize) {
    let date = simulation.date();
    ui.label(
        RichText::new(date.strftime("%-d %b %Y").to_string())
            .size(16.0)
            .color(Color32::WHITE),
    );
    let Some((plan, record)) = simulation
        .scenario()
        .plots
        .get(plot)
        .zip(simulation.season().plots.get(plot))
    else {
        return;
    };
    if simulation.scenario().plots.len() > 1 {
        let name: String = printable(&plan.name).chars().take(NAME_CHARS).collect();
        ui.label(name)
            .on_hover_text("The plot whose stages the timeline shows");
    }
    match record.on(date) {
        None => drop(ui.weak(if date < plan.sown {
            "Not sown yet"
        } else {
            "Sowing"
        })),
        Some(day) => {
            ui.label(
                RichText::new(theme::capitalised(
                    &plan.cultivar.species.stages.states[day.stage]
                        .name
                        .replace('_', " "),
                ))
                .size(16.0)
                .color(theme::GOLD),
            );
            let code = day
                .code
                .map_or(String::new(), |code| format!("{code}  ·  "));
            let figures = format!(
                "{code}day {}  ·  {:.0} °C·d  ·  {:.1} leaves",
                days_between(plan.sown, date),
                day.gdd,
                day.main_stem_leaves
            );
            ui.weak(figures)
                .on_hover_text("The stage's code (Z for Zadoks, V and R for soybean), days and degree-days since sowing, and leaves on the main stem");
            if simulation.plot(plot).contains::<SeasonEnded>() {
                let limit = record.yield_limit(&plan.cultivar);
                ui.add(
                    egui::Label::new(
                        RichText::new(format!("Limited most by {limit}")).color(theme::MUTED),
                    )
                    .truncate(),
                );
            }
        }
    }
}

fn describe_day(season: &Season, harms: &[Harm], day: usize) -> String {
    let today = add_days(season.start, day as i64);
    let date = today.strftime("%-d %b %Y");
    let Some(weather) = season.weather.get(day) else {
        return date.to_string();
    };
    let rain = weather
        .rain_mm
        .map_or(String::new(), |mm| format!(", {mm:.1} mm of rain"));
    let mut lines = vec![format!(
        "{date}: {:.0} to {:.0} °C{rain}. Click or drag to go there.",
        weather.tmin_c, weather.tmax_c
    )];
    // A harm of one day is a thin mark, so the pointer need only be near it.
    let is_near =
        |harm: &&Harm| days_between(harm.first, today) >= -2 && days_between(harm.last, today) <= 2;
    lines.extend(
        harms
            .iter()
            .filter(is_near)
            .map(|harm| format!("Harmed by {harm}")),
    );
    lines.join("\n")
}

/// Places days on the strip.
struct StripScale {
    strip: Rect,
    start: Date,
    days: f32,
}

impl StripScale {
    fn x(&self, day: f32) -> f32 {
        self.strip.left() + self.strip.width() * day / self.days
    }
}

fn draw_weather(painter: &Painter, scale: &StripScale, season: &Season) {
    let top = scale.strip.top() + 22.0;
    let bottom = scale.strip.bottom();
    let y = |celsius: f64| {
        bottom
            - (bottom - top) * ((celsius as f32 - SCALES.0) / (SCALES.1 - SCALES.0)).clamp(0.0, 1.0)
    };
    painter.hline(
        scale.strip.x_range(),
        y(0.0),
        Stroke::new(1.0_f32, theme::RAISED),
    );
    let mut bars = egui::Mesh::default();
    for (day, weather) in season
        .weather
        .iter()
        .enumerate()
        .map(|(day, weather)| (day as f32, weather))
    {
        let across = scale.x(day)..=scale.x(day + 1.0);
        bars.add_colored_rect(
            Rect::from_x_y_ranges(across.clone(), y(weather.tmax_c)..=y(weather.tmin_c)),
            WARMTH.gamma_multiply(0.6),
        );
        let rain = (weather.rain_mm.unwrap_or(0.0) as f32 / SCALES.2).min(1.0);
        bars.add_colored_rect(
            Rect::from_x_y_ranges(across, bottom - (bottom - top) * rain..=bottom),
            RAIN,
        );
    }
    painter.add(bars);
    let has_room = scale.x(28.0) - scale.x(0.0) > 34.0;
    for (day, date) in (0..scale.days as i64)
        .map(|day| (day, add_days(scale.start, day)))
        .filter(|(_, date)| date.day() == 1 && (has_room || date.month() == 1))
    {
        let x = scale.x(day as f32);
        painter.vline(x, top..=bottom, Stroke::new(1.0_f32, theme::RAISED));
        let name = date.strftime(if date.month() == 1 { "%Y" } else { "%b" });
        painter.text(
            pos2(x + 4.0, top),
            Align2::LEFT_TOP,
            name,
            FontId::proportional(11.0),
            theme::MUTED,
        );
    }
}

/// Marks each spell of harm along the foot of the strip, with its name where there is room.
fn draw_harms(painter: &Painter, scale: &StripScale, harms: &[Harm]) {
    let x = |date: Date| scale.x(days_between(scale.start, date) as f32);
    let bottom = scale.strip.bottom();
    let mut free_from = f32::MIN;
    for harm in harms {
        let across = x(harm.first)..=x(add_days(harm.last, 1)).max(x(harm.first) + 3.0);
        painter.rect_filled(
            Rect::from_x_y_ranges(across, bottom - 4.0..=bottom),
            1,
            HARM,
        );
        let name = theme::capitalised(harm.kind.name());
        let label = painter.layout_no_wrap(name, FontId::proportional(11.0), Color32::WHITE);
        let left = x(harm.first).min(scale.strip.right() - label.size().x - 3.0);
        if left >= free_from {
            let place = Rect::from_min_size(
                pos2(left + 2.0, bottom - 4.0 - label.size().y),
                label.size(),
            );
            painter.rect_filled(place.expand2(egui::vec2(2.0, 0.0)), 2, HARM);
            painter.galley(place.min, label, Color32::WHITE);
            free_from = place.right() + 4.0;
        }
    }
}

fn draw_stages(painter: &Painter, scale: &StripScale, forecast: &Forecast, plot: usize) {
    let Some((plan, record)) = forecast
        .scenario
        .plots
        .get(plot)
        .zip(forecast.season.plots.get(plot))
    else {
        return;
    };
    let states = &plan.cultivar.species.stages.states;
    let x = |date: Date| scale.x(days_between(scale.start, date) as f32);
    let ends = record
        .stages
        .iter()
        .skip(1)
        .map(|(_, date)| *date)
        .chain(record.days.last().map(|day| add_days(day.date, 1)));
    for (&(stage, from), to) in record.stages.iter().zip(ends) {
        let band = Rect::from_x_y_ranges(
            x(from)..=x(to) - 1.0,
            scale.strip.top()..=scale.strip.top() + 20.0,
        );
        let ripeness = (1.3 * stage as f32 / states.len() as f32).min(1.0);
        painter.rect_filled(
            band,
            3,
            Color32::from_rgb(44, 98, 62)
                .lerp_to_gamma(Color32::from_rgb(140, 108, 40), ripeness * ripeness),
        );
        let name = states[stage].name.replace('_', " ");
        let short = |letters: usize| name.chars().take(letters).chain(['.']).collect::<String>();
        let mut labels = [name.clone(), short(6), short(4)]
            .into_iter()
            .map(|text| painter.layout_no_wrap(text, FontId::proportional(11.5), Color32::WHITE));
        if let Some(label) = labels.find(|label| label.size().x + 3.0 < band.width()) {
            painter.galley(band.center() - label.size() / 2.0, label, Color32::WHITE);
        }
    }
}
