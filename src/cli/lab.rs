//! `phytomer lab`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::tasks::block_on;

use super::terminal::{note, progress_bar, say, warn};
use crate::input::tasks::in_parallel;
use crate::input::{Document, Problem, Result, printable, require_distinct, write_file};
use crate::lab::{
    self, Game, LabEvaluator, LabScene, Moves, is_hand_in, lesson_plan, report, require_no_save,
    solve, verify, worksheet,
};

/// Opens a classroom lab, plays recorded moves, or writes its lesson plan, worksheet and key
#[derive(clap::Args)]
pub struct LabCommand {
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
    /// Writes a lesson plan of one page
    #[arg(long, value_name = "F.html")]
    plan: Option<PathBuf>,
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

impl LabCommand {
    pub fn execute(self) -> Result<()> {
        let outputs = [
            &self.report,
            &self.plan,
            &self.worksheet,
            &self.key,
            &self.solution,
        ];
        let opens_window =
            self.play.is_none() && self.verify.is_none() && outputs.iter().all(|out| out.is_none());
        let lab = match lab::Lab::load(&self.name) {
            Ok(lab) => Arc::new(lab),
            Err(_) if is_hand_in(Path::new(&self.name)) => {
                return mark(self.name.into(), opens_window);
            }
            Err(problem) => return require_no_save(Path::new(&self.name)).and(Err(problem)),
        };
        for out in outputs.into_iter().flatten() {
            require_distinct(out, lab.document.path.iter().chain(&self.play))?;
        }
        if opens_window {
            #[cfg(feature = "viewer")]
            return crate::app::desktop::open(crate::app::Opening::Lab(lab, self.class), None);
            #[cfg(not(feature = "viewer"))]
            return Err(Problem::new(
                "this build has no window",
                "use --play, --worksheet or --key",
            ));
        }
        let played = self.play.as_deref().map(Moves::read).transpose()?;
        let class = self.class.or(played.as_ref().map(|(moves, _)| moves.class));
        let evaluator = Arc::new(LabEvaluator::new(lab, class.unwrap_or(1))?);
        write(&self.plan, || lesson_plan(evaluator.clone()))?;
        write(&self.worksheet, || worksheet(evaluator.clone(), false))?;
        write(&self.key, || worksheet(evaluator.clone(), true))?;
        write(&self.solution, || {
            Ok(solve(evaluator.clone())?.moves.text())
        })?;
        if let Some((moves, document)) = played {
            let game = replay(&evaluator, &moves, &document)?;
            write(&self.report, || {
                block_on(report(&game, |scene| picture(&game.evaluator.lab, scene)))
            })?;
            self.print(&game);
        }
        self.verify.map_or(Ok(()), |count| check(&evaluator, count))
    }

    fn print(&self, game: &Game) {
        if game.is_from_earlier_release() {
            warn(
                "this save is from an earlier release of the model or the lab, and keeps the score that it had",
            );
        }
        let score = game.score();
        let stars = game.stars();
        if self.json {
            let figures = serde_json::json!({
                "score": score,
                "stars": stars,
                "finished": game.is_finished(),
                "class": game.evaluator.class,
                "earlier_release": game.is_from_earlier_release(),
            });
            say(format_args!("{figures:#}"));
        } else {
            let title = printable(&game.evaluator.lab.title);
            say(format_args!("{title}: {score} of 100, {stars} of 3 stars"));
        }
    }
}

/// Reports that were given in place of a lab go to the teacher's desk.
fn mark(reports: PathBuf, opens_window: bool) -> Result<()> {
    if opens_window {
        #[cfg(feature = "viewer")]
        return crate::app::desktop::open(crate::app::Opening::Desk(vec![reports]), None);
    }
    let mend = "name the lab itself, or mark reports with `phytomer gradebook`";
    Err(
        Problem::new("this is a report, a web page or a folder, and no lab", mend)
            .at(reports.display()),
    )
}

/// Plays moves on the edition of the lab that they were made for. Those that name none are the
/// first edition's, unless they fit only today's.
fn replay(latest: &Arc<LabEvaluator>, moves: &Moves, document: &Document) -> Result<Game> {
    let on_latest = || Game::from_file(latest.clone(), moves, document);
    let lab = latest.lab.in_edition(moves.edition)?;
    if lab.edition == latest.lab.edition {
        return on_latest();
    }
    let edition = lab.edition;
    let earlier = Arc::new(LabEvaluator::new(lab, latest.class)?);
    Game::from_file(earlier, moves, document)
        .inspect(|_| {
            note(format_args!(
                "These moves are played on edition {edition} of the lab."
            ))
        })
        .or_else(|problem| on_latest().map_err(|_| problem))
}

/// Writes a file, if its flag was given.
fn write(out: &Option<PathBuf>, text: impl FnOnce() -> Result<String>) -> Result<()> {
    if let Some(out) = out {
        write_file(out, text()?.as_bytes())?;
        note(format_args!("Wrote {}", out.display()));
    }
    Ok(())
}

#[cfg(feature = "viewer")]
async fn picture(lab: &lab::Lab, scene: LabScene) -> Option<Vec<u8>> {
    let left_out =
        |problem: &Problem| warn(format_args!("a picture is left out: {}", problem.cause()));
    lab::picture(lab, &scene).await.inspect_err(left_out).ok()
}

#[cfg(not(feature = "viewer"))]
async fn picture(_: &lab::Lab, _: LabScene) -> Option<Vec<u8>> {
    None
}

/// `--verify`, for `count` classes from that of `first` on.
fn check(first: &LabEvaluator, count: u64) -> Result<()> {
    let bar = progress_bar(count);
    let class = |index: usize| first.class.wrapping_add(index as u64);
    let results = in_parallel(count as usize, |index| {
        LabEvaluator::new(first.lab.clone(), class(index))
            .map(Arc::new)
            .and_then(verify)
            .inspect(|_| bar.inc(1))
    });
    bar.finish_and_clear();
    let mut failed = 0;
    let mut minutes = 0.0;
    let mut guesses = lab::Guesses::default();
    for (index, result) in results.into_iter().enumerate() {
        let verdict = result?;
        let (score, faults) = (verdict.score, verdict.faults);
        minutes += verdict.minutes / count as f64;
        guesses = guesses + verdict.guesses;
        say(format_args!("class {}: best score {score}", class(index)));
        for fault in &faults {
            say(format_args!("  {}", printable(fault)));
        }
        failed += usize::from(!faults.is_empty());
    }
    let lab = &first.lab;
    let hands_on = lab.steps.iter().filter(|step| lab.is_hands_on(step));
    note(format_args!(
        "Steps done in the scene: {} of {}",
        hands_on.count(),
        lab.steps.len()
    ));
    note(format_args!(
        "Minutes: about {minutes:.0}, and the lab says {}",
        lab.minutes
    ));
    note(format_args!("Choices got right by guessing: {guesses}"));
    match failed {
        0 => Ok(()),
        _ => Err(Problem::new(
            format_args!("the lab fails {failed} of {count} classes"),
            "change the steps that are named above",
        )
        .at(&first.lab.document.text.name)),
    }
}
