//! The rules of play, on the lab that grows fastest.

use std::sync::Arc;

use proptest::prelude::*;

use super::moves::Move;
use super::notebook::{CurveShape, FittedCurve};
use super::*;
use crate::input::{Document, EntryKind, Result, Text};
use crate::testing::{damage, seeded};

fn source() -> String {
    EntryKind::lab_edition("tree-architect", 1)
        .unwrap()
        .text
        .body
}

fn evaluator(text: &str, class: u64) -> Result<Arc<LabEvaluator>> {
    LabEvaluator::new(
        Arc::new(Lab::parse(Document::from_text("lab", text))?),
        class,
    )
    .map(Arc::new)
}

fn metamers(evaluator: &LabEvaluator) -> f64 {
    evaluator
        .value(
            "simple.metamers",
            evaluator.start(None, 0).unwrap().with(&[]),
        )
        .unwrap()
}

#[test]
fn a_second_answer_earns_half_and_a_slip_costs_nothing() {
    let mut game = Game::new(evaluator(&source(), 1).unwrap(), "");
    assert!(game.play(Move::Answer("many".into())).is_err() && game.play(Move::Choose(1)).is_err());
    game.play(Move::Answer("3".into())).unwrap();
    game.play(Move::Answer(format!(
        " {},0 metamers",
        metamers(&game.evaluator)
    )))
    .unwrap();
    assert_eq!((game.score(), game.moves.moves.len()), (10, 2));
}

#[test]
fn an_experiment_waits_for_its_prediction_and_keeps_to_its_budget() {
    let mut game = Game::new(evaluator(&source(), 1).unwrap(), "");
    let buds = |count: f64| {
        Move::Try(
            ["whorl", "twigs", "spurs"]
                .map(|name| (name.to_owned(), count))
                .into(),
        )
    };
    game.play(Move::Next).unwrap();
    game.play(Move::Next).unwrap();
    let mut refusal = |own| {
        game.play(own)
            .err()
            .map(|problem| problem.cause().to_owned())
            .unwrap_or_default()
    };
    assert!(refusal(buds(1.0)).contains("prediction") && refusal(Move::Predict(2)).is_empty());
    assert!(
        refusal(buds(6.0)).contains("budget")
            && refusal(buds(1.0)).is_empty()
            && refusal(buds(1.0)).contains("already")
    );
    assert!(refusal(Move::Try([("leader".to_owned(), 30.0)].into())).contains("no such control"));
    assert_eq!(game.page(2).unwrap().tries.names, ["The order", "Try 1"]);
}

#[test]
fn one_class_s_answers_do_not_serve_another() {
    let [own, other] = [1, 4].map(|class| evaluator(&source(), class).unwrap());
    assert_ne!(metamers(&own), metamers(&other));
    let moves = solve(own).unwrap().moves;
    let mut copied = Game::new(other, "");
    for made in moves.moves {
        let _ = copied.play(made);
    }
    assert!(moves.score == Some(100) && copied.score() < 90);
}

#[test]
fn a_broken_lab_is_named_by_its_line() {
    for (sound, broken, words) in [
        (
            "answer: \"simple.metamers\"",
            "answer: \"simple.metamer\"",
            "did you mean `metamers`",
        ),
        (
            "answer: \"simple.metamers\"",
            "answer: \"(1 +\"",
            "should come here",
        ),
        ("({angle}, {angle})", "({angle}, {angle)", "not closed"),
        ("{tier} buds", "{tier buds", "not closed"),
        (
            "controls: [\"leader\"",
            "controls: [\"leder\"",
            "did you mean `leader`",
        ),
        (
            "({angle}, {angle})",
            "({angle}, {9 * angle})",
            "out of range",
        ),
        ("ages[1].cycles", "ages[9].cycles", "no `ages[9].cycles`"),
        ("tries: 6", "tries: 0", "out of range"),
        ("minutes: 20", "minute: 20", "did you mean `minutes`"),
        ("cycles: 8,\n", "cycles: 9999,\n", "out of range"),
        (
            "is: \"whorl + twigs + spurs\"",
            "is: \"rule_cost + 1\"",
            "depends on itself",
        ),
    ] {
        let line = source()[..source().find(sound).unwrap()]
            .matches('\n')
            .count()
            + 1;
        let message = evaluator(&source().replacen(sound, broken, 1), 1)
            .and_then(solve)
            .map(drop)
            .unwrap_err()
            .to_string();
        assert!(
            message.contains(&format!("lab, line {line}:")) && message.contains(words),
            "{broken}: {message}"
        );
    }
}

#[test]
fn a_lesson_that_is_false_fails_the_check() {
    let wrong = source().replace(
        "shady.metamers > wide.metamers",
        "shady.metamers < wide.metamers",
    );
    let verdict = verify(evaluator(&source(), 1).unwrap()).unwrap();
    assert_eq!((verdict.score, verdict.faults), (100, Vec::new()));
    assert!(verify(evaluator(&wrong, 1).unwrap()).unwrap().faults[0].contains("is false"));
}

#[test]
fn the_notebook_finds_a_line_and_a_decay() {
    let points = |y: fn(f64) -> f64| [0.0, 1.0, 2.5, 6.0].map(|x| [x, y(x)]);
    assert_eq!(
        FittedCurve::new(CurveShape::Line, &points(|x| 0.5 * x - 2.0))
            .unwrap()
            .equation(),
        "y = 0.5 x - 2"
    );
    assert_eq!(
        FittedCurve::new(CurveShape::Decay, &points(|x| 90.0 * (-0.6 * x).exp()))
            .unwrap()
            .equation(),
        "y = 90 exp(-0.6 x)"
    );
    assert_eq!(
        FittedCurve::new(CurveShape::Line, &[[0.1, 1.0], [0.1, 2.0], [0.1, 3.0]]),
        None
    );
}

#[cfg(feature = "viewer")]
#[test]
fn the_glossary_marks_whole_words_and_their_plurals() {
    let glossary = Glossary::of(&Lab::load("seed-rate").unwrap());
    let pieces = glossary.mark("Ears appear early at tillering; 小麦 has a leaf area index.");
    assert_eq!(
        pieces
            .iter()
            .filter(|(_, meaning)| meaning.is_some())
            .map(|(word, _)| *word)
            .collect::<Vec<_>>(),
        ["Ears", "tillering", "leaf area index"]
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_lab_is_refused_or_plays(bytes in damage(&source())) {
        let played = Text::decode("lab".into(), &bytes).and_then(|text| evaluator(&text.body, 1)).and_then(|evaluator| worksheet(evaluator, false));
        prop_assert!(played.map_or_else(|problem| problem.to_string().starts_with("lab"), |page| page.ends_with("</html>\n")));
    }
}
