//! Paints the latest frame into an image, for egui to show. An unchanged scene is not painted again.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{Render, RenderApp, RenderSystems};

use crate::view::{Frame, Painter};

/// The scene's picture.
#[derive(Resource, Clone, Default, ExtractResource)]
pub struct Screen {
    /// The image that it is painted into, which has the frame's size.
    pub image: Handle<Image>,
    /// What it shows.
    pub frame: Option<Arc<Frame>>,
}

/// Keeps the [`Screen`] painted.
pub struct ScreenPlugin;

impl Plugin for ScreenPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Screen>()
            .add_plugins(ExtractResourcePlugin::<Screen>::default());
        app.sub_app_mut(RenderApp)
            .add_systems(Render, paint.in_set(RenderSystems::PrepareResources));
    }
}

fn paint(
    screen: Res<Screen>,
    images: Res<RenderAssets<GpuImage>>,
    (device, queue): (Res<RenderDevice>, Res<RenderQueue>),
    mut painter: Local<Option<Painter>>,
    mut painted: Local<Option<Arc<Frame>>>,
) {
    let (Some(frame), Some(image)) = (&screen.frame, images.get(&screen.image)) else {
        return;
    };
    if painted
        .replace(frame.clone())
        .is_none_or(|last| !Arc::ptr_eq(&last, frame))
    {
        let painter = painter.get_or_insert_with(|| {
            Painter::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue))
        });
        painter.paint(frame, &image.texture_view);
    }
}
