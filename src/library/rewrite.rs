//! A scenario's file brought up to date with what the user changed in the window, or made fit to move.

use crate::input::{Document, quoted};
use crate::model::environment::Event;
use crate::model::environment::calendar::add_days;
use crate::model::scenario::{PlotPlan, Scenario};
use crate::model::species::Cultivar;

fn differs(a: &PlotPlan, b: &PlotPlan) -> bool {
    (
        &a.cultivar_id,
        a.sown,
        a.plants_per_m2,
        a.row_spacing_m,
        &a.cultivar.traits,
        &a.events,
    ) != (
        &b.cultivar_id,
        b.sown,
        b.plants_per_m2,
        b.row_spacing_m,
        &b.cultivar.traits,
        &b.events,
    )
}

/// Whether a plot's sowing, traits or management differ from those of another.
pub fn has_changes(now: &[PlotPlan], original: &[PlotPlan]) -> bool {
    now.iter()
        .zip(original)
        .any(|(now, original)| differs(now, original))
}

/// The file of `original`, with the plots of `now`.
pub fn with_changes(now: &Scenario, original: &Scenario) -> Document {
    let mut document = Document::clone(&original.document);
    for (index, (plan, before)) in now
        .plots
        .iter()
        .zip(&original.plots)
        .enumerate()
        .filter(|(_, (now, before))| differs(now, before))
    {
        let mut fields = vec![
            ("cultivar".to_owned(), quoted(&plan.cultivar_id)),
            ("sowing.date".to_owned(), quoted(&plan.sown.to_string())),
            (
                "sowing.plants_per_m2".to_owned(),
                plan.plants_per_m2.to_string(),
            ),
            (
                "sowing.row_spacing_m".to_owned(),
                plan.row_spacing_m.to_string(),
            ),
        ];
        fields.extend((plan.nursery_days > 0).then(|| {
            (
                "sowing.transplant.date".to_owned(),
                quoted(&add_days(plan.sown, plan.nursery_days).to_string()),
            )
        }));
        if plan.events != before.events {
            let lines: String = plan
                .events
                .iter()
                .map(|event: &Event| format!("                {event},\n"))
                .collect();
            fields.push(("events".to_owned(), format!("[\n{lines}            ]")));
        }
        document.remove(&format!("plots[{index}].traits"));
        let named = Cultivar::load(&plan.cultivar_id, document.folder())
            .map(|cultivar| cultivar.traits)
            .unwrap_or_default();
        let changed = plan
            .cultivar
            .species
            .adjustable()
            .map(|own| own.about)
            .filter(|about| (about.get)(&named) != (about.get)(&plan.cultivar.traits));
        fields.extend(changed.map(|about| {
            (
                format!("traits.{}", about.name),
                (about.get)(&plan.cultivar.traits).to_string(),
            )
        }));
        fields
            .iter()
            .for_each(|(path, value)| _ = document.set(&format!("plots[{index}].{path}"), value));
    }
    document
}

/// A scenario or a cultivar with the files that it names given by their full paths, so that it opens from any folder.
pub fn portable(document: &Document) -> Document {
    let mut moved = document.clone();
    let full = |name: &str| {
        std::path::absolute(document.folder().join(name))
            .ok()
            .filter(|path| document.path.is_some() && path.is_file())
            .map(|path| quoted(&path.to_string_lossy()))
    };
    for path in ["weather[*]", "plots[*].cultivar", "grammar", "root_grammar"]
        .into_iter()
        .flat_map(|path| document.expand(path))
    {
        document
            .value::<String>(&path)
            .and_then(|name| full(&name))
            .inspect(|value| _ = moved.set(&path, value));
    }
    if let Some(crate::model::environment::SoilFile::Named(name)) = document.value("soil") {
        full(&name).inspect(|value| _ = moved.set("soil", &format!("Named({value})")));
    }
    moved
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::model::environment::Action;

    #[test]
    fn changes_made_in_the_window_read_back_from_the_file() {
        let original = Scenario::load("rice").unwrap();
        let mut now = original.clone();
        let plot = &mut now.plots[0];
        (plot.sown, plot.plants_per_m2) = (add_days(plot.sown, 9), 31.5);
        plot.events.push(Event {
            date: add_days(plot.sown, 200),
            action: Action::Drought { days: 3 },
        });
        Arc::make_mut(&mut plot.cultivar).traits.leaf_angle_deg += 2.5;
        let read = Scenario::parse(with_changes(&now, &original)).unwrap();
        assert!(has_changes(&read.plots, &original.plots) && !has_changes(&read.plots, &now.plots));
        assert_eq!(read.plots[0].nursery_days, original.plots[0].nursery_days);
    }
}
