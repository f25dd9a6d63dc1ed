//! The order in which a frame of the window is drawn, and the room that its panels share out.

use bevy::asset::AssetEventSystems;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use bevy_egui::{
    EguiContext, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, PrimaryEguiContext,
};

use super::notice::Notice;
use super::settings::Settings;
use super::widgets::theme;

/// The parts of a frame, in order, in the schedule `EguiPrimaryContextPass`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UiSystems {
    /// Finds out who has the keyboard.
    Input,
    Shortcuts,
    /// Panels along the edges. Each takes its room out of the [`RootUi`].
    Panels,
    /// The 3D view, in the room that is left.
    Scene,
    /// What is laid over the 3D view.
    Overlays,
    /// Floating windows and dialogs.
    Windows,
}

/// The whole window's `Ui`. It exists only while the [`UiSystems`] run.
#[derive(Resource, Deref, DerefMut)]
pub struct RootUi(Ui);

/// Whether the user has a touch screen, for which the controls are larger.
#[derive(Resource, Default, PartialEq)]
pub struct TouchScreen(pub bool);

/// In points. A phone shows this much, smaller.
const LEAST_WIDTH: f32 = 600.0;
/// In points. Text grows no further than leaves the window this size, in which every screen still fits.
const LEAST_ROOM: Vec2 = Vec2::new(480.0, 400.0);

pub fn plugin(app: &mut App) {
    use UiSystems::*;
    app.add_plugins((EguiPlugin::default(), super::fonts::plugin))
        .init_resource::<TouchScreen>()
        .add_systems(Update, notice_touch)
        // Otherwise new letters and pictures reach the renderer a frame late, and a slow frame shows gaps.
        .configure_sets(
            PostUpdate,
            EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems),
        )
        .edit_schedule(EguiPrimaryContextPass, |schedule| {
            schedule.set_executor(SingleThreadedExecutor::new());
        })
        .configure_sets(
            EguiPrimaryContextPass,
            (Input, Shortcuts, Panels, Scene, Overlays, Windows).chain(),
        )
        .add_systems(
            EguiPrimaryContextPass,
            (
                (fit_to_window, begin).chain().before(Input),
                end.after(Windows),
            ),
        );
}

/// The controls grow once a finger has lifted, so that they do not move away under it.
fn notice_touch(
    touches: Res<Touches>,
    mut screen: ResMut<TouchScreen>,
    mut has_lifted: Local<bool>,
) {
    if std::mem::replace(&mut *has_lifted, touches.any_just_released()) {
        screen.set_if_neq(TouchScreen(true));
    }
}

type PrimaryContext<'w, 's> = Single<'w, 's, &'static mut EguiContext, With<PrimaryEguiContext>>;

/// A window much larger than 1280x720 has larger controls, in steps of a quarter. The user's own
/// zoom comes on top of that, and is remembered.
fn fit_to_window(
    mut context: PrimaryContext,
    window: Single<&Window>,
    touch_screen: Res<TouchScreen>,
    mut settings: ResMut<Settings>,
    mut notice: ResMut<Notice>,
    mut last_fit: Local<Option<(f32, f32)>>,
) {
    let context = context.get_mut();
    let size = (window.width() / 1280.0).min(window.height() / 720.0);
    let fit = ((3.0 * size).round() / 4.0).max(1.0);
    let fit = fit.min(window.width() / LEAST_WIDTH).max(0.4);
    let most = (window.size() / LEAST_ROOM).min_element().max(fit);
    let wanted = (fit * settings.text_scale).min(most);
    if last_fit.replace((fit, wanted)) != Some((fit, wanted)) || touch_screen.is_changed() {
        theme::apply(context, touch_screen.0);
        let_clicks_be_slow(context);
        context.set_zoom_factor(wanted);
    } else if (context.zoom_factor() - wanted).abs() > 1e-4 {
        settings.text_scale = (context.zoom_factor().min(most) / fit).clamp(0.2, 5.0);
        context.set_zoom_factor(fit * settings.text_scale);
        notice.check(settings.save());
    }
}

/// egui times a click by the frames in which it sees the press and the release, and gives it 0.8 s.
/// One slow frame between the two would lose the click.
fn let_clicks_be_slow(context: &egui::Context) {
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
}

fn begin(mut commands: Commands, mut context: PrimaryContext) {
    let context = context.get_mut().clone();
    let whole = egui::UiBuilder::new()
        .layer_id(egui::LayerId::background())
        .max_rect(context.viewport_rect());
    commands.insert_resource(RootUi(Ui::new(context, "root".into(), whole)));
}

fn end(mut commands: Commands) {
    commands.remove_resource::<RootUi>();
}
