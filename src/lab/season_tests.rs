//! Farming seasons: other subjects, runs that play by rule, the news and the receipt.

use std::sync::Arc;

use super::moves::Move;
use super::*;
use crate::input::{Document, Result};

const LAB: &str = r#"Lab(
    format: 1, title: "Farm", teaser: "", minutes: 5, goals: [], origin: "2006-06-01",
    subject: Scenario(format: 1, name: "", weather: Climate("zhengzhou"), until: "2006-06-10",
        plots: [(name: "A", cultivar: "yumai-34", sowing: (date: "2006-06-01", plants_per_m2: 100, row_spacing_m: 0.2),
            size_m: (1, 1), sample_plants: 1, rooted_plants: 0)]),
    other_subjects: [(when: "farm == 1",
        subject: Scenario(format: 1, name: "", weather: Climate("nanjing"), soil: Named("sand"), until: "2006-07-20",
            plots: [(name: "A", cultivar: "kemian-1", sowing: (date: "2006-06-01", plants_per_m2: 6, row_spacing_m: 0.8),
                size_m: (1, 1), sample_plants: 1, rooted_plants: 0)]))],
    controls: [
        (name: "farm", label: "Farm", range: (0, 1), step: 1, start: "0"),
        (name: "water", label: "Water", range: (0, 100), step: 20, start: "0", handle: WateringCan,
            event: "Irrigation(date: {day day}, mm: {water})"),
    ],
    figures: [(name: "irrigation_mm", label: "Given")],
    runs: {"south": (set: {"farm": "1"}), "rival": (label: "Gao", plays: "season", set: {"water": "60 * (turn > 0)"})},
    steps: [
        (name: "season", title: "Farm", say: "", round: Second, look: Field, from: "south", beside: ["rival"], controls: ["water"], tries: 2,
            turns: (first_day: 5, days: 7, count: 6), budget: (unit: "coins", amount: "150", cost: "water"),
            season: (forecast_error: 0.5, foul_well_kg_ha: 10, accounts: ["irrigation_mm"],
                news: [("Welcome.", "turn == 0"), ("You gave {new.water}, and {new.irrigation_mm:0} arrived.", "1")],
                rival_news: [("Gao gave {new.water}.", "new.water > 0")]),
            task: Watch, points: 10),
    ],
)"#;

fn evaluator(text: &str) -> Result<Arc<LabEvaluator>> {
    let lab = Lab::parse(Document::from_text("lab", text))?;
    LabEvaluator::new(lab.into(), 1).map(Arc::new)
}

fn after(doses: &[f64]) -> season::SeasonPage {
    let mut game = Game::new(evaluator(LAB).unwrap(), "");
    for dose in doses {
        game.play(Move::Try([("water".to_owned(), *dose)].into()))
            .unwrap();
    }
    game.page(0).unwrap().season.unwrap()
}

#[test]
fn the_news_tells_of_the_last_turn_on_both_plots() {
    assert_eq!(after(&[]).news, ["Welcome."]);
    assert_eq!(after(&[40.0]).news, ["You gave 40, and 40 arrived."]);
    assert_eq!(
        after(&[40.0, 0.0]).news,
        ["You gave 0, and 0 arrived.", "Gao gave 60."]
    );
}

#[test]
fn a_rival_plays_by_its_rule_until_its_purse_is_empty() {
    let rival = evaluator(LAB).unwrap().start(Some("rival"), 0).unwrap();
    let doses: Vec<f64> = rival
        .turns
        .iter()
        .map(|(_, doses)| doses["water"])
        .collect();
    assert_eq!(doses, [0.0, 60.0, 60.0, 20.0, 0.0, 0.0]);
}

#[test]
fn the_rain_on_the_calendar_is_what_the_other_subject_s_plot_got() {
    let evaluator = evaluator(LAB).unwrap();
    let trial = evaluator.start(Some("south"), 0).unwrap();
    let days = &evaluator.outcome(&trial, 0).unwrap().record.days;
    let rain = after(&[]).rain;
    let fell_mm: f64 = rain.iter().map(|turn| turn.fell_mm).sum();
    assert!(fell_mm > 50.0 && (days[46].water.rain - days[4].water.rain - fell_mm).abs() < 1e-6);
    assert!(
        rain.iter()
            .any(|turn| (turn.forecast_mm - turn.fell_mm).abs() > 5.0)
    );
    assert_eq!(rain, after(&[20.0]).rain);
}

#[test]
fn a_receipt_values_each_choice_and_takes_many_together() {
    let gains = |doses: &[f64]| {
        let receipt = after(doses).receipt.unwrap();
        assert_eq!(receipt.accounts[0].1[1], "140");
        Vec::from_iter(
            receipt
                .choices
                .iter()
                .map(|choice| (choice.days, choice.gain)),
        )
    };
    assert_eq!(
        gains(&[0.0, 40.0, 0.0, 20.0, 0.0, 0.0]),
        [((12, 12), 40.0), ((26, 26), 20.0)]
    );
    assert_eq!(
        gains(&[20.0, 20.0, 20.0, 20.0, 20.0, 0.0]),
        [((5, 12), 40.0), ((19, 26), 40.0), ((33, 33), 20.0)]
    );
    assert!(after(&[0.0; 7]).receipt.is_none());
}

#[test]
fn a_fault_in_a_season_or_in_another_subject_is_named_by_its_line() {
    for (sound, faulty, line) in [
        ("kemian-1", "kemian-9", 8),
        ("plays: \"season\"", "plays: \"seasons\"", 16),
        (" handle: WateringCan,", "", 18),
        ("forecast_error: 0.5", "forecast_error: -1", 20),
        ("\"turn == 0\"", "\"trun == 0\"", 21),
    ] {
        let problem = evaluator(&LAB.replace(sound, faulty))
            .err()
            .unwrap()
            .to_string();
        assert!(problem.contains(&format!("line {line}")), "{problem}");
    }
}

#[test]
fn a_rule_that_speaks_of_its_own_outcome_is_refused() {
    let circular = evaluator(&LAB.replace("amount: \"150\"", "amount: \"rival.water\"")).unwrap();
    let problem = circular.start(Some("rival"), 0).unwrap_err();
    assert!(problem.cause().contains("depends on itself"));
}
