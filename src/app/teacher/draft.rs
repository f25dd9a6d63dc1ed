//! A lab that the teacher is changing: its text, its faults, and saving it to the library.

use std::sync::Arc;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::desk::{Desk, DeskPage};
use super::form::Form;
use super::job::DeskJob;
use crate::app::notice::Notice;
use crate::app::screen::Screen;
use crate::app::unsaved::Work;
use crate::input::{Document, EntryKind, Problem, Result, data_folder, storage, write_file};
use crate::lab::{ClassFaults, DeskCall, DeskReply, Lab, LabEvaluator};
use crate::library::{discard, free_name, free_path, slug};

/// A pause in the typing, after which the lab is played through for one class.
const PAUSE: Duration = Duration::from_secs(2);

/// The lab that is being changed, while one is.
#[derive(Resource)]
pub struct Editor {
    /// The name that it is saved under.
    pub name: String,
    pub document: Document,
    /// Its name and its text in the library.
    saved: Option<(String, String)>,
    /// Its fields, unless the text cannot be read at all.
    pub form: Option<Form>,
    /// What reading it finds wrong, which shows at once.
    pub fault: Option<Problem>,
    /// What playing the present text has found.
    pub played: Option<Result<ClassFaults>>,
    /// The play under way, and the text that it is of.
    pub playing: Option<(DeskJob, String)>,
    changed_at: Instant,
}

impl Editor {
    /// A lab that is not saved.
    pub fn new(name: &str, text: String) -> Self {
        let name = slug(name);
        let document = Document {
            path: Some(EntryKind::Labs.own_path(&name)),
            ..Document::from_text("the lab", text)
        };
        let mut editor = Self {
            form: Form::of(&document),
            name,
            document,
            saved: None,
            fault: None,
            played: None,
            playing: None,
            changed_at: Instant::now(),
        };
        editor.review();
        editor
    }

    pub fn copy_of(lab: &Lab) -> Self {
        let name = free_name(EntryKind::Labs, &format!("my-{}", lab.name));
        Self::new(&name, lab.document.text.body.clone())
    }

    pub fn of_saved(name: &str, text: String) -> Self {
        Self {
            name: name.to_owned(),
            saved: Some((name.to_owned(), text.clone())),
            ..Self::new(name, text)
        }
    }

    /// Work that an earlier window left unsaved. It may be a change to a lab of the library.
    pub fn recovered(name: &str, text: String) -> Self {
        let saved = EntryKind::Labs.own(name).map(|path| Document::read(&path));
        Self {
            saved: (saved.and_then(Result::ok)).map(|own| (own.stem(), own.text.body)),
            ..Self::new(name, text)
        }
    }

    pub fn is_unsaved(&self) -> bool {
        let saved = self.saved.as_ref();
        saved.is_none_or(|(name, text)| *name != self.name || *text != self.document.text.body)
    }

    /// Whether saving takes the place of a lab that students may have played.
    pub fn replaces_saved(&self) -> bool {
        let is_same =
            |(name, _): &(String, String)| *name == self.name || *name == slug(&self.name);
        self.saved.as_ref().is_some_and(is_same)
    }

    /// Checks the text, after a change.
    pub fn review(&mut self) {
        let lab = Lab::parse(self.document.clone());
        self.fault = (lab.and_then(|lab| LabEvaluator::new(Arc::new(lab), 1))).err();
        self.played = None;
        self.changed_at = Instant::now();
    }

    /// The fault that reading or playing has met.
    pub fn problem(&self) -> Option<&Problem> {
        let met = self
            .played
            .as_ref()
            .and_then(|played| played.as_ref().err());
        self.fault.as_ref().or(met)
    }

    /// Whether a check is under way, or about to be.
    pub fn is_checking(&self) -> bool {
        self.playing.is_some() || self.fault.is_none() && self.played.is_none()
    }

    /// Starts to play it for `count` classes from `first` on.
    pub fn play(&mut self, first: u64, count: u64) {
        let classes = (0..count).map(|offset| first.wrapping_add(offset));
        let call = DeskCall::Verify(self.document.clone(), classes.collect());
        self.playing = Some((DeskJob::start(call), self.document.text.body.clone()));
    }

    /// Takes a play's result, unless the text has changed since, and starts the next that is due.
    pub fn keep_checking(&mut self, class: u64) {
        let is_paused = self.changed_at.elapsed() > PAUSE;
        let Some((job, text)) = &mut self.playing else {
            if is_paused && self.is_checking() {
                self.play(class, 1);
            }
            return;
        };
        let is_current = *text == self.document.text.body;
        let played = match job.take_result() {
            _ if !is_current && is_paused => None,
            Some(DeskReply::Verified(faults)) => Some(Ok(faults)),
            Some(DeskReply::Refused(parts)) => Some(Err(Problem::from_parts(parts))),
            _ => return,
        };
        self.played = played.filter(|_| is_current);
        self.playing = None;
    }

    /// Saves it to the library, if it can be opened. What it replaces goes to the trash.
    pub fn save(&mut self) -> Result<Arc<Lab>> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let name = match &self.saved {
            Some((name, _)) if self.replaces_saved() => name.clone(),
            _ if free_name(EntryKind::Labs, &self.name) == slug(&self.name) => slug(&self.name),
            _ => {
                let cause = format!("the library has a lab called `{}`", slug(&self.name));
                return Err(Problem::new(cause, "give this one another name"));
            }
        };
        let path = EntryKind::Labs.own_path(&name);
        let text = &self.document.text.body;
        let before = storage().read(&path).ok();
        if before.as_deref() != Some(text.as_bytes()) {
            before.map(|_| discard(&path)).transpose()?;
            write_file(&path, text.as_bytes())?;
        }
        self.saved = Some((name.clone(), text.clone()));
        self.name = name;
        Lab::parse(Document::read(&path)?).map(Arc::new)
    }

    /// Writes changes that are given up into the trash.
    pub fn discard(&self) -> Result<()> {
        let name = slug(&self.name);
        let path = free_path(|number| data_folder().join(format!("trash/{number}-{name}.ron")));
        write_file(&path, self.document.text.body.as_bytes())
    }
}

/// Shows a lab in the editor, unless that holds unsaved changes to another.
pub fn edit(world: &mut World, editor: Editor) -> Result<()> {
    world.resource_mut::<Desk>().page = DeskPage::Editor;
    NextState::set_if_neq(&mut world.resource_mut(), Screen::Teacher);
    if let Some(open) = world
        .get_resource::<Editor>()
        .filter(|own| own.is_unsaved())
    {
        let cause = format!("`{}` is open, and not saved", open.name);
        return Err(Problem::new(cause, "save it or discard it first"));
    }
    world.resource_mut::<Notice>().clear();
    world.insert_resource(editor);
    Ok(())
}

pub fn unsaved_lab(editor: Option<Res<Editor>>) -> Vec<Work> {
    let unsaved = editor.filter(|editor| editor.is_unsaved());
    Vec::from_iter(unsaved.map(|editor| Work::Entry {
        kind: EntryKind::Labs,
        name: editor.name.clone(),
        text: editor.document.text.body.clone(),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_is_found_by_its_line_and_stops_a_save() {
        let mut editor = Editor::copy_of(&Lab::load("tree-architect").unwrap());
        assert!(editor.problem().is_none() && editor.is_unsaved());
        let text = &mut editor.document.text.body;
        let line = text.lines().position(|line| line.contains("minutes:"));
        *text = text.replacen("minutes:", "minuets:", 1);
        editor.review();
        let found = editor.problem().unwrap().line_in("the lab");
        assert_eq!(found, Some(line.unwrap() + 1));
        assert!(editor.save().is_err() && !editor.is_checking());
    }

    #[test]
    fn a_copy_cannot_take_the_name_of_a_built_in_lab() {
        let mut editor = Editor::copy_of(&Lab::load("tree-architect").unwrap());
        editor.name = "Seed rate".to_owned();
        let refusal = editor.save().err().unwrap();
        assert!(refusal.cause().contains("`seed-rate`"));
    }
}
