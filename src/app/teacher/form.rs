//! A lab's words, minutes and points as boxes to fill in. Each box changes one value of the file.

use bevy_egui::egui::{self, Ui};
use serde::de::IgnoredAny;

use super::desk::box_margin;
use crate::app::widgets::{number_box, theme};
use crate::input::{Document, printable, quoted};

/// The texts that have a box: the name of each in the file, and its label.
const TEXTS: [(&str, &str); 13] = [
    ("title", "Title"),
    ("teaser", "Teaser"),
    ("goals", "Learning goal"),
    ("prior", "Known already"),
    ("discuss", "For discussion"),
    ("say", "What it says"),
    ("ask", "Question"),
    ("text", "Wrong option"),
    ("reply", "Reply to that option"),
    ("evidence", "Evidence"),
    ("hints", "Hint"),
    ("goal", "Goal"),
    ("then", "What it says when done"),
];

struct TextField {
    path: String,
    label: &'static str,
    /// As it is typed, without the file's indents.
    text: String,
}

/// The lab's own fields, or a step's.
struct Section {
    /// Its minutes or its points: the path, the label and the value.
    number: (String, &'static str, u32),
    texts: Vec<TextField>,
}

pub struct Form(Vec<Section>);

/// Whether the text at this path is the option that its choice teaches.
fn is_lesson(document: &Document, path: &str) -> bool {
    path.rsplit_once(".options[").is_some_and(|(choice, rest)| {
        let lesson: usize = document.value(&format!("{choice}.lesson")).unwrap_or(1);
        rest.starts_with(&format!("{}]", lesson.saturating_sub(1)))
    })
}

impl TextField {
    fn of(document: &Document, path: &str, text: &str) -> Option<Self> {
        let name = path.rsplit('.').next()?.split('[').next()?;
        let (_, label) = TEXTS.iter().find(|(known, _)| *known == name)?;
        let label = match name {
            "text" if is_lesson(document, path) => "The right option",
            _ => label,
        };
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        Some(Self {
            path: path.to_owned(),
            label,
            text: lines.join("\n"),
        })
    }
}

impl Form {
    /// `None` while the text is no RON, since its fields cannot then be told apart.
    pub fn of(document: &Document) -> Option<Self> {
        document.parse::<IgnoredAny>().ok()?;
        let strings = document.strings();
        let section = |path: String, label, holds: &dyn Fn(&str) -> bool| {
            let own = strings.iter().filter(|(path, _)| holds(path));
            let value = document.value(&path).unwrap_or(0);
            Section {
                number: (path, label, value),
                texts: (own.filter_map(|(path, text)| TextField::of(document, path, text)))
                    .collect(),
            }
        };
        let lab = section("minutes".to_owned(), "Minutes", &|path| !path.contains('.'));
        let steps = document.items("steps").into_iter().map(|step| {
            section(format!("{step}.points"), "Points", &|path| {
                path.starts_with(&step)
            })
        });
        Some(Self([lab].into_iter().chain(steps).collect()))
    }

    /// Returns whether the file was changed.
    pub fn show(&mut self, ui: &mut Ui, document: &mut Document) -> bool {
        let mut is_changed = false;
        for (number, section) in self.0.iter_mut().enumerate() {
            let title = section.texts.iter().find(|field| field.label == "Title");
            let title = match title.map_or("", |field| &field.text) {
                _ if number == 0 => "The lab".to_owned(),
                title => format!("{number}. {}", printable(title)),
            };
            egui::CollapsingHeader::new(egui::RichText::new(title).color(theme::GOLD))
                .id_salt(number)
                .default_open(number == 0)
                .show_unindented(ui, |ui| is_changed |= section.show(ui, document));
        }
        is_changed
    }
}

impl Section {
    fn show(&mut self, ui: &mut Ui, document: &mut Document) -> bool {
        let mut is_changed = false;
        for field in &mut self.texts {
            let label = ui.weak(field.label);
            let text_box = egui::TextEdit::multiline(&mut field.text)
                .id_salt(&field.path)
                .desired_rows(1)
                .margin(box_margin(ui))
                .desired_width(f32::INFINITY)
                .background_color(theme::RAISED);
            if ui.add(text_box).labelled_by(label.id).changed() {
                is_changed |= document.set(&field.path, &quoted(&field.text));
            }
        }
        let (path, label, value) = &mut self.number;
        ui.horizontal(|ui| {
            let label = ui.weak(*label);
            let number = number_box(value)
                .range(0..=999)
                .clamp_existing_to_range(false);
            if ui.add(number).labelled_by(label.id).changed() {
                is_changed |= document.set(path, &value.to_string());
            }
        });
        is_changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::EntryKind;
    use crate::lab::Lab;

    #[test]
    fn every_box_of_every_lab_takes_awkward_text_and_leaves_a_file_that_reads() {
        for name in EntryKind::Labs.names() {
            let mut document = EntryKind::Labs.get(name).unwrap();
            let Form(sections) = Form::of(&document).unwrap();
            for section in &sections {
                assert!(section.texts.len() >= 2, "{name}");
                for field in &section.texts {
                    let text = format!("\"{}\" \\ // 麦\n\n)", field.path);
                    assert!(document.set(&field.path, &quoted(&text)));
                }
                assert!(document.set(&section.number.0, "7"));
            }
            let lab: Lab = Lab::parse(document).unwrap();
            assert_eq!((lab.minutes, lab.steps.len() + 1), (7, sections.len()));
            assert!(lab.title.starts_with("\"title\" \\ // 麦"));
        }
    }

    #[test]
    fn the_lesson_is_labelled_as_the_right_option_and_a_formula_gets_no_box() {
        let text = r#"Lab(steps: [(why: [("Dry", "rain < 1")],
            task: Choose((lesson: 2, options: [(text: "A", when: "0"), (text: "B", when: "1")])))])"#;
        let Form(sections) = Form::of(&Document::from_text("lab", text)).unwrap();
        let boxes = sections[1].texts.iter().map(|own| (own.label, &*own.text));
        let expected = [("Wrong option", "A"), ("The right option", "B")];
        assert_eq!(boxes.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_text_that_is_no_ron_has_no_form() {
        assert!(Form::of(&Document::from_text("lab", "Lab(title: \"open")).is_none());
    }
}
