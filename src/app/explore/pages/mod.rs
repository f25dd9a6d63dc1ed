//! The pages of the right panel, in the order of their buttons.

mod automata;
mod charts;
mod grammar_editor;
mod inspector;
mod management;
mod organ_tree;
mod profiles;
mod recorder;
mod roots;
mod rules;
mod substructures;
mod tree_editor;

use bevy::prelude::*;
pub use recorder::{KEY as RECORD_KEY, OpenRecordPage};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        inspector::plugin,
        organ_tree::plugin,
        substructures::plugin,
        automata::plugin,
        tree_editor::plugin,
        rules::plugin,
        grammar_editor::plugin,
        management::plugin,
        roots::plugin,
        charts::plugin,
        recorder::plugin,
    ));
}
