//! The start screen, over the field: Explore, Labs and Record, and the choice of a lab.

use std::collections::HashMap;
use std::sync::Arc;

use bevy_egui::egui::{self, Color32, Key, RichText, Sense, Ui, vec2};
use include_dir::{Dir, include_dir};

use super::scene::Scene;
use super::viewer::{Tab, Viewer};
use super::{files, labs, overlay, settings, theme};
use crate::input::{Document, EntryKind, Result, printable};
use crate::lab::{Lab, Moves, stars};
use crate::model::simulation::Playback;

static PICTURES: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/pictures");
const WAYS: [(&str, &str, &str); 3] = [
    (
        "explore",
        "Explore",
        "Walk through wheat, rice, cotton, soybean and trees, and change how they grow.",
    ),
    (
        "labs",
        "Labs",
        "Eight games of about 20 minutes. Predict, measure, and win three stars.",
    ),
    (
        "record",
        "Record",
        "Turn a season into a time-lapse for your slides.",
    ),
];

/// A student and a class.
type Player = (String, u64);

/// The state of the screen.
#[derive(Default)]
pub struct Start {
    /// The labs, while they are listed.
    labs: Option<Vec<Result<Arc<Lab>>>>,
    /// The saved game of each lab, with whose they are.
    saved: Option<(Player, Vec<Option<Moves>>)>,
    textures: HashMap<String, Option<egui::TextureHandle>>,
}

impl Start {
    /// At the list of labs.
    pub fn at_labs() -> Self {
        let mut labs: Vec<_> = EntryKind::Labs
            .all_names()
            .iter()
            .map(|name| Lab::load(name).map(Arc::new))
            .collect();
        labs.sort_by_key(|lab| {
            lab.as_ref()
                .ok()
                .filter(|lab| lab.document.path.is_none())
                .map_or(u32::MAX, |lab| lab.number)
        });
        Self {
            labs: Some(labs),
            ..Self::default()
        }
    }

    /// A card with a picture, which the keyboard can reach too.
    fn card(
        &mut self,
        ui: &mut Ui,
        picture: &str,
        size: egui::Vec2,
        contents: impl FnOnce(&mut Ui),
    ) -> bool {
        let (area, response) = ui.allocate_exact_size(size, Sense::click());
        let (top, bottom) = area.split_top_bottom_at_y(area.top() + size.x * 0.5);
        let load = |name: &str| decoded(PICTURES.get_file(format!("{name}.png"))?.contents());
        let texture = self.textures.entry(picture.to_owned()).or_insert_with(|| {
            load(picture)
                .or_else(|| load("labs"))
                .map(|image| ui.ctx().load_texture(picture, image, Default::default()))
        });
        ui.painter().rect_filled(area, 8, theme::PANEL);
        texture.iter().for_each(|texture| {
            egui::Image::new(texture)
                .corner_radius(egui::CornerRadius {
                    nw: 8,
                    ne: 8,
                    sw: 0,
                    se: 0,
                })
                .paint_at(ui, top)
        });
        contents(
            &mut ui.new_child(
                egui::UiBuilder::new()
                    .max_rect(bottom.shrink2(vec2(10.0, 7.0)))
                    .layout(egui::Layout::top_down(egui::Align::Min)),
            ),
        );
        if response.hovered() || response.has_focus() {
            ui.painter()
                .rect_stroke(area, 8, (2.5_f32, theme::GOLD), egui::StrokeKind::Middle);
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        response
            .on_hover_cursor(egui::CursorIcon::PointingHand)
            .clicked()
    }
}

fn decoded(bytes: &[u8]) -> Option<egui::ColorImage> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut reader = decoder.read_info().ok()?;
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let frame = reader
        .next_frame(&mut pixels)
        .ok()
        .filter(|frame| frame.color_type == png::ColorType::Rgba)?;
    Some(egui::ColorImage::from_rgba_unmultiplied(
        [frame.width as usize, frame.height as usize],
        &pixels,
    ))
}

/// The number key that was pressed, from 0.
pub fn number_key(ui: &Ui, viewer: &Viewer) -> Option<usize> {
    let keys = [
        Key::Num1,
        Key::Num2,
        Key::Num3,
        Key::Num4,
        Key::Num5,
        Key::Num6,
        Key::Num7,
        Key::Num8,
        Key::Num9,
    ];
    keys.iter().position(|key| {
        !ui.ctx().text_edit_focused()
            && !viewer.dialog.is_open()
            && ui.input(|input| input.key_pressed(*key))
    })
}

/// Draws the screen.
pub fn draw(ui: &mut Ui, scene: &mut Scene, viewer: &mut Viewer, playback: &mut Playback) {
    if viewer.lab.take().is_some() {
        let start = viewer.start.take();
        files::open(crate::model::scenario::DEFAULT, viewer, playback);
        viewer.start = start;
    }
    let area = ui.max_rect();
    drop(if viewer.trees.is_some() {
        scene.show_trees(ui, area, viewer)
    } else {
        scene.show(ui, area, viewer, playback)
    });
    (viewer.selected, viewer.tab) = (None, None);
    let Some(mut start) = viewer.start.take() else {
        return;
    };
    ui.painter().rect_filled(
        area,
        0,
        Color32::from_black_alpha(if start.labs.is_some() { 215 } else { 165 }),
    );
    let page = egui::ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, |ui| {
            if start.labs.is_some() {
                choose_lab(ui, &mut start, viewer)
            } else {
                home(ui, &mut start, viewer)
            }
        });
    viewer.start = page.inner.then_some(start);
    overlay::notice(ui, area, egui::Align2::CENTER_BOTTOM, viewer);
}

/// Lays out cards of a width in centred rows.
fn rows(
    ui: &mut Ui,
    count: usize,
    (columns, width): (usize, f32),
    mut card: impl FnMut(&mut Ui, usize),
) {
    const GAP: f32 = 16.0;
    let columns = (((ui.available_width() - GAP) / (width + GAP)) as usize).clamp(1, columns);
    for first in (0..count).step_by(columns) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = GAP;
            ui.add_space(
                ((ui.available_width() - columns as f32 * (width + GAP) + GAP) / 2.0).max(0.0),
            );
            (first..count.min(first + columns)).for_each(|index| card(ui, index));
        });
        ui.add_space(GAP - 6.0);
    }
}

/// Returns whether the screen stays.
fn home(ui: &mut Ui, start: &mut Start, viewer: &mut Viewer) -> bool {
    let mut chosen = number_key(ui, viewer).or(ui
        .input(|input| input.key_pressed(Key::Escape))
        .then_some(0));
    ui.add_space((ui.available_height() / 2.0 - 230.0).max(8.0));
    ui.vertical_centered(|ui| {
        ui.label(RichText::new("Phytomer").size(56.0).color(Color32::WHITE));
        ui.label(
            RichText::new("A crop laboratory, where plants grow leaf by leaf")
                .size(20.0)
                .color(Color32::WHITE),
        );
    });
    ui.add_space(30.0);
    rows(ui, WAYS.len(), (3, 290.0), |ui, index| {
        let (picture, title, text) = WAYS[index];
        let words = |ui: &mut Ui| {
            ui.label(RichText::new(title).size(24.0).color(theme::GOLD));
            ui.label(text);
        };
        chosen = start
            .card(ui, picture, vec2(290.0, 240.0), words)
            .then_some(index)
            .or(chosen);
    });
    match chosen {
        Some(0) if !std::mem::replace(&mut viewer.settings.has_toured, true) => {
            viewer.tour = Some(0);
            settings::keep(viewer);
        }
        Some(1) => *start = Start::at_labs(),
        Some(2) => viewer.tab = Some(Tab::Record),
        _ => {}
    }
    !matches!(chosen, Some(0 | 2))
}

fn choose_lab(ui: &mut Ui, start: &mut Start, viewer: &mut Viewer) -> bool {
    let (mut chosen, mut goes_back) = (
        number_key(ui, viewer),
        viewer.has_keys && ui.input(|input| input.key_pressed(Key::Escape)),
    );
    ui.add_space((ui.available_height() / 2.0 - 330.0).max(8.0));
    rows(
        ui,
        1,
        (1, ui.available_width().min(1232.0) - 32.0),
        |ui, _| {
            ui.spacing_mut().item_spacing.x = 8.0;
            goes_back |= ui.button("⏴ Back").on_hover_text("Esc").clicked();
            ui.label(RichText::new("Labs  ").size(28.0).color(Color32::WHITE));
            ui.label("Your name");
            ui.add(
                egui::TextEdit::singleline(&mut viewer.settings.student)
                    .char_limit(60)
                    .desired_width(160.0)
                    .background_color(theme::RAISED),
            )
            .on_hover_text("It goes on your report, and keeps your progress apart from others'");
            ui.label("Class number");
            ui.add(egui::DragValue::new(&mut viewer.settings.class).speed(0.05))
                .on_hover_text(
                    "Your teacher gives it. Each number has its own weather and answers",
                );
            if ui
                .button("Open a lab file…")
                .on_hover_text("One that your teacher wrote (Ctrl+O)")
                .clicked()
            {
                viewer.dialog.open();
            }
        },
    );
    let (labs, who) = (
        start.labs.clone().unwrap_or_default(),
        (viewer.settings.student.clone(), viewer.settings.class),
    );
    let load = |lab: &Result<Arc<Lab>>| {
        Moves::parse(
            &Document::read(&Moves::new(&lab.as_ref().ok()?.name, who.1, &who.0).path()).ok()?,
        )
        .ok()
    };
    let saved = start
        .saved
        .take()
        .filter(|(known, _)| *known == who)
        .map_or_else(|| labs.iter().map(load).collect(), |(_, saved)| saved);
    rows(ui, labs.len(), (4, 288.0), |ui, index| {
        let words = |ui: &mut Ui| match &labs[index] {
            Ok(lab) => describe(ui, index, lab, saved[index].as_ref()),
            Err(problem) => drop(ui.add(
                egui::Label::new(RichText::new(problem.to_string()).color(theme::ALERT)).truncate(),
            )),
        };
        chosen = start
            .card(
                ui,
                labs[index].as_ref().map_or("", |lab| &lab.name),
                vec2(288.0, 268.0),
                words,
            )
            .then_some(index)
            .or(chosen);
    });
    start.saved = Some((who, saved));
    if goes_back {
        start.labs = None;
    }
    let begun = chosen
        .and_then(|index| labs.get(index))
        .map(|lab| labs::begin(lab.clone()?, viewer));
    begun.is_none_or(|begun| {
        begun
            .map_err(|problem| viewer.report(Err(problem)))
            .is_err()
    })
}

fn describe(ui: &mut Ui, index: usize, lab: &Lab, saved: Option<&Moves>) {
    ui.add(
        egui::Label::new(
            RichText::new(format!("{}  {}", index + 1, printable(&lab.title)))
                .size(18.0)
                .color(theme::GOLD),
        )
        .truncate(),
    );
    ui.label(lab.teaser.chars().take(110).collect::<String>());
    ui.with_layout(egui::Layout::bottom_up(egui::Align::Min), |ui| {
        ui.horizontal(|ui| {
            let score = saved.and_then(|moves| moves.score);
            theme::stars(ui, score.map_or(0, stars), 18.0);
            ui.weak(score.map_or(
                if saved.is_some() {
                    "begun".to_owned()
                } else {
                    format!("{} minutes", lab.minutes)
                },
                |score| format!("{score} of 100"),
            ));
        })
    });
}
