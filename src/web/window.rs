//! The app on an offscreen canvas. The worker calls it for each frame, and passes its news to the page.

use std::ptr::NonNull;

use bevy::app::PluginsState;
use bevy::ecs::system::RunSystemOnce;
use bevy::prelude::*;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::window::{CursorGrabMode, CursorOptions, PrimaryWindow, RawHandleWrapper, WindowWrapper};
use bevy_egui::{EguiContext, EguiGlobalSettings, EguiOutput, PrimaryEguiContext, egui};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::OffscreenCanvas;
use wgpu::rwh;

use super::controls::{self, Control};
use super::events::PageEvent;
use super::files;
use crate::app::Opening;
use crate::app::for_web::*;
use crate::view::Graphics;

#[wasm_bindgen(js_namespace = phytomerHost)]
extern "C" {
    /// Has the page say that drawing has stopped, and why.
    #[wasm_bindgen(js_name = failToDraw)]
    fn fail_to_draw(details: &str);

    /// Has the page do what only it can: "chooseFiles", "chooseFolder" or "downloadWork".
    fn ask(action: &str);
}

/// `WindowState` of web/messages.d.ts.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct WindowState {
    rest_ms: u64,
    /// Whether the scene was drawn anew, and not just the panels.
    is_painting: bool,
    title: String,
    /// The query and the fragment for the address bar, once they differ from the first.
    address: Option<String>,
    is_ready: bool,
    refusal: Option<String>,
    /// A CSS cursor.
    cursor: &'static str,
    holds_mouse: bool,
    /// Where the text cursor is, while text is being edited.
    caret: Option<[f32; 2]>,
    copied: Option<String>,
    /// Whether leaving the page would lose something.
    is_busy: bool,
    controls: Vec<Control>,
}

#[wasm_bindgen]
pub struct CanvasWindow {
    app: App,
    window: Entity,
    /// The screen, the lab and the subject that `address` was made for.
    addressed: Option<(Screen, usize)>,
    address: Option<String>,
}

#[wasm_bindgen]
impl CanvasWindow {
    /// Opens what a whole address asks for. Its first event must be a `resize`.
    pub async fn open(
        canvas: OffscreenCanvas,
        address: String,
        has_touch_screen: bool,
        is_reload: bool,
    ) -> Result<CanvasWindow, JsError> {
        let graphics = Graphics::on_canvas(canvas.clone()).await?;
        let device = graphics.adapter.get_info().device_type;
        let renderer = graphics.for_bevy().await?;
        let mut app = App::new();
        let window = Window {
            // Otherwise egui would look for the page's document, which a worker lacks.
            prevent_default_event_handling: false,
            ..default()
        };
        add_base(&mut app, window);
        add_screens(
            &mut app,
            (renderer, device),
            Opening::Link { address, is_reload },
            None,
        )?;
        app.insert_resource(TouchScreen(has_touch_screen))
            .insert_resource(RenderErrorHandler(|error, world, _| {
                drop(keep(world));
                files::hand_over();
                fail_to_draw(&format!("{:?} {}", error.ty, error.description));
                RenderErrorPolicy::StopRendering
            }))
            .add_observer(|asked: On<ChooseFiles>| match asked.is_folder {
                true => ask("chooseFolder"),
                false => ask("chooseFiles"),
            })
            .add_observer(|_: On<DownloadWork>| ask("downloadWork"));
        let world = app.world_mut();
        world.resource_mut::<EguiGlobalSettings>().enable_ime = false;
        let mut windows = world.query_filtered::<Entity, With<PrimaryWindow>>();
        let window = windows.single(world)?;
        let handle = RawHandleWrapper::new(&WindowWrapper::new(CanvasHandle(canvas)))?;
        world.entity_mut(window).insert(handle);
        assert_eq!(
            app.plugins_state(),
            PluginsState::Ready,
            "the renderer was made first"
        );
        app.finish();
        app.cleanup();
        Ok(Self {
            app,
            window,
            addressed: None,
            address: None,
        })
    }

    /// Draws a frame after a JSON list of events. Returns the window's state, as JSON.
    pub fn frame(&mut self, events: &str) -> Result<String, JsError> {
        for event in serde_json::from_str::<Vec<PageEvent>>(events)? {
            event.deliver(self.app.world_mut(), self.window);
        }
        self.app.update();
        self.follow_with_address();
        let state = self.state();
        files::hand_over();
        Ok(serde_json::to_string(&state)?)
    }

    /// Stores the unsaved work, without drawing.
    #[wasm_bindgen(js_name = keepWork)]
    pub fn keep_work(&mut self) {
        drop(keep(self.app.world_mut()));
        files::hand_over();
    }
}

impl CanvasWindow {
    /// Makes the address again whenever another screen, lab or subject has been opened.
    fn follow_with_address(&mut self) {
        let world = self.app.world_mut();
        let screen = **world.resource::<State<Screen>>();
        let is_ready = world
            .get_resource::<Arrival>()
            .is_some_and(|own| own.is_on_screen);
        if !is_ready || screen == Screen::Library {
            return;
        }
        let lab = world.get_resource::<LabSession>();
        let lab = lab.map(|session| std::sync::Arc::as_ptr(&session.evaluator).addr());
        let opened = world.get_resource::<Opened>();
        let opened = opened.map(|opened| std::sync::Arc::as_ptr(opened.document()).addr());
        let shown = (screen, lab.or(opened).unwrap_or_default());
        if self
            .addressed
            .replace(shown)
            .is_some_and(|before| before != shown)
        {
            self.address = world.run_system_once(address_to_reload).ok();
        }
    }

    fn state(&mut self) -> WindowState {
        let world = self.app.world_mut();
        let arrival = world.get_resource::<Arrival>();
        let refusal = arrival.and_then(|arrival| arrival.refusal.as_ref());
        let window = world.entity(self.window);
        let cursor = window.get::<CursorOptions>();
        let mut state = WindowState {
            rest_ms: world.resource::<Pace>().rest.as_millis() as u64,
            title: window
                .get::<Window>()
                .map(|window| window.title.clone())
                .unwrap_or_default(),
            is_painting: world.resource::<AutoQuality>().is_drawing(),
            address: self.address.clone(),
            is_ready: arrival.is_some_and(|arrival| arrival.is_on_screen),
            refusal: refusal.map(ToString::to_string),
            holds_mouse: cursor.is_some_and(|cursor| cursor.grab_mode != CursorGrabMode::None),
            is_busy: objection_to_closing(world).is_some(),
            ..default()
        };
        let mut contexts =
            world.query_filtered::<(&mut EguiContext, &EguiOutput), With<PrimaryEguiContext>>();
        if let Ok((mut context, output)) = contexts.single_mut(world) {
            context.get_mut().enable_accesskit();
            state.add_output(&output.platform_output, context.get_mut().zoom_factor());
        }
        state
    }
}

impl WindowState {
    fn add_output(&mut self, output: &egui::PlatformOutput, zoom: f32) {
        self.cursor = match output.cursor_icon {
            egui::CursorIcon::PointingHand => "pointer",
            egui::CursorIcon::Text => "text",
            egui::CursorIcon::ResizeHorizontal => "ew-resize",
            egui::CursorIcon::Crosshair => "crosshair",
            _ => "default",
        };
        self.caret = output.ime.map(|ime| (ime.cursor_rect.min * zoom).into());
        self.copied = output.commands.iter().find_map(|command| match command {
            egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        if let Some(tree) = &output.accesskit_update {
            self.controls = controls::list(tree, zoom.into());
        }
    }
}

/// Lets Bevy's renderer take the canvas for a window.
struct CanvasHandle(OffscreenCanvas);

impl rwh::HasWindowHandle for CanvasHandle {
    fn window_handle(&self) -> Result<rwh::WindowHandle<'_>, rwh::HandleError> {
        let canvas: &JsValue = self.0.as_ref();
        let handle = rwh::WebOffscreenCanvasWindowHandle::new(NonNull::from(canvas).cast());
        // SAFETY: the handle points at a `JsValue` that holds an offscreen canvas, and borrows it.
        Ok(unsafe { rwh::WindowHandle::borrow_raw(handle.into()) })
    }
}

impl rwh::HasDisplayHandle for CanvasHandle {
    fn display_handle(&self) -> Result<rwh::DisplayHandle<'_>, rwh::HandleError> {
        Ok(rwh::DisplayHandle::web())
    }
}
