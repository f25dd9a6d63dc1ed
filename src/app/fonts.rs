//! The window's fonts: egui's own, without its larger font of emoji, which would add 0.3 MB to the site.

use bevy::prelude::*;
use bevy_egui::egui::{FontData, FontDefinitions, FontFamily, FontTweak};
use bevy_egui::{EguiContext, PrimaryEguiContext};
use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, UBUNTU_LIGHT};

pub fn plugin(app: &mut App) {
    app.add_systems(First, install);
}

fn install(mut contexts: Query<&mut EguiContext, Added<PrimaryEguiContext>>) {
    for mut context in &mut contexts {
        context.get_mut().set_fonts(definitions());
    }
}

fn definitions() -> FontDefinitions {
    let smaller = FontTweak {
        scale: 0.9,
        ..default()
    };
    let fonts = [
        ("code", FontData::from_static(HACK_REGULAR)),
        ("text", FontData::from_static(UBUNTU_LIGHT)),
        ("icons", FontData::from_static(EMOJI_ICON).tweak(smaller)),
    ];
    let names = fonts.each_ref().map(|(name, _)| (*name).to_owned());
    FontDefinitions {
        font_data: fonts
            .map(|(name, data)| (name.to_owned(), data.into()))
            .into(),
        families: [
            (FontFamily::Monospace, names.to_vec()),
            (FontFamily::Proportional, names[1..].to_vec()),
        ]
        .into(),
    }
}
