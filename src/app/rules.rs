//! The Rules page: a plot's L-system as text. The plant regrows as one types, and faults are marked in place.

use std::collections::HashMap;
use std::sync::Arc;

use bevy_egui::egui::text::{LayoutJob, TextFormat};
use bevy_egui::egui::{self, FontId, RichText, Stroke, TextBuffer, Ui};

use super::files::{shown_path, unused_path};
use super::viewer::Viewer;
use super::{controls, theme};
use crate::export::write_file;
use crate::input::Text;
use crate::model::lsystem::{Grammar, GrammarError};
use crate::model::scenario::Scenario;
use crate::model::simulation::Playback;

/// The page is wider than the others, to hold a rule in a line.
pub const WIDTH: f32 = 600.0;
const MOST_LETTERS: usize = 100_000;

/// What the user has typed, by plot.
#[derive(Default)]
pub struct Drafts(HashMap<usize, Draft>);

#[derive(Default)]
struct Draft {
    text: String,
    /// The last sound grammar: the one that the text was taken from, or made from it.
    sound: Option<Arc<Grammar>>,
    /// Why the text cannot be read.
    misread: Option<GrammarError>,
    /// Why its grammar fails in the course of the season.
    failed: Option<GrammarError>,
    is_unsaved: bool,
}

impl Draft {
    fn fault(&self) -> Option<&GrammarError> {
        self.misread.as_ref().or(self.failed.as_ref())
    }
}

impl Drafts {
    /// What is wrong with a plot's text.
    pub fn fault(&self, plot: usize) -> Option<&GrammarError> {
        self.0.get(&plot)?.fault()
    }

    /// Whether there are edits to lose. It says so once.
    pub fn warns_of_loss(&mut self) -> bool {
        self.0
            .values_mut()
            .map(|draft| usize::from(std::mem::take(&mut draft.is_unsaved)))
            .sum::<usize>()
            > 0
    }
}

/// Draws the page, and regrows the plot if the text has become another sound grammar.
pub fn show(ui: &mut Ui, viewer: &mut Viewer, playback: &mut Playback) {
    let scenario = playback.scenario().clone();
    controls::choose_plot(ui, viewer, &scenario);
    let (plot, draft) = (viewer.plot, viewer.rules.0.entry(viewer.plot).or_default());
    let Some(grammar) = &scenario.plots[plot].cultivar.grammar else {
        ui.weak("This crop grows by automata. Open soybean from the Library to edit an L-system.");
        return;
    };
    // The plot may have been given other rules, with another cultivar. Unsaved ones then wait to be used again.
    let is_displaced = draft
        .sound
        .as_ref()
        .is_none_or(|sound| sound.text.body != grammar.text.body);
    if is_displaced && !draft.is_unsaved {
        *draft = Draft {
            text: grammar.text.body.clone(),
            sound: Some(grammar.clone()),
            ..Draft::default()
        };
    }
    draft.failed = playback
        .forecast()
        .filter(|_| playback.end().is_some())
        .and_then(|forecast| forecast.faults[plot].clone());
    let (is_reset, is_saved) = ui.horizontal(|ui| buttons(ui, draft)).inner;
    if let Some(original) = viewer.original.plots[plot]
        .cultivar
        .grammar
        .as_ref()
        .filter(|_| is_reset)
    {
        draft.text.clone_from(&original.text.body);
    }
    let is_recalled = is_displaced
        && draft.is_unsaved
        && ui
            .button("The plot grows by other rules now: use these again")
            .clicked();
    verdict(ui, draft);
    if edit(ui, draft) || is_reset || is_recalled {
        let parsed = Grammar::parse(Text {
            name: "the Rules panel".to_owned(),
            body: draft.text.clone(),
        });
        (draft.misread, draft.is_unsaved) = (parsed.as_ref().err().cloned(), !is_reset);
        if let Ok(grammar) = parsed {
            let mut edited = Scenario::clone(&scenario);
            Arc::make_mut(&mut edited.plots[plot].cultivar).grammar =
                Some(draft.sound.insert(Arc::new(grammar)).clone());
            playback.regrow(edited);
        }
    }
    if is_saved {
        save(viewer);
    }
}

/// Returns whether the rules are to be reset, and whether saved.
fn buttons(ui: &mut Ui, draft: &Draft) -> (bool, bool) {
    let reset = ui
        .button("Start again")
        .on_hover_text("Go back to the scenario's own rules");
    let save = ui
        .add_enabled(!draft.text.is_empty(), egui::Button::new("Save"))
        .on_hover_text("Write the rules to a new file");
    ui.weak("+ - turn   & ^ pitch   \\ / roll   [ ] branch");
    (reset.clicked(), save.clicked())
}

fn verdict(ui: &mut Ui, draft: &Draft) {
    // Two lines, whatever they say, so that the text under them stays put.
    let (first, second) = match draft.fault() {
        Some(fault) => (
            RichText::new(format!("Line {}: {}", fault.line, fault.cause)).color(theme::ALERT),
            fault.mend.as_str(),
        ),
        None => (
            RichText::new("The rules are sound."),
            "Change one, and the plant regrows to the day on show.",
        ),
    };
    ui.add(egui::Label::new(first).truncate());
    ui.add(egui::Label::new(RichText::new(second).weak()).truncate());
}

/// Returns whether the text was changed.
fn edit(ui: &mut Ui, draft: &mut Draft) -> bool {
    let fault = draft.fault().cloned();
    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let mut job = marked(text.as_str(), fault.as_ref());
        job.wrap.max_width = width;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let editor = egui::TextEdit::multiline(&mut draft.text)
        .id_salt("rules")
        .code_editor()
        .lock_focus(false)
        .char_limit(MOST_LETTERS);
    let editor = editor
        .desired_width(f32::INFINITY)
        .desired_rows(24)
        .layouter(&mut layouter);
    egui::ScrollArea::vertical()
        .max_height(ui.available_height())
        .show(ui, |ui| ui.add(editor).changed())
        .inner
}

/// The text with its comments dimmed, and its fault underlined on a tinted line.
pub fn marked(text: &str, fault: Option<&GrammarError>) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let span = fault
            .filter(|fault| fault.line == number)
            .map(|fault| fault.span.clone());
        let (comment, span) = (
            line.find('#').unwrap_or(line.len()),
            span.filter(|span| line.get(span.clone()).is_some()),
        );
        let mut cuts: Vec<usize> = [0, comment, line.len()]
            .into_iter()
            .chain(span.iter().flat_map(|span| [span.start, span.end]))
            .collect();
        cuts.sort_unstable();
        for part in cuts.windows(2).filter(|part| part[0] < part[1]) {
            let mut format = TextFormat::simple(
                FontId::monospace(12.0),
                if part[0] < comment {
                    theme::TEXT
                } else {
                    theme::MUTED
                },
            );
            if let Some(span) = &span {
                let is_at_fault = span.contains(&part[0]);
                format.background =
                    theme::ALERT.gamma_multiply(if is_at_fault { 0.45 } else { 0.12 });
                format.underline = if is_at_fault {
                    Stroke::new(1.5_f32, theme::ALERT)
                } else {
                    Stroke::NONE
                };
            }
            job.append(&line[part[0]..part[1]], 0.0, format);
        }
    }
    if text.is_empty() {
        job.append(
            "",
            0.0,
            TextFormat::simple(FontId::monospace(12.0), theme::TEXT),
        );
    }
    job
}

fn save(viewer: &mut Viewer) {
    let (path, text) = (
        unused_path(viewer.document(), "-rules", ".lsys"),
        &viewer.rules.0[&viewer.plot].text,
    );
    let version = if text
        .lines()
        .any(|line| line.trim_start().starts_with("format:"))
    {
        ""
    } else {
        "format: 1\n"
    };
    let written = write_file(&path, format!("{version}{text}\n").as_bytes());
    viewer.rules.0.entry(viewer.plot).or_default().is_unsaved &= written.is_err();
    let advice = format!(
        "A cultivar file uses them with `grammar: {:?}`.",
        path.display().to_string()
    );
    viewer.report(written.map(|()| format!("Saved the rules in {}. {advice}", shown_path(&path))));
}
