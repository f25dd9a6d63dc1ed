//! Going back, retrying, free play, the student's own data, and editions.

use std::sync::Arc;

use super::moves::Move;
use super::page::shown_order;
use super::*;
use crate::input::{Document, EntryKind};

const LAB: &str = r#"Lab(
    format: 1, title: "Leaves", teaser: "", minutes: 5, goals: [], origin: "2008-10-01",
    subject: Scenario(format: 1, name: "", weather: Climate("zhengzhou"), until: "2008-12-20",
        plots: [(name: "A", cultivar: "yumai-34", sowing: (date: "2008-10-01", plants_per_m2: 100, row_spacing_m: 0.2),
            size_m: (1, 1), sample_plants: 1, rooted_plants: 1, unlimited: [Water, Nitrogen])]),
    sets: [("plots[0].sowing.plants_per_m2", "{density}")],
    controls: [(name: "density", label: "Plants", range: (0, 400), step: 10, start: "100", handle: SeedBag)],
    steps: [
        (name: "count", title: "Count", say: "", look: Roots, at: "20", points: 20,
            predict: (ask: "How many leaves at the last count?", lesson: 2, evidence: "You counted on day {my_count.last_x}.", options: [
                (text: "Under five", when: "my_count.last_y < 5"),
                (text: "Five to ten", when: "my_count.last_y >= 5 && my_count.last_y <= 10"),
                (text: "Over ten", when: "my_count.last_y > 10"),
            ]),
            task: Measure((instrument: Tally, count: 2, vary: "day", over: ("15", "55"), against: [("Day", "day")]))),
        (title: "Recall", say: "", points: 40, then: "The lesson.",
            task: Number((ask: "On which day did you last count?", answer: "my_count.last_x", within: "0.5"))),
        (title: "Sow", say: "", round: Second, look: Field, at: "60", set_at: "0", controls: ["density"], tries: 1, points: 40,
            why: [("Too thin.", "density < 300"), ("Thick enough.", "1")],
            task: Reach((goal: "Sow 300.", value: "density", poor: "100", good: "300", search: {"density": ["300"]},
                standing: "{density} of 300", feats: [("Thicker than before", "density > 100")],
                provided: [("Leave some seed.", "density < 400")]))),
    ],
    free_play: [(title: "Sow freely", say: "", look: Field, controls: ["density"], tries: 2, task: Watch)],
)"#;

fn evaluator(class: u64) -> Arc<LabEvaluator> {
    let lab = Lab::parse(Document::from_text("lab", LAB)).unwrap();
    Arc::new(LabEvaluator::new(lab.into(), class).unwrap())
}

fn after(moves: impl IntoIterator<Item = Move>) -> Game {
    let mut game = Game::new(evaluator(1), "");
    for made in moves {
        game.play(made).unwrap();
    }
    game
}

fn sow(density: f64) -> Move {
    Move::Try([("density".to_owned(), density)].into())
}

fn answer(text: &str) -> Move {
    Move::Answer(text.to_owned())
}

#[test]
fn a_prediction_and_a_question_are_marked_by_the_student_s_own_readings() {
    let [early, later] = [10, 32].map(|day| Move::Measure(day, [0.0; 2]));
    let game = after([Move::Predict(1), early, later, Move::Next, answer("32")]);
    let prediction = game.page(0).unwrap().prediction.unwrap();
    assert_eq!(prediction.solution.as_deref(), Some("Under five"));
    assert_eq!(prediction.evidence, "You counted on day 32.");
    assert_eq!(game.score(), 60);

    let careful = solve(evaluator(1)).unwrap().page(0).unwrap();
    assert_eq!(
        careful.prediction.unwrap().solution.as_deref(),
        Some("Five to ten")
    );
}

#[test]
fn roots_are_not_on_show_until_the_prediction_is_made() {
    let look = |game: Game| format!("{:?}", game.page(0).unwrap().stage.unwrap().look);
    assert_eq!(
        [look(after([])), look(after([Move::Predict(1)]))],
        ["Plant", "Roots"]
    );
}

#[test]
fn a_skipped_question_keeps_its_secret_and_can_be_gone_back_to() {
    let mut game = after([Move::Next, Move::Next, Move::Next]);
    let skipped = game.page(1).unwrap();
    assert!(skipped.then.is_empty() && skipped.question.unwrap().solution.is_none());
    assert!(game.play(Move::Back(4)).is_err() && game.play(Move::Back(0)).is_err());
    for made in [Move::Back(2), answer("55"), Move::Next] {
        game.play(made).unwrap();
    }
    assert_eq!(
        (game.step(), game.moves.score, game.moves.steps_left()),
        (3, Some(40), 3)
    );
}

#[test]
fn a_retry_keeps_its_points_and_wins_back_half_of_the_rest() {
    let mut game = after([Move::Next, Move::Next]);
    assert!(game.play(Move::Retry).is_err());
    let mut scores = Vec::new();
    for made in [sow(200.0), Move::Retry, sow(110.0), Move::Retry, sow(300.0)] {
        game.play(made).unwrap();
        scores.push(game.score());
    }
    assert_eq!(scores, [20, 20, 20, 20, 30]);
    assert!(game.page(2).unwrap().is_won);
}

#[test]
fn a_question_whose_answer_was_shown_earns_nothing_by_a_retry() {
    let game = after([
        Move::Next,
        answer("1"),
        answer("2"),
        Move::Retry,
        answer("55"),
    ]);
    assert!(game.page(1).unwrap().is_won && game.score() == 0);
}

#[test]
fn a_try_ends_with_how_it_stands_and_why() {
    let result = |density| {
        after([Move::Next, Move::Next, sow(density)])
            .page(2)
            .unwrap()
            .result
            .unwrap()
    };
    let thin = result(200.0);
    assert_eq!(
        [&*thin.standing, &thin.why, &thin.feats[0]],
        ["200 of 300", "Too thin.", "Thicker than before"]
    );
    let wasteful = result(400.0);
    assert_eq!(
        (&*wasteful.unmet[0], wasteful.share),
        ("Leave some seed.", 0.0)
    );
}

#[test]
fn a_fault_in_a_text_that_only_some_tries_show_is_named_at_once() {
    let broken = LAB.replace("Thicker than before", "By {densty}");
    let problem = Lab::parse(Document::from_text("lab", broken))
        .err()
        .unwrap();
    assert!(
        problem.to_string().contains("did you mean `density`"),
        "{problem}"
    );
}

#[test]
fn free_play_never_runs_out_of_tries_and_changes_no_score() {
    let mut game = solve(evaluator(1)).unwrap();
    let stored = game.stored();
    for density in [50.0, 60.0, 70.0, 80.0] {
        game.play_freely(0, &sow(density)).unwrap();
    }
    assert!(
        game.play_freely(0, &sow(0.0)).is_err(),
        "no seed grows no crop"
    );
    let page = game.page(3).unwrap();
    assert_eq!((page.trial.values["density"], page.tries_left), (80.0, 1));
    assert_eq!(game.stored(), stored);
}

#[test]
fn from_class_to_class_the_right_option_takes_each_place_in_turn() {
    let place = |class| {
        let evaluator = evaluator(class);
        let order = shown_order(&evaluator, evaluator.lab.steps[0].predict.as_ref().unwrap());
        order.iter().position(|index| *index == 1).unwrap()
    };
    let mut places = [7, 8, 9].map(place);
    places.sort_unstable();
    assert_eq!(places, [0, 1, 2]);
}

#[test]
fn the_check_counts_what_guessing_would_get() {
    let guesses = verify(evaluator(1)).unwrap().guesses;
    assert_eq!(
        (
            guesses.choices,
            guesses.longest,
            guesses.shortest,
            guesses.first_in_file
        ),
        (1, 1, 0, 0)
    );
}

#[test]
fn moves_find_their_own_edition_of_a_built_in_lab_but_not_of_a_user_s() {
    let latest = Arc::new(Lab::load("seed-rate").unwrap());
    let mut stored = Moves::new("seed-rate", 1, "");
    let first = latest.in_edition(stored.edition).unwrap();
    assert_eq!(
        (latest.edition, first.edition, &*first.name),
        (2, 1, "seed-rate")
    );
    let text = EntryKind::Labs.get("seed-rate").unwrap().text.body;
    let copy = Arc::new(Lab::parse(Document::from_text("seed-rate", text)).unwrap());
    assert_eq!(copy.in_edition(stored.edition).unwrap().edition, 2);
    stored.edition = Some(2);
    assert_eq!(latest.in_edition(stored.edition).unwrap().edition, 2);
}
