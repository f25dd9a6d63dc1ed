//! A program that is started from an icon has no terminal in which an error would stay.

use crate::input::Problem;

/// How the program was started.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Launch {
    FromTerminal,
    FromIcon,
}

impl Launch {
    /// On Windows, it also closes the console that Explorer opened for this program alone.
    pub fn detect() -> Self {
        match is_from_icon() {
            true => Self::FromIcon,
            false => Self::FromTerminal,
        }
    }

    /// Shows a message box, if nobody would see the standard error.
    pub fn show_failure(self, problem: &Problem) {
        if self == Self::FromIcon {
            message_box(&problem.to_string());
        }
    }
}

#[cfg(windows)]
fn is_from_icon() -> bool {
    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};
    let mut processes = [0; 2];
    // SAFETY: the list has the length that is passed, and `FreeConsole` takes no argument.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 && FreeConsole() != 0 }
}

/// The Finder leaves the starting of an app to process 1.
#[cfg(not(windows))]
fn is_from_icon() -> bool {
    cfg!(target_os = "macos") && std::os::unix::process::parent_id() == 1
}

#[cfg(any(windows, target_os = "macos"))]
fn message_box(text: &str) {
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title("Phytomer")
        .set_description(text)
        .show();
}

#[cfg(not(any(windows, target_os = "macos")))]
fn message_box(_: &str) {}
