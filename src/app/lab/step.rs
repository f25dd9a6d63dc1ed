//! The panel of the present step: its words, its controls, and the one green button that Enter stands for.

use bevy_egui::egui::{self, AtomExt, Color32, Key, RichText, Slider, Ui};

use super::session::LabSession;
use crate::app::widgets::theme;
use crate::lab::{Control, Glossary, Instrument, LabStep, Move, Page, ShownQuestion, Task};
use crate::math::Key as Draw;
use crate::model::environment::calendar::days_between;
use crate::model::subject::Playback;

const SIZE: f32 = 15.0;
const GOOD: Color32 = Color32::from_rgb(130, 215, 140);

/// The keys of this frame that are meant for the lab.
#[derive(Clone, Copy)]
pub struct StepKeys {
    /// Whether no control has the focus.
    pub are_free: bool,
    /// A number key, from 0.
    pub number: Option<usize>,
}

impl StepKeys {
    pub fn pressed(self, ui: &Ui, key: Key) -> bool {
        self.are_free && ui.input(|input| input.key_pressed(key))
    }
}

/// Prose whose hard words explain themselves under the pointer.
pub fn prose(ui: &mut Ui, glossary: &Glossary, text: &str, colour: Color32) {
    for paragraph in text.lines() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(0.0, 2.0);
            for (piece, meaning) in glossary.mark(paragraph) {
                let words = RichText::new(piece).size(SIZE).color(colour);
                match meaning {
                    Some(meaning) => drop(ui.label(words.underline()).on_hover_text(meaning)),
                    None => drop(ui.label(words)),
                }
            }
        });
        ui.add_space(3.0);
    }
}

fn boxed(ui: &mut Ui, title: &str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(4.0);
    theme::plate()
        .fill(theme::WELL)
        .stroke((1.0_f32, colour.gamma_multiply(0.6)))
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(RichText::new(title).small().color(colour));
            contents(ui);
        });
    ui.add_space(4.0);
}

/// The number of the option that was chosen.
fn options(ui: &mut Ui, asked: &ShownQuestion, keys: StepKeys) -> Option<usize> {
    let mut chosen = None;
    for (place, (number, text)) in asked.options.iter().enumerate() {
        let is_open = asked.answers.iter().all(|(given, ..)| given != text);
        let button = egui::Button::new((
            RichText::new(format!("{}   {text}", place + 1))
                .size(SIZE)
                .atom_shrink(true),
            egui::Atom::grow(),
        ));
        if ui
            .add_enabled(
                is_open,
                button
                    .wrap()
                    .min_size(egui::vec2(ui.available_width(), 32.0)),
            )
            .clicked()
            || (is_open && keys.number == Some(place))
        {
            chosen = Some(*number);
        }
    }
    chosen
}

fn verdicts(ui: &mut Ui, glossary: &Glossary, asked: &ShownQuestion) {
    for (given, is_right, reply) in &asked.answers {
        prose(
            ui,
            glossary,
            &format!("{} {given}", if *is_right { "✔" } else { "✖" }),
            if *is_right { GOOD } else { theme::ALERT },
        );
        prose(ui, glossary, reply, theme::TEXT);
    }
    if let Some(solution) = asked
        .solution
        .as_ref()
        .filter(|_| asked.answers.iter().all(|(_, is_right, _)| !is_right))
    {
        prose(ui, glossary, &format!("The plants show: {solution}"), GOOD);
    }
}

fn slider(ui: &mut Ui, label: &str, help: &str, slider: Slider, shown: String) {
    ui.horizontal(|ui| {
        ui.label(label).on_hover_text(if help.is_empty() {
            "Drag it, or reach it with Tab and use the arrows"
        } else {
            help
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.label(RichText::new(shown).size(SIZE).color(theme::GOLD))
        });
    });
    ui.spacing_mut().slider_width = ui.available_width() - 4.0;
    // Its tooltip is on its label: here it would cover the next control.
    ui.add(slider.show_value(false));
}

/// Draws the words and the controls. Returns the move that was made.
pub fn show(
    ui: &mut Ui,
    session: &mut LabSession,
    (step, page): (&LabStep, &Page),
    keys: StepKeys,
    playback: Option<&mut Playback>,
) -> Option<Move> {
    ui.label(RichText::new(&page.title).size(21.0).color(Color32::WHITE));
    prose(ui, &session.glossary, &page.say, theme::TEXT);
    let mut made = None;
    if let Some(asked) = page
        .prediction
        .as_ref()
        .filter(|_| page.awaits_prediction())
    {
        boxed(
            ui,
            "PREDICT FIRST. A WRONG GUESS COSTS NOTHING",
            theme::GOLD,
            |ui| {
                prose(ui, &session.glossary, &asked.ask, Color32::WHITE);
                made = options(ui, asked, keys).map(Move::Predict);
            },
        );
        return made;
    }
    if let Some((goal, conditions)) = page.goal.split_first() {
        boxed(ui, "YOUR GOAL", theme::GOLD, |ui| {
            prose(ui, &session.glossary, goal, Color32::WHITE);
            for condition in conditions.iter() {
                prose(
                    ui,
                    &session.glossary,
                    &format!("• {condition}"),
                    theme::TEXT,
                );
            }
        });
    }
    if !page.is_done || matches!(step.task, Task::Measure(_)) {
        controls(ui, session, (step, page));
        if let Some(playback) = playback {
            instrument(ui, session, step, keys, playback);
        }
    }
    if let Some(asked) = &page.question {
        boxed(ui, "QUESTION", theme::GOLD, |ui| {
            made = question(ui, session, asked, page.is_done, keys)
        });
    }
    for hint in page.hints.iter().filter(|_| !page.is_done) {
        boxed(ui, "HINT", theme::MUTED, |ui| {
            prose(ui, &session.glossary, hint, theme::TEXT)
        });
    }
    if let Some(asked) = page.prediction.as_ref().filter(|_| page.is_done) {
        boxed(ui, "YOU PREDICTED", theme::MUTED, |ui| {
            verdicts(ui, &session.glossary, asked)
        });
    }
    if !page.then.is_empty() {
        boxed(ui, "WHAT YOU FOUND", GOOD, |ui| {
            prose(ui, &session.glossary, &page.then, theme::TEXT)
        });
    }
    made
}

fn question(
    ui: &mut Ui,
    session: &mut LabSession,
    asked: &ShownQuestion,
    is_done: bool,
    keys: StepKeys,
) -> Option<Move> {
    prose(ui, &session.glossary, &asked.ask, Color32::WHITE);
    let made = match (is_done, asked.options.is_empty()) {
        (true, _) => None,
        (false, false) => options(ui, asked, keys).map(Move::Choose),
        (false, true) => {
            let line = ui.horizontal(|ui| {
                let field = ui.add(
                    egui::TextEdit::singleline(&mut session.answer)
                        .font(egui::FontId::proportional(18.0))
                        .char_limit(20)
                        .desired_width(110.0)
                        .background_color(theme::RAISED),
                );
                ui.label(&asked.unit);
                field
            });
            let is_entered =
                line.inner.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            // The field takes the keys once for each answer, and Esc gives them back.
            let memory = ui.id().with((session.state.step, session.answered));
            if ui.is_enabled()
                && !ui.data_mut(|data| {
                    std::mem::replace(data.get_temp_mut_or_default::<bool>(memory), true)
                })
            {
                line.inner.request_focus();
            }
            (is_entered && !session.answer.trim().is_empty())
                .then(|| Move::Answer(session.answer.clone()))
        }
    };
    verdicts(ui, &session.glossary, asked);
    made
}

fn controls(ui: &mut Ui, session: &mut LabSession, (step, page): (&LabStep, &Page)) {
    let evaluator = session.evaluator.clone();
    if let Some(((turn, gauges), turns)) = page.turn.as_ref().zip(step.turns.as_ref()) {
        ui.label(
            RichText::new(format!(
                "Turn {} of {}: {}",
                turn + 1,
                turns.count,
                evaluator.lab.shown(turns.day(*turn) as f64, "date", 0)
            ))
            .size(17.0)
            .color(Color32::WHITE),
        );
        egui::Grid::new("gauges")
            .spacing([16.0, 5.0])
            .show(ui, |ui| {
                for (label, value) in gauges.iter() {
                    (ui.weak(label), ui.label(value), ui.end_row());
                }
            });
    }
    for (
        control @ Control {
            label,
            help,
            range,
            step,
            ..
        },
        name,
    ) in step
        .controls
        .iter()
        .map(|name| (evaluator.lab.control(name), name))
    {
        let value = session.values.entry(name.clone()).or_default();
        let shown = evaluator.lab.setting(control, *value);
        slider(
            ui,
            label,
            help,
            Slider::new(value, range.0..=range.1).step_by(*step),
            shown,
        );
    }
    if let Some(budget) = &step.budget {
        let mut trial = page.trial.clone();
        if step.turns.is_some() {
            trial.play(0, session.values.clone())
        } else {
            trial.values.extend(session.values.clone())
        }
        if let [Ok(cost), Ok(amount)] =
            [&budget.cost, &budget.amount].map(|formula| evaluator.value(formula, trial.with(&[])))
        {
            let bar = egui::ProgressBar::new((cost / amount.max(1e-9)) as f32)
                .corner_radius(3)
                .fill(if cost > amount {
                    Color32::from_rgb(170, 60, 40)
                } else {
                    theme::GREEN
                });
            ui.add(bar.text(format!("{cost:.0} of {amount:.0} {} used", budget.unit)));
        }
    }
    if step.edits_rules {
        let fault = crate::model::lsystem::Grammar::parse(crate::input::Text {
            name: String::new(),
            body: session.rules.clone(),
        })
        .err();
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let mut job = crate::app::widgets::grammar_text::marked(text.as_str(), fault.as_ref());
            job.wrap.max_width = width;
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        ui.add(
            egui::TextEdit::multiline(&mut session.rules)
                .code_editor()
                .lock_focus(false)
                .char_limit(5000)
                .desired_width(f32::INFINITY)
                .layouter(&mut layouter),
        );
        for fault in fault.iter() {
            ui.colored_label(
                theme::ALERT,
                format!("Line {}: {}", fault.line, fault.cause),
            );
        }
    }
}

fn instrument(
    ui: &mut Ui,
    session: &mut LabSession,
    step: &LabStep,
    keys: StepKeys,
    playback: &mut Playback,
) {
    let Task::Measure(measure) = &step.task else {
        return;
    };
    if measure.vary == "day" {
        choose_day(ui, session, keys, playback);
    }
    let (label, unit, way) = match measure.instrument {
        Instrument::LightMeter => ("Height of the meter", "cm", 5.0),
        Instrument::Corer => ("Depth of the core", "cm", -2.0),
        _ => ("Which one, from the base", "", 1.0),
    };
    if measure.aim.0 < measure.aim.1 {
        let shown = session.evaluator.lab.shown(session.aim[0], unit, 0);
        slider(
            ui,
            label,
            "Or use the up and down arrows, or click in the scene",
            Slider::new(&mut session.aim[0], measure.aim.0..=measure.aim.1).step_by(1.0),
            shown,
        );
        session.aim[0] += way
            * (f64::from(keys.pressed(ui, Key::ArrowUp))
                - f64::from(keys.pressed(ui, Key::ArrowDown)));
    } else if measure.instrument.is_placed()
        && (ui
            .button("Throw the frame elsewhere")
            .on_hover_text("Or click in the field (T)")
            .clicked()
            || keys.pressed(ui, Key::T))
    {
        let draw = Draw::new(ui.ctx().cumulative_frame_nr());
        let (width_m, length_m) = playback
            .scenario()
            .map_or((1.0, 1.0), |scenario| scenario.plots[0].size_m);
        session.aim = [(0, width_m), (1, length_m)]
            .map(|(axis, side_m)| (draw.child(axis).unit() - 0.5) * (side_m - 1.0));
    }
}

/// The slider that chooses the day of a reading.
fn choose_day(ui: &mut Ui, session: &LabSession, keys: StepKeys, playback: &mut Playback) {
    let Some(simulation) = playback.simulation() else {
        return;
    };
    let lab = &session.evaluator.lab;
    let was = session.day(simulation);
    let first = days_between(lab.origin, simulation.scenario().start());
    let last = session
        .stage
        .as_ref()
        .and_then(|stage| stage.until)
        .unwrap_or(was + 30);
    let mut day = was;
    slider(
        ui,
        "Day",
        "The day on show (left and right arrows)",
        Slider::new(&mut day, first..=last).clamping(egui::SliderClamping::Edits),
        format!("{}, day {was}", lab.shown(was as f64, "date", 0)),
    );
    let way =
        i64::from(keys.pressed(ui, Key::ArrowRight)) - i64::from(keys.pressed(ui, Key::ArrowLeft));
    day += way * ((last - first) / 20).max(1);
    if day != was {
        playback.seek(session.moment(playback.subject(), day.clamp(first, last.max(first))));
        playback.playing = false;
    }
}

/// What the green button says, and its move.
fn primary(
    session: &LabSession,
    (step, page): (&LabStep, &Page),
    day: i64,
) -> Option<(String, Move)> {
    let is_set_anew = session.values.iter().any(|(name, value)| {
        page.trial.values[name] != session.evaluator.lab.control(name).snapped(*value)
    });
    let attempt = if step.edits_rules {
        Move::Rules(session.rules.clone())
    } else {
        Move::Try(session.values.clone())
    };
    Some(match &step.task {
        _ if page.awaits_prediction() => return None,
        Task::Measure(_) if is_set_anew && page.tries_left > 0 => ("Sow it".to_owned(), attempt),
        _ if page.is_done => (
            if session.state.step + 1 == session.evaluator.lab.steps.len() {
                "Finish"
            } else {
                "Next"
            }
            .to_owned(),
            Move::Next,
        ),
        Task::Measure(_) => ("Take a reading".to_owned(), Move::Measure(day, session.aim)),
        Task::Number(_) => ("Check".to_owned(), Move::Answer(session.answer.clone())),
        Task::Choose(_) | Task::Read => return None,
        _ if page.turn.as_ref().is_some_and(|(turn, _)| *turn == 0)
            && page.tries_left < step.tries =>
        {
            ("Start the season again".to_owned(), attempt)
        }
        _ if let Some(turns) = &step.turns => (format!("Let {} days pass", turns.days), attempt),
        _ => ("Grow it".to_owned(), attempt),
    })
}

/// The buttons under the panel. Returns the move that was made; a reading is of `day`.
pub fn buttons(
    ui: &mut Ui,
    session: &LabSession,
    both @ (step, page): (&LabStep, &Page),
    keys: StepKeys,
    day: i64,
) -> Option<Move> {
    let progress = match (&step.task, &page.notebook) {
        _ if page.awaits_prediction() => String::new(),
        _ if page.is_done && step.points > 0 => {
            format!(
                "{:.0} of {} points",
                page.share * f64::from(step.points),
                step.points
            )
        }
        (Task::Measure(measure), Some(notebook)) if notebook.readings.len() >= measure.count => {
            "Spread your readings wider.".to_owned()
        }
        (Task::Measure(measure), Some(notebook)) => {
            format!(
                "{}: {} of {} readings",
                measure.instrument.about().0,
                notebook.readings.len(),
                measure.count
            )
        }
        (Task::Reach(_), _) if page.tries_left < step.tries => {
            format!(
                "{:.0}% of the goal so far. Tries left: {}",
                100.0 * page.share,
                page.tries_left
            )
        }
        (Task::Reach(_), _) => format!("Tries: {}", page.tries_left),
        _ => String::new(),
    };
    if let Some(refusal) = &session.refusal {
        ui.colored_label(theme::ALERT, refusal);
    }
    if !progress.is_empty() {
        ui.label(RichText::new(progress).color(if page.share == 1.0 {
            GOOD
        } else {
            theme::MUTED
        }));
    }
    let mut made = None;
    ui.horizontal(|ui| {
        let mut offer =
            |ui: &mut Ui, button: egui::Button, help: &str, key: Option<Key>, own: Move| {
                let response = ui.add(button).on_hover_text(help);
                if response.clicked() || key.is_some_and(|key| keys.pressed(ui, key)) {
                    response.surrender_focus();
                    made = Some(own);
                }
            };
        if let Some((text, own)) = primary(session, both, day) {
            offer(ui, theme::primary(&text), "Enter", Some(Key::Enter), own);
        }
        if page.is_done && page.notebook.is_some() {
            offer(
                ui,
                egui::Button::new("One more reading"),
                "M",
                Some(Key::M),
                Move::Measure(day, session.aim),
            );
        }
        if !page.is_done && !page.awaits_prediction() {
            if page.hints.len() < step.hints.len() {
                offer(
                    ui,
                    egui::Button::new("Hint"),
                    "Hints are free (H)",
                    Some(Key::H),
                    Move::Hint,
                );
            }
            offer(
                ui,
                egui::Button::new(if page.share > 0.0 { "Go on" } else { "Skip" }),
                "Keep the points that you have here, and leave this step for good (N)",
                Some(Key::N),
                Move::Next,
            );
        }
    });
    made
}
