//! Adding, renaming and removing the plots of a scenario's file, so that its landmarks stay sound.

use crate::input::{Document, quoted};
use crate::model::field::FieldLayout;
use crate::model::scenario::Scenario;

/// Between a new plot and the rest.
const GAP_M: f32 = 2.0;

/// Adds a plot from the text of another. Among plots with positions, it goes east of everything.
pub fn add_plot(document: &mut Document, text: &str) {
    let count = document.items("plots").len();
    let positions = document.expand("plots[*].position_m");
    let is_planned = positions.iter().any(|path| document.has(path)) || document.has("landmarks");
    let before = is_planned.then(|| Scenario::parse(document.clone()).ok());
    document.push("plots", text);
    let field = |name| format!("plots[{count}].{name}");
    document.set(&field("name"), &quoted(&format!("Plot {}", count + 1)));
    if let Some(before) = before.flatten() {
        let (width_m, _) = document.value(&field("size_m")).unwrap_or((4.0, 4.0f32));
        let east_m = FieldLayout::new(&before).station().max.x + GAP_M + width_m / 2.0;
        document.set(&field("position_m"), &format!("({east_m:.1}, 0)"));
    }
}

/// The paths of the pits beside the plot of this name.
fn pits(document: &Document, name: &str) -> Vec<String> {
    let is_beside = |pit: &String| {
        let plot = document.value::<String>(&format!("{pit}.plot"));
        plot.is_some_and(|plot| plot == name)
    };
    document
        .items("landmarks")
        .into_iter()
        .filter(is_beside)
        .collect()
}

fn name_of(document: &Document, plot: &str) -> String {
    document.value(&format!("{plot}.name")).unwrap_or_default()
}

/// Points the pits that name a plot as it was called `before` at its present name.
pub fn follow_renaming(document: &mut Document, plot: &str, before: &str) {
    // While a name is typed, it may pass through that of another plot, whose pits are not its own.
    let plots = document.items("plots");
    if plots.iter().all(|other| name_of(document, other) != before) {
        for pit in pits(document, before) {
            document.set(&format!("{pit}.plot"), &quoted(&name_of(document, plot)));
        }
    }
}

/// Takes out a plot, with its pits.
pub fn remove_plot(document: &mut Document, plot: &str) {
    for pit in pits(document, &name_of(document, plot)).iter().rev() {
        document.remove(pit);
    }
    document.remove(plot);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::EntryKind;

    #[test]
    fn the_farm_still_opens_after_a_plot_is_added_renamed_or_removed() {
        let mut farm = EntryKind::Scenarios.get("farm").unwrap();
        let field = |farm: &Document| FieldLayout::new(&Scenario::parse(farm.clone()).unwrap());
        let before = field(&farm);
        let first = farm.source("plots[0]").unwrap().to_owned();
        add_plot(&mut farm, &first);
        assert!(field(&farm).stands.last().unwrap().area.min.x > before.station().max.x);
        let name = name_of(&farm, "plots[0]");
        farm.set("plots[0].name", "\"Mine\"");
        follow_renaming(&mut farm, "plots[0]", &name);
        assert_eq!(field(&farm).pits, before.pits);
        remove_plot(&mut farm, "plots[0]");
        assert_eq!((before.pits.len(), field(&farm).pits.len()), (1, 0));
    }
}
