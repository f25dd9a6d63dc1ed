//! The field's passes in Bevy's 3D renderer. They draw into the camera's own colour and depth, so
//! that its meshes and gizmos hide plants and are hidden by them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::core_pipeline::core_3d::{main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_resource::{PipelineCache, PipelineDescriptor, StoreOp};
use bevy::render::renderer::{RenderContext, RenderDevice, RenderQueue, ViewQuery, WgpuWrapper};
use bevy::render::sync_world::RenderEntity;
use bevy::render::view::{ViewDepthTexture, ViewTarget};
use bevy::render::{Extract, RenderApp, RenderStartup};

use super::painter::{Layers, Painter};
use super::passes::Canvas;
use crate::view::frame::Frame;

/// The frame that a camera draws, in both of Bevy's worlds.
#[derive(Component, Clone, Default)]
pub struct CameraFrame {
    frame: Option<Arc<Frame>>,
    is_drawn: Arc<AtomicBool>,
}

impl CameraFrame {
    pub fn new(frame: Frame) -> Self {
        Self {
            frame: Some(Arc::new(frame)),
            is_drawn: Arc::default(),
        }
    }

    pub fn get(&self) -> Option<&Arc<Frame>> {
        self.frame.as_ref()
    }

    /// Whether there is a frame that has not yet reached the camera's target.
    pub fn is_waiting(&self) -> bool {
        self.frame.is_some() && !self.is_drawn.load(Ordering::Relaxed)
    }
}

/// Draws each camera's [`CameraFrame`].
pub struct CameraPassesPlugin;

impl Plugin for CameraPassesPlugin {
    fn build(&self, app: &mut App) {
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else {
            return;
        };
        let passes = (
            draw_opaque.before(main_opaque_pass_3d),
            draw_translucent
                .after(main_opaque_pass_3d)
                .before(main_transparent_pass_3d),
        );
        render_app
            .add_systems(RenderStartup, create_painter)
            .add_systems(ExtractSchedule, extract_frames)
            .add_systems(Core3d, passes.in_set(Core3dSystems::MainPass));
    }
}

#[derive(Resource)]
struct CameraPainter(WgpuWrapper<Painter>);

fn create_painter(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    let painter = Painter::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue));
    commands.insert_resource(CameraPainter(WgpuWrapper::new(painter)));
}

fn extract_frames(mut commands: Commands, cameras: Extract<Query<(RenderEntity, &CameraFrame)>>) {
    for (camera, frame) in &cameras {
        commands.entity(camera).insert(frame.clone());
    }
}

type ViewParts = (
    &'static CameraFrame,
    &'static ExtractedCamera,
    &'static ViewTarget,
    &'static ViewDepthTexture,
    &'static Msaa,
);

/// What a pass for the current camera needs. It is skipped for a camera that shows no field.
#[derive(SystemParam)]
struct CameraPass<'w, 's> {
    camera: ViewQuery<'w, 's, ViewParts>,
    painter: ResMut<'w, CameraPainter>,
    pipelines: Res<'w, PipelineCache>,
    context: RenderContext<'w, 's>,
}

impl CameraPass<'_, '_> {
    fn draw(mut self, layers: Layers) {
        let (shown, camera, target, depth, msaa) = self.camera.into_inner();
        let Some(frame) = &shown.frame else { return };
        if layers == Layers::Translucent
            && frame.canopies.triangles.is_empty()
            && !frame.globals.has_overlay()
        {
            return;
        }
        let mut canvas = Canvas {
            colour: target.get_color_attachment(),
            depth: depth.get_attachment(StoreOp::Store),
            format: target.main_texture_format(),
            samples: msaa.samples(),
            viewport: camera.viewport.as_ref().map(|viewport| {
                let corner = viewport.physical_position;
                URect::from_corners(corner, corner + viewport.physical_size)
            }),
        };
        // Bevy's opaque pass comes next, and resolves the samples.
        canvas
            .colour
            .resolve_target
            .take_if(|_| layers == Layers::Opaque);
        for pass in self.painter.0.paint(frame, &frame.globals, &canvas, layers) {
            self.context.add_command_buffer(pass);
        }
        // While Bevy's own shaders load, what is drawn here is not copied to the target.
        let is_ready = !is_loading_shaders(&self.pipelines);
        shown.is_drawn.store(is_ready, Ordering::Relaxed);
    }
}

/// Compute pipelines do not count: on WebGL2, one of Bevy's waits for ever.
fn is_loading_shaders(cache: &PipelineCache) -> bool {
    cache.waiting_pipelines().any(|id| {
        let descriptor = cache.pipelines().nth(id).map(|waiting| &waiting.descriptor);
        !matches!(
            descriptor,
            Some(PipelineDescriptor::ComputePipelineDescriptor(_))
        )
    })
}

fn draw_opaque(pass: CameraPass) {
    pass.draw(Layers::Opaque);
}

fn draw_translucent(pass: CameraPass) {
    pass.draw(Layers::Translucent);
}
