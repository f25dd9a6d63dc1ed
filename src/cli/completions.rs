//! `phytomer completions`

use super::terminal::say;
use crate::input::Result;

/// Prints a script that completes the commands in a shell
#[derive(clap::Args)]
pub struct Completions {
    /// The shell
    #[arg(value_enum, ignore_case = true)]
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn execute(self, mut program: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "phytomer", &mut script);
        say(String::from_utf8_lossy(&script));
        Ok(())
    }
}
