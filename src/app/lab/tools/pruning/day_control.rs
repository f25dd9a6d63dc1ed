//! A control whose value is the day on which something is done, and lies outside its range until then.

use crate::app::lab::tools::hands::Hands;
use crate::lab::Control;
use crate::model::environment::calendar::days_between;

fn covers(control: &Control, day: f64) -> bool {
    (control.range.0..=control.range.1).contains(&day)
}

/// The day that the student has gone to, even while the crop is on its way there, if the control can take it.
pub fn day_for(hands: &Hands, control: &Control) -> Option<f64> {
    let playback = hands.playback.as_deref()?;
    let origin = hands.session.evaluator.lab.origin;
    let first = days_between(origin, playback.scenario()?.start());
    let day = first as f64 + playback.moment().ceil() - 1.0;
    covers(control, day).then(|| control.snapped(day))
}

pub fn done_on(hands: &Hands, control: &Control) -> Option<f64> {
    let day = *hands.session.values.get(&control.name)?;
    covers(control, day).then_some(day)
}

/// A reminder of how the controls were set in the try before this one, if there was one.
pub fn last_try(hands: &Hands, controls: &[Control]) -> Option<String> {
    let (_, page) = hands.session.page()?;
    page.result.as_ref()?;
    let rows = page.tries.rows.iter();
    let own = rows.filter(|(label, _)| controls.iter().any(|control| control.label == *label));
    let days = Vec::from_iter(own.filter_map(|(_, cells)| Some(cells.last()?.as_str())));
    (!days.is_empty()).then(|| format!("Last try: {}", days.join(", ")))
}

/// Gives it back the value that the try began with.
pub fn undo(hands: &mut Hands, control: &Control) {
    let session = &mut *hands.session;
    if let Some(scene) = &session.stage {
        let start = scene.trials[0].1.values[&control.name];
        session.values.insert(control.name.clone(), start);
        session.preview();
    }
}
