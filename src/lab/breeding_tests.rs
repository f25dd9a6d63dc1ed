//! Inheritance, crosses as moves, and what careless breeding earns.

use std::sync::Arc;

use super::moves::Move;
use super::*;
use crate::input::{Document, Result};

/// Its goal is a control, so that nothing has to be grown.
const LAB: &str = r#"Lab(
    format: 1, title: "Straw", teaser: "", minutes: 5, goals: [], origin: "2008-10-01",
    subject: Scenario(format: 1, name: "", weather: Climate("zhengzhou"), until: "2008-10-20",
        plots: [(name: "A", cultivar: "yumai-34", sowing: (date: "2008-10-01", plants_per_m2: 100, row_spacing_m: 0.2),
            size_m: (1, 1), sample_plants: 1, rooted_plants: 0)]),
    sets: [("plots[0].traits", "(stem_length_scale: {stem})")],
    controls: [(name: "stem", label: "Straw", range: (0.4, 1.8), step: 0.01, start: "1.5")],
    figures: [(name: "straw", label: "Straw", decimals: 2, is: "stem")],
    runs: {"old": (label: "Old"), "ideal": (set: {"stem": "0.8"}),
        "a": (label: "A", set: {"stem": "1.2"}), "b": (label: "B", set: {"stem": "1.2"}),
        "c": (label: "C", set: {"stem": "1.4"}), "d": (label: "D", set: {"stem": "1.6"})},
    steps: [(title: "Breed", say: "", round: Second, look: Field, beside: ["old"], tries: 4, points: 10, show: ["straw"],
        breeding: (traits: {"stem": 0.1}, founders: ["a", "b", "c", "d"]),
        task: Reach((goal: "Short.", value: "-stem", poor: "-1.2", good: "-0.95", best: "ideal")))],
)"#;

fn game_of(text: &str, class: u64) -> Result<Game> {
    let lab = Lab::parse(Document::from_text("lab", text))?;
    let evaluator = LabEvaluator::new(lab.into(), class)?;
    Ok(Game::new(Arc::new(evaluator), ""))
}

/// The number and the straw of each plot that stands, from the shortest.
fn by_straw(game: &Game, step: usize) -> Vec<(usize, f64)> {
    let page = game.page(step).unwrap();
    let plots = page.nursery.unwrap().plots.into_iter();
    let mut straws: Vec<_> = (plots.zip(page.stage.unwrap().trials))
        .map(|(plot, (_, line))| (plot.number, line.values["stem"]))
        .collect();
    straws.sort_by(|a, b| a.1.total_cmp(&b.1));
    straws
}

#[test]
fn offspring_scatter_about_their_parents_mean_and_go_beyond_both() {
    let mut families = Vec::new();
    for class in 1..=10 {
        let mut game = game_of(LAB, class).unwrap();
        let founders = by_straw(&game, 0);
        game.play(Move::Cross(founders[0].0, founders[1].0))
            .unwrap();
        let mut family = by_straw(&game, 0);
        assert_eq!(family.pop(), Some((5, 1.5)), "the old kind is sown again");
        let mean = family.iter().map(|(_, straw)| straw).sum::<f64>() / 4.0;
        assert!((mean - 1.2).abs() < 0.03, "{family:?}");
        assert!(family[0].1 < 1.12 && family[3].1 > 1.28, "{family:?}");
        assert!(!families.contains(&family));
        families.push(family);
    }
}

#[test]
fn a_cross_is_the_same_whichever_parent_comes_first_and_survives_a_save() {
    let [mut game, mut other] = [3, 3].map(|class| game_of(LAB, class).unwrap());
    game.play(Move::Cross(1, 4)).unwrap();
    other.play(Move::Cross(4, 1)).unwrap();
    assert_eq!(by_straw(&game, 0), by_straw(&other, 0));
    let document = Document::from_text("save", game.stored().text());
    let mut stored = Moves::parse(&document).unwrap();
    let replayed = Game::replay(game.evaluator.clone(), &stored, &document).unwrap();
    assert_eq!(by_straw(&replayed, 0), by_straw(&game, 0));
    stored.progress.as_mut().unwrap().is_carried_over = true;
    let carried = Game::carry_over(game.evaluator.clone(), &stored);
    assert_eq!(by_straw(&carried, 0), by_straw(&game, 0));
}

#[test]
fn a_bad_cross_is_refused_and_costs_no_generation() {
    let mut game = game_of(LAB, 1).unwrap();
    let sowing = Move::Try(Default::default());
    for bad in [
        Move::Cross(2, 2),
        Move::Cross(0, 1),
        Move::Cross(1, 6),
        sowing,
    ] {
        assert!(game.play(bad).is_err());
    }
    for _ in 0..4 {
        game.play(Move::Cross(1, 5)).unwrap();
    }
    let refusal = game.play(Move::Cross(1, 5)).unwrap_err();
    assert!(refusal.cause().contains("no generation left"));
}

#[test]
fn a_careful_breeder_wins_and_their_line_ends_beside_the_old_kind() {
    for class in 1..=5 {
        let game = solve(game_of(LAB, class).unwrap().evaluator).unwrap();
        assert_eq!(game.score(), 100);
        let plots = game.page(0).unwrap().nursery.unwrap().plots;
        let best = plots.iter().position(|plot| plot.is_best).unwrap();
        assert!(plots[best + 1].is_check);
    }
}

#[test]
fn a_faulty_nursery_is_named_by_its_line() {
    for (sound, faulty, cause) in [
        (r#"{"stem": 0.1}"#, r#"{"stems": 0.1}"#, "no control"),
        (r#"{"stem": 0.1}"#, r#"{"stem": 0}"#, "traits"),
        (r#"["a", "b", "c", "d"]"#, r#"["a"]"#, "founders"),
        (r#""c", "d"]"#, r#""c", "e"]"#, "no run"),
        (r#", best: "ideal""#, "", "`best`"),
    ] {
        let problem = game_of(&LAB.replace(sound, faulty), 1).err().unwrap();
        let said = problem.to_string();
        assert!(said.contains(cause) && said.contains("line 13"), "{said}");
    }
}

#[test]
fn wheat_bred_from_the_tallest_or_blindly_earns_little() {
    let lab = Arc::new(Lab::load("breed-a-wheat").unwrap());
    let share = |class: u64, pick: fn(&[(usize, f64)]) -> Move| {
        let evaluator = LabEvaluator::new(lab.clone(), class).unwrap();
        let mut game = Game::new(Arc::new(evaluator), "");
        game.play(Move::Next).unwrap();
        game.play(Move::Predict(1)).unwrap();
        while !game.page(1).unwrap().is_done {
            game.play(pick(&by_straw(&game, 1))).unwrap();
        }
        game.page(1).unwrap().share
    };
    assert!(share(1, |plots| Move::Cross(plots[4].0, plots[5].0)) < 0.2);
    let blind: f64 = (1..=3)
        .map(|class| share(class, |_| Move::Cross(1, 2)))
        .sum();
    assert!(blind / 3.0 < 0.5, "{blind}");
}

#[test]
fn a_later_step_sows_the_line_that_the_student_bred() {
    let own = r#"runs: {"own": (set: {"stem": "my_bred.stem"}), "#;
    let later = r#"best: "ideal"))),
        (title: "Sow", say: "", round: Second, look: Field, from: "own", tries: 1, task: Watch)],"#;
    let text = (LAB.replace("runs: {", own))
        .replace(r#"(title: "Breed""#, r#"(name: "bred", title: "Breed""#)
        .replace(r#"best: "ideal")))],"#, later);
    let mut game = game_of(&text, 1).unwrap();
    game.play(Move::Cross(1, 2)).unwrap();
    let shortest = by_straw(&game, 0)[0].1;
    game.play(Move::Next).unwrap();
    assert_eq!(game.page(1).unwrap().trial.values["stem"], shortest);
}
