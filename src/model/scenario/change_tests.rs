use std::sync::Arc;

use bevy::prelude::*;

use super::{FieldChange, PlotPlan, Scenario};
use crate::input::Document;
use crate::model::environment::calendar::add_days;
use crate::model::environment::{Action, Event};
use crate::testing::paper_example;

#[derive(Clone)]
struct Hail;

impl Plugin for Hail {
    fn build(&self, _: &mut App) {}
}

/// Each change is written on a line of its own of `changes.ron`, from line 2.
fn with_fields(scenario: &Scenario, fields: &[(&str, &str)]) -> crate::input::Result<Scenario> {
    let text = format!("(changes: [\n{}])", "0,\n".repeat(fields.len()));
    let source = Document::from_text("changes.ron", text);
    let changes = fields.iter().enumerate().map(|(index, (path, value))| {
        let field = source.field("changes").item(index);
        FieldChange::set(path, (*value).to_owned(), field)
    });
    scenario.with_fields(&changes.collect::<Vec<_>>())
}

#[test]
fn a_change_keeps_the_seed_and_the_plugins_and_gives_a_new_revision() {
    let base = paper_example().with_seed(9).with_plugin(Hail);
    let by_field = with_fields(&base, &[("plots[*].sowing.plants_per_m2", "75")]).unwrap();
    let by_value = base.with_plot(0, |plot| plot.plants_per_m2 = 75.0).unwrap();
    for changed in [&by_field, &by_value] {
        assert_eq!((changed.plots[0].plants_per_m2, changed.seed), (75.0, 9));
        assert!(format!("{:?}", changed.model).contains("Hail"));
    }
    assert_eq!(base.revision(), base.clone().revision());
    let others = [
        by_field,
        by_value,
        base.clone().with_seed(2),
        base.clone().without_plugin::<Hail>(),
    ];
    assert!(
        others
            .iter()
            .all(|other| other.revision() != base.revision())
    );
}

#[test]
fn a_refused_field_is_named_by_the_line_of_the_change_that_is_at_fault() {
    let sound = ("plots[0].sowing.row_spacing_m", "0.3");
    for (faulty, words) in [
        (("plots[0].sowing.plants_per_m2", "-1"), "from 0.01 to 2000"),
        (("plots[0].sowing.plants", "1"), "did you mean `plants_per"),
        (("plots[4].name", "\"E\""), "no `plots[4].name`"),
        (("until", "\"2001-01-01\""), "after `until`"),
    ] {
        let problem = with_fields(&paper_example(), &[sound, faulty, sound]).unwrap_err();
        let message = problem.to_string();
        assert!(
            message.starts_with("changes.ron, line 3:") && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn changes_need_only_be_sound_together() {
    let fields = [
        ("until", "\"2001-06-01\""),
        ("plots[0].sowing.date", "\"2000-10-15\""),
    ];
    let changed = with_fields(&paper_example(), &fields).unwrap();
    assert_eq!(changed.start().year(), 2000);
}

#[test]
fn a_changed_plot_is_held_to_the_limits_of_a_file() {
    fn water(plot: &mut PlotPlan, day: i64, mm: f64) {
        plot.events.push(Event {
            date: add_days(plot.sown, day),
            action: Action::Irrigation { mm },
        });
    }
    let base = paper_example();
    let refusal = |change: fn(&mut PlotPlan)| base.with_plot(0, change).unwrap_err().to_string();
    assert!(refusal(|plot| plot.plants_per_m2 = f64::NAN).contains("from 0.01 to 2000"));
    assert!(refusal(|plot| plot.name.clear()).contains("name of its own"));
    assert!(refusal(|plot| plot.nursery_days = 20).contains("not transplanted"));
    assert!(refusal(|plot| water(plot, 5, -1.0)).contains("from 0 to 1000"));
    assert!(refusal(|plot| water(plot, -4000, 10.0)).contains("over ten years"));
    assert!(
        refusal(|plot| Arc::make_mut(&mut plot.cultivar).traits.leaf_angle_deg = 120.0)
            .contains("`leaf_angle_deg` is 120")
    );
    assert!(base.with_plots(Vec::new()).is_err());

    let unsorted = |plot: &mut PlotPlan| {
        water(plot, 9, 10.0);
        water(plot, 2, 10.0);
    };
    let events = &base.with_plot(0, unsorted).unwrap().plots[0].events;
    assert!(events[0].date < events[1].date);
}

#[test]
fn every_built_in_scenario_passes_unchanged() {
    for name in crate::input::EntryKind::Scenarios.names() {
        let scenario = Scenario::load(name).unwrap();
        let same = scenario.with_plots(scenario.plots.clone()).unwrap();
        assert_eq!(same.start(), scenario.start());
    }
}
