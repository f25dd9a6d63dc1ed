//! The stops of the guided flight and their captions, from a subject's places and kinds of plant.

use bevy::prelude::*;

use crate::app::scene::{Destination, Grounds, WALKING_FOV_DEG};
use crate::model::field::PlaceKind;
use crate::model::scenario::{PlotPlan, Scenario};
use crate::model::species::Topology;
use crate::model::subject::Subject;
use crate::view::Eye;

/// A stop lasts this long, and this much longer for each word of its caption.
const LEAST_S: f32 = 3.4;
const S_PER_WORD: f32 = 0.3;

/// What a stop shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sight {
    /// The field, while the eye drifts from one view to another.
    Outdoors(Eye, Eye),
    /// One plant with a colour for each shoot, beside its automata.
    Automata,
    /// A leaf under its control net.
    Net,
    /// One plant, coloured by the age of its parts.
    Grammar,
    Roots,
    /// One tree, with the copies of a substructure lit.
    Copies,
    /// A grove from this view, with a colour for each kind of branch.
    Kinds(Eye),
}

impl Sight {
    /// The first view and the last, if it is in the field.
    pub fn views(self) -> Option<(Eye, Eye)> {
        match self {
            Self::Outdoors(first, last) => Some((first, last)),
            Self::Kinds(view) => Some((view, view)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Stop {
    pub title: String,
    pub caption: &'static str,
    /// The name of the model, for those who would look it up.
    pub model: Option<&'static str>,
    pub sight: Sight,
    /// Where it is; `None` is the whole station.
    pub place: Option<Destination>,
}

impl Stop {
    pub fn seconds(&self) -> f32 {
        LEAST_S + S_PER_WORD * self.caption.split(' ').count() as f32
    }
}

/// A model that a crop can show: first in its plot, then alone.
struct Lesson {
    /// How well a plot shows it; 0 is not at all.
    fitness: fn(&PlotPlan) -> u8,
    in_the_field: &'static str,
    title: &'static str,
    caption: &'static str,
    model: &'static str,
    sight: Sight,
}

/// Whether its roots are those that a paper has measured.
fn has_published_roots(plan: &PlotPlan) -> bool {
    !plan.cultivar.species.roots.printed.is_empty()
}

fn topology(plan: &PlotPlan) -> &Topology {
    &plan.cultivar.species.topology
}

const LESSONS: [Lesson; 4] = [
    Lesson {
        fitness: |plan| {
            u8::from(topology(plan).tillering().is_some())
                * (2 - u8::from(has_published_roots(plan)))
        },
        in_the_field: "Each shoot is a stack of the same piece: a leaf and a length of stem. That piece is called a phytomer.",
        title: "step by step",
        caption: "Each colour is one shoot. Warm days move the plant from one stage to the next, like a counter in a board game.",
        model: "automata",
        sight: Sight::Automata,
    },
    Lesson {
        fitness: |plan| u8::from(matches!(topology(plan), Topology::Branches { .. })),
        in_the_field: "This plant branches like a bush. Each leaf and fruit grows slowly at first, then fast, and then stops.",
        title: "the shape of a leaf",
        caption: "The dots pull a smooth sheet into the shape of a leaf. Cars and cartoons are designed in the same way.",
        model: "NURBS surfaces",
        sight: Sight::Net,
    },
    Lesson {
        fitness: |plan| u8::from(matches!(topology(plan), Topology::Grammar { .. })),
        in_the_field: "All of these plants come from a few short rules, used again and again.",
        title: "grown from rules",
        caption: "The main rule says: a bud becomes a piece of stem, a leaf and a new bud. The colours show which parts came first.",
        model: "an L-system",
        sight: Sight::Grammar,
    },
    Lesson {
        fitness: |plan| {
            u8::from(plan.rooted_plants > 0) * (1 + u8::from(has_published_roots(plan)))
        },
        in_the_field: "You see only a part of each plant. What is under the surface?",
        title: "the hidden half",
        caption: "Each root is a smooth curve that grows from its tip and branches. Together they take up water and nutrients.",
        model: "B-spline roots",
        sight: Sight::Roots,
    },
];

const WELCOME: &str = "Nobody drew these plants. The computer grew them, piece by piece.";
const TREES: &str = "A tree has thousands of twigs, but few kinds of branch.";
const KINDS: &str = "Each colour is one kind of branch. The computer builds it once, and copies it wherever it grows.";
const COPIES: &str =
    "The lit branches are all copies of one. That is how a whole wood grows in a moment.";
const PIT: &str =
    "Scientists dig a pit to see how deep roots go. You can climb down the steps yourself.";

/// The whole flight; it has no stops for a grammar drawn alone.
pub fn stops(subject: &Subject, grounds: &Grounds) -> Vec<Stop> {
    if subject.grammar().is_some() || grounds.destinations.is_empty() {
        return Vec::new();
    }
    let mut stops = vec![Stop {
        title: crate::input::printable(subject.name()),
        caption: WELCOME,
        model: None,
        sight: over_all(grounds.station),
        place: None,
    }];
    if let Some(scenario) = subject.scenario() {
        for lesson in &LESSONS {
            add_lesson(&mut stops, lesson, scenario, grounds);
        }
    }
    let first = |kind| grounds.destinations.iter().find(|place| place.kind == kind);
    if let Some(grove) = first(PlaceKind::Grove) {
        let (sight, caption) = match subject.tree() {
            Some(_) => (Sight::Copies, COPIES),
            None => (Sight::Kinds(grove.view), KINDS),
        };
        stops.push(approach(grove, TREES));
        stops.push(Stop {
            title: format!("{}: copies of copies", grove.sight),
            caption,
            model: Some("substructures"),
            sight,
            place: Some(grove.clone()),
        });
    }
    stops.extend(first(PlaceKind::Pit).map(|pit| approach(pit, PIT)));
    stops
}

/// Adds the stops at the first plot that shows a model best, if any shows it.
fn add_lesson(stops: &mut Vec<Stop>, lesson: &Lesson, scenario: &Scenario, grounds: &Grounds) {
    let fitness = |place: &&Destination| match place.kind {
        PlaceKind::Plot(plot) => scenario.plots.get(plot).map_or(0, lesson.fitness),
        _ => 0,
    };
    let best = grounds.destinations.iter().rev().max_by_key(fitness);
    let Some(place) = best.filter(|place| fitness(place) > 0) else {
        return;
    };
    let last_place = stops.last().and_then(|stop| stop.place.as_ref());
    if last_place.is_none_or(|last| last.kind != place.kind) {
        stops.push(approach(place, lesson.in_the_field));
    }
    stops.push(Stop {
        title: format!("{}: {}", place.sight, lesson.title),
        caption: lesson.caption,
        model: Some(lesson.model),
        sight: lesson.sight,
        place: Some(place.clone()),
    });
}

/// Part of a circle round the station, from the south and above.
fn over_all(station: Rect) -> Sight {
    let centre = Vec3::new(station.center().x, 0.0, station.center().y);
    let reach_m = 0.5 * station.size().length() + 2.0;
    let from = |bearing_rad: f32, rise: f32| {
        let way = Vec3::new(bearing_rad.sin(), rise, bearing_rad.cos());
        // It looks a little short of the centre, which lifts the station clear of the caption.
        let target = centre + 0.2 * reach_m * way.with_y(0.0);
        Eye::looking(centre + reach_m * way, target, WALKING_FOV_DEG)
    };
    Sight::Outdoors(from(0.35, 0.5), from(-0.15, 0.35))
}

/// Down from above and behind, to just over a crop or to where a visitor stands.
fn approach(place: &Destination, caption: &'static str) -> Stop {
    let (near, back_m, up_m) = match place.kind {
        PlaceKind::Plot(_) => (place.view_from_within(1.5, -0.45), 3.0, 1.8),
        PlaceKind::Pit => (place.view, 2.5, 2.2),
        _ => (place.view, 5.0, 4.0),
    };
    let ahead = near.forward().with_y(0.0).normalize_or_zero();
    let above = near.position - back_m * ahead + up_m * Vec3::Y;
    let target = near.position + back_m * near.forward();
    Stop {
        title: place.sight.clone(),
        caption,
        model: None,
        sight: Sight::Outdoors(Eye::looking(above, target, WALKING_FOV_DEG), near),
        place: Some(place.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each model that is shown, with the crop or the landmark that shows it.
    fn models(stops: &[Stop]) -> Vec<String> {
        let shown = |stop: &Stop| Some(format!("{}: {}", stop.place.as_ref()?.sight, stop.model?));
        stops.iter().filter_map(shown).collect()
    }

    #[test]
    fn the_farms_flight_shows_the_five_models_in_about_two_minutes() {
        let (grounds, farm) = Grounds::of_farm();
        let stops = stops(&farm, &grounds);
        let expected = [
            "Wheat: automata",
            "Cotton: NURBS surfaces",
            "Soybean: an L-system",
            "Rice: B-spline roots",
            "Trees: substructures",
        ];
        assert_eq!(models(&stops), expected);
        // Gliding between the places takes about a quarter of a minute more.
        let seconds: f32 = stops.iter().map(Stop::seconds).sum();
        assert!((95.0..115.0).contains(&seconds), "{seconds}");
    }

    #[test]
    fn another_scenarios_flight_shows_only_what_it_grows() {
        let cotton = Subject::load("cotton").unwrap();
        let stops = stops(&cotton, &Grounds::of_scenario(cotton.scenario().unwrap()));
        assert_eq!(
            models(&stops),
            ["Cotton: NURBS surfaces", "Cotton: B-spline roots"]
        );
        assert_eq!(stops.len(), 4, "the one plot is approached once");
    }
}
