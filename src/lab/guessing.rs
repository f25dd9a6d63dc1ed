//! How well a student does who chooses options by their look, and not by their sense.

use super::file::Task;
use super::game::Game;
use super::page::ShownQuestion;
use crate::input::Result;

/// How many of a lab's choices each way of guessing gets right. Predictions count too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Guesses {
    pub choices: usize,
    /// What choosing at random would get, on average.
    pub chance: f64,
    /// A tie for the longest counts in full.
    pub longest: usize,
    pub shortest: usize,
    pub first_shown: usize,
    /// As by moves that always name option 1.
    pub first_in_file: usize,
}

impl Guesses {
    /// Adds the choices of a careful student's game.
    pub fn add_game(&mut self, solved: &Game) -> Result<()> {
        for step in &solved.evaluator.lab.steps {
            let page = solved.page(step.index)?;
            if let (Some(choice), Some(shown)) = (&step.predict, &page.prediction) {
                self.count(shown, choice.lesson as usize);
            }
            if let (Task::Choose(choice), Some(shown)) = (&step.task, &page.question) {
                self.count(shown, choice.lesson as usize);
            }
        }
        Ok(())
    }

    /// `right` is the number of the right option.
    fn count(&mut self, shown: &ShownQuestion, right: usize) {
        let length = |(_, text): &(usize, String)| text.chars().count();
        let lengths = shown.options.iter().map(length);
        let own = shown
            .options
            .iter()
            .find(|(number, _)| *number == right)
            .map(length);
        self.choices += 1;
        self.chance += 1.0 / shown.options.len() as f64;
        self.longest += usize::from(own == lengths.clone().max());
        self.shortest += usize::from(own == lengths.min());
        self.first_shown += usize::from(shown.options[0].0 == right);
        self.first_in_file += usize::from(right == 1);
    }
}

impl std::ops::Add for Guesses {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            choices: self.choices + other.choices,
            chance: self.chance + other.chance,
            longest: self.longest + other.longest,
            shortest: self.shortest + other.shortest,
            first_shown: self.first_shown + other.first_shown,
            first_in_file: self.first_in_file + other.first_in_file,
        }
    }
}

impl std::fmt::Display for Guesses {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let percent = |right: f64| 100.0 * right / self.choices.max(1) as f64;
        let [longest, shortest, first, in_file] = [
            self.longest,
            self.shortest,
            self.first_shown,
            self.first_in_file,
        ]
        .map(|right| percent(right as f64));
        write!(
            out,
            "chance {:.0}%, the longest {longest:.0}%, the shortest {shortest:.0}%, \
             the first shown {first:.0}%, the first in the file {in_file:.0}%",
            percent(self.chance)
        )
    }
}
