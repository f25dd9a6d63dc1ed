//! The buttons and keys that run time, for a season and for a tree alike.

use bevy_egui::egui::{self, Key, Ui, vec2};

const SPEEDS: std::ops::RangeInclusive<f64> = 0.1..=60.0;
const STEPS: [(&str, Key, f64); 4] = [
    ("⏮", Key::Home, -1e6),
    ("⏪", Key::Comma, -1.0),
    ("⏩", Key::Period, 1.0),
    ("⏭", Key::End, 1e6),
];

/// What the owner of the clock is to do.
#[derive(Clone, Copy)]
pub enum Wish {
    /// Play has begun: start again if at the end.
    Play,
    /// Move by so many units.
    Step(f64),
}

/// The settings of a clock.
pub struct Transport<'a> {
    /// Whether it runs.
    pub playing: &'a mut bool,
    /// Whether it starts again at the end.
    pub looping: &'a mut bool,
    /// Units in a second.
    pub speed: &'a mut f64,
    /// What it counts.
    pub unit: &'static str,
}

impl Transport<'_> {
    fn toggle(&mut self) -> Option<Wish> {
        *self.playing ^= true;
        self.playing.then_some(Wish::Play)
    }

    fn step(&mut self, units: f64) -> Wish {
        *self.playing = false;
        Wish::Step(units)
    }

    /// Reads the keys.
    pub fn keys(mut self, pressed: impl Fn(Key) -> bool) -> Vec<Wish> {
        let mut wishes = Vec::from_iter(pressed(Key::Space).then(|| self.toggle()).flatten());
        wishes.extend(
            STEPS
                .into_iter()
                .filter(|(_, key, _)| pressed(*key))
                .map(|(.., units)| self.step(units)),
        );
        *self.looping ^= pressed(Key::L);
        let factor =
            2f64.powi(i32::from(pressed(Key::CloseBracket)) - i32::from(pressed(Key::OpenBracket)));
        *self.speed = (*self.speed * factor).clamp(*SPEEDS.start(), *SPEEDS.end());
        wishes
    }

    /// Draws the buttons.
    pub fn buttons(mut self, ui: &mut Ui) -> Option<Wish> {
        let button = |ui: &mut Ui, sign: &str, help: &str| {
            ui.add(egui::Button::new(sign).min_size(vec2(32.0, 22.0)))
                .on_hover_text(help)
                .clicked()
        };
        let (unit, mut wish) = (self.unit, None);
        let helps = [
            "To the start (Home)",
            &format!("One {unit} back (comma)"),
            &format!("One {unit} on (full stop)"),
            "To the end (End)",
        ];
        for ((sign, key, units), help) in STEPS.into_iter().zip(helps) {
            if key == Key::Period
                && button(
                    ui,
                    if *self.playing { "⏸" } else { "▶" },
                    "Play or pause (Space)",
                )
            {
                wish = self.toggle();
            }
            if button(ui, sign, help) {
                wish = Some(self.step(units));
            }
        }
        ui.toggle_value(self.looping, "🔁")
            .on_hover_text("Start again at the end (L)");
        let speed = egui::Slider::new(self.speed, SPEEDS)
            .logarithmic(true)
            .max_decimals(1)
            .suffix(format!(" {unit}s/s"));
        ui.add(speed)
            .on_hover_text(format!("Speed, in {unit}s per second ([ and ])"));
        wish
    }
}
