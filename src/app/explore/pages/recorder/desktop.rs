//! Play and Show in folder, through the system's opener. A path is an argument, and no shell reads it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use bevy::prelude::*;
use bevy_egui::egui::Ui;

use super::reel::Reel;
use crate::app::notice::Notice;
use crate::app::widgets::theme;
use crate::input::{Problem, storage};

pub fn plugin(app: &mut App) {
    app.init_resource::<Openers>()
        .add_systems(Update, report_failures);
}

#[derive(Clone, Copy, PartialEq)]
enum Errand {
    Play,
    ShowInFolder,
}

/// The openers that have not ended yet. One may last as long as the player that it has started.
#[derive(Resource, Default)]
struct Openers(Vec<(std::io::Result<Child>, Errand, PathBuf)>);

pub fn buttons(ui: &mut Ui, made: &Path, commands: &mut Commands) {
    let can_play = storage().is_file(made);
    let help = "Open it in your video player";
    let errands = [
        (
            Errand::Play,
            can_play
                && ui
                    .add(theme::primary("▶ Play"))
                    .on_hover_text(help)
                    .clicked(),
        ),
        (
            Errand::ShowInFolder,
            ui.add(theme::primary("Show in folder").fill(theme::RAISED))
                .clicked(),
        ),
    ];
    for (errand, _) in errands.into_iter().filter(|(_, is_clicked)| *is_clicked) {
        // No opener takes an absolute path for an option.
        let path = storage().absolute(made);
        let (program, arguments) = opener(std::env::consts::OS, errand, &path);
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::null());
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        commands.queue(move |world: &mut World| {
            world
                .resource_mut::<Openers>()
                .0
                .push((child, errand, path))
        });
    }
}

/// A system's program for an errand, with its arguments.
fn opener(system: &str, errand: Errand, path: &Path) -> (&'static str, Vec<OsString>) {
    match (system, errand) {
        ("windows", Errand::Play) => ("explorer", vec![path.into()]),
        ("windows", Errand::ShowInFolder) => ("explorer", vec!["/select,".into(), path.into()]),
        ("macos", Errand::Play) => ("open", vec![path.into()]),
        ("macos", Errand::ShowInFolder) => ("open", vec!["-R".into(), path.into()]),
        (_, Errand::Play) => ("xdg-open", vec![path.into()]),
        (_, Errand::ShowInFolder) => ("xdg-open", vec![path.parent().unwrap_or(path).into()]),
    }
}

fn report_failures(
    mut openers: ResMut<Openers>,
    mut reel: ResMut<Reel>,
    mut notice: ResMut<Notice>,
) {
    openers.0.retain_mut(|(child, errand, path)| {
        let has_failed = match child.as_mut().map(Child::try_wait) {
            Ok(Ok(None)) => return true,
            // Windows' Explorer reports a failure even when it succeeds.
            Ok(Ok(Some(status))) => !status.success() && !cfg!(windows),
            _ => true,
        };
        if has_failed {
            let cause = match errand {
                Errand::Play => "no video player could be started",
                Errand::ShowInFolder => "no file manager could be started",
            };
            let mend = format!("open it yourself; it is {}", path.display());
            notice.report(Err(Problem::new(cause, mend)));
        }
        if has_failed && *errand == Errand::Play {
            reel.play_from_start();
        }
        false
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_awkward_path_reaches_each_opener_as_one_argument() {
        let path = Path::new("/home/a b/$(x); & 'y'.mp4");
        for system in ["linux", "macos", "windows"] {
            assert_eq!(opener(system, Errand::Play, path).1, [path.as_os_str()]);
        }
        assert_eq!(opener("linux", Errand::ShowInFolder, path).1, ["/home/a b"]);
        assert_eq!(
            opener("macos", Errand::ShowInFolder, path).1[1],
            path.as_os_str()
        );
    }
}
