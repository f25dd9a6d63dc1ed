//! Where the strip was drawn, for those who lay marks on it.

use bevy_egui::egui::{Context, Id, Rect};

#[derive(Clone, Copy)]
pub struct StripPlace {
    pub area: Rect,
    /// The moment at its right end.
    pub last: f64,
}

impl StripPlace {
    pub(super) fn publish(self, context: &Context) {
        let pass = context.cumulative_pass_nr();
        context.data_mut(|data| data.insert_temp(Id::NULL, (self, pass)));
    }

    /// `None` if no strip has been drawn in it.
    pub fn in_this_frame(context: &Context) -> Option<Self> {
        let (place, pass): (Self, u64) = context.data(|data| data.get_temp(Id::NULL))?;
        (pass == context.cumulative_pass_nr()).then_some(place)
    }

    pub fn x(&self, moment: f64) -> f32 {
        self.area.left() + self.area.width() * (moment / self.last) as f32
    }

    /// To an eighth, which is a step of a crop's growth.
    pub fn moment(&self, x: f32) -> f64 {
        let share = ((x - self.area.left()) / self.area.width()).clamp(0.0, 1.0);
        (f64::from(share) * self.last * 8.0).round() / 8.0
    }
}
