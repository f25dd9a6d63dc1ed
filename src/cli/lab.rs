//! `phytomer lab`

use std::path::PathBuf;
use std::sync::Arc;

use super::{progress_bar, say};
use crate::export::{require_distinct, write_file};
use crate::input::tasks::in_parallel;
use crate::input::{Document, Problem, Result, printable};
use crate::lab::{
    Game, Lab as LabFile, LabEvaluator, Moves, report, solve, stars, verify, worksheet,
};

/// Opens a classroom lab, plays recorded moves, or writes its worksheet and key
#[derive(clap::Args)]
pub struct Lab {
    /// A lab of the library (see `phytomer list`), or the path of a lab file
    name: String,
    /// The class seed, which decides the weather and the numbers [default: that of the moves, the last one used, or 1]
    #[arg(long, value_name = "N", alias = "seed")]
    class: Option<u64>,
    /// Plays recorded moves with no window, and prints the score
    #[arg(long, value_name = "MOVES.ron")]
    play: Option<PathBuf>,
    /// Prints the score as JSON
    #[arg(long, requires = "play")]
    json: bool,
    /// Writes the report of those moves
    #[arg(long, value_name = "F.html", requires = "play")]
    report: Option<PathBuf>,
    /// Writes a worksheet to print
    #[arg(long, value_name = "F.html")]
    worksheet: Option<PathBuf>,
    /// Writes the answer key
    #[arg(long, value_name = "F.html")]
    key: Option<PathBuf>,
    /// Writes the moves of a careful student
    #[arg(long, value_name = "MOVES.ron")]
    solution: Option<PathBuf>,
    /// Checks, for so many class seeds from --class on, that the lab can be won and that its lessons hold
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1000))]
    verify: Option<u64>,
}

impl Lab {
    pub fn execute(self) -> Result<()> {
        let lab = Arc::new(LabFile::load(&self.name)?);
        let outputs = [&self.report, &self.worksheet, &self.key, &self.solution];
        outputs.into_iter().flatten().try_for_each(|out| {
            require_distinct(out, lab.document.path.iter().chain(&self.play))
        })?;
        if self.play.is_none() && self.verify.is_none() && outputs.iter().all(|out| out.is_none()) {
            #[cfg(feature = "viewer")]
            return crate::app::open(crate::app::Opening::Lab(lab, self.class), None);
            #[cfg(not(feature = "viewer"))]
            return Err(Problem::new(
                "this build has no window",
                "use --play, --worksheet or --key",
            ));
        }
        let document = self.play.as_deref().map(Document::read).transpose()?;
        let moves = document.as_ref().map(Moves::parse).transpose()?;
        let evaluator = Arc::new(LabEvaluator::new(
            lab,
            self.class
                .or(moves.as_ref().map(|moves| moves.class))
                .unwrap_or(1),
        )?);
        let write = |out: &Option<PathBuf>, text: &dyn Fn() -> Result<String>| {
            out.iter().try_for_each(|out| {
                write_file(out, text()?.as_bytes())
                    .map(|()| super::note(format_args!("Wrote {}", out.display())))
            })
        };
        write(&self.worksheet, &|| worksheet(evaluator.clone(), false))?;
        write(&self.key, &|| worksheet(evaluator.clone(), true))?;
        write(&self.solution, &|| {
            Ok(solve(evaluator.clone())?.moves.text())
        })?;
        if let Some((moves, document)) = moves.zip(document) {
            let game = Game::replay(evaluator.clone(), &moves, &document)?;
            #[cfg(feature = "viewer")]
            let picture = |stage: &_| {
                crate::lab::picture(&evaluator.lab, stage)
                    .inspect_err(|problem| {
                        super::warn(format_args!("a picture is left out: {}", problem.cause()))
                    })
                    .ok()
            };
            #[cfg(not(feature = "viewer"))]
            let picture = |_: &_| None;
            write(&self.report, &|| report(&game, picture))?;
            self.print(&game);
        }
        self.verify.map_or(Ok(()), |count| check(&evaluator, count))
    }

    fn print(&self, game: &Game) {
        let (score, is_finished) = (game.score(), game.is_finished());
        let stars = if is_finished { stars(score) } else { 0 };
        match self.json {
            true => say(format_args!(
                "{:#}",
                serde_json::json!({"score": score, "stars": stars, "finished": is_finished, "class": game.evaluator.class})
            )),
            false => say(format_args!(
                "{}: {score} of 100, {stars} of 3 stars",
                printable(&game.evaluator.lab.title)
            )),
        }
    }
}

fn check(first: &LabEvaluator, count: u64) -> Result<()> {
    let (bar, class) = (progress_bar(count), |index: usize| {
        first.class.wrapping_add(index as u64)
    });
    let results = in_parallel(count as usize, |index| {
        LabEvaluator::new(first.lab.clone(), class(index))
            .map(Arc::new)
            .and_then(verify)
            .inspect(|_| bar.inc(1))
    });
    bar.finish_and_clear();
    let mut failed = 0;
    for (index, result) in results.into_iter().enumerate() {
        let (score, faults) = result?;
        say(format_args!("class {}: best score {score}", class(index)));
        faults
            .iter()
            .for_each(|fault| say(format_args!("  {}", printable(fault))));
        failed += usize::from(!faults.is_empty());
    }
    match failed {
        0 => Ok(()),
        _ => Err(Problem::new(
            format_args!("the lab fails {failed} of {count} classes"),
            "change the steps that are named above",
        )
        .at(&first.lab.document.text.name)),
    }
}
