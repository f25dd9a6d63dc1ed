//! Some plots of a scenario on their own, so that only they are grown and drawn.

use crate::input::Result;
use crate::model::environment::{Action, Event};
use crate::model::scenario::Scenario;

/// A scenario of these plots, perhaps cut to one size. They grow exactly as they do in the whole.
pub fn excerpt(whole: &Scenario, plots: &[usize], size_m: Option<(f64, f64)>) -> Result<Scenario> {
    let mut plans: Vec<_> = plots
        .iter()
        .map(|&plot| whole.plots[plot].clone())
        .collect();
    for plan in &mut plans {
        plan.size_m = size_m.unwrap_or(plan.size_m);
        plan.position_m = None;
    }
    // The soil starts on a scenario's earliest date, which an irrigation of nothing keeps.
    if let Some(plan) = plans.first_mut().filter(|plan| plan.sown > whole.start()) {
        plan.events.push(Event {
            date: whole.start(),
            action: Action::Irrigation { mm: 0.0 },
        });
    }
    let bare = Scenario {
        landmarks: Default::default(),
        ..whole.clone()
    };
    bare.with_plots(plans)
}
