//! Choosing the graphics adapter, for the window and for pictures alike.

use std::sync::Arc;

use bevy::render::renderer::{
    RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper,
};
use bevy::render::settings::{RenderCreation, WgpuSettings, WgpuSettingsPriority};
use wgpu::*;

use crate::input::{Problem, Result};

/// An adapter, with the instance that it belongs to.
pub struct Graphics {
    instance: Instance,
    pub adapter: Adapter,
}

impl Graphics {
    async fn best_of(instance: Instance, surface: Option<&Surface<'_>>) -> Option<Self> {
        let options = RequestAdapterOptions {
            power_preference: PowerPreference::from_env()
                .unwrap_or(PowerPreference::HighPerformance),
            compatible_surface: surface,
            force_fallback_adapter: false,
        };
        let adapter = instance.request_adapter(&options).await.ok()?;
        Some(Self { instance, adapter })
    }

    fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == DeviceType::Cpu
    }

    /// A device for Bevy's renderer. Bevy would open one itself, but without the connection to the
    /// display that OpenGL needs, and with a panic where it fails.
    pub async fn for_bevy(self) -> Result<RenderCreation> {
        let settings = WgpuSettings::default();
        let mut wanted = DeviceDescriptor::default();
        if matches!(settings.priority, WgpuSettingsPriority::WebGL2) {
            wanted.required_limits = settings.limits;
        } else {
            let unwanted = Features::all_experimental_mask() | Features::MAPPABLE_PRIMARY_BUFFERS;
            wanted.required_features = self.adapter.features() - unwanted;
            wanted.required_limits = self.adapter.limits();
        }
        let (device, queue) = self
            .adapter
            .request_device(&wanted)
            .await
            .map_err(|error| {
                let cause = format!("the graphics device could not be opened: {error}");
                Problem::new(cause, "update the graphics driver").at("graphics")
            })?;
        Ok(RenderCreation::manual(
            device.into(),
            RenderQueue(Arc::new(WgpuWrapper::new(queue))),
            RenderAdapterInfo(WgpuWrapper::new(self.adapter.get_info())),
            RenderAdapter(Arc::new(WgpuWrapper::new(self.adapter))),
            RenderInstance(Arc::new(WgpuWrapper::new(self.instance))),
        ))
    }
}

#[cfg(not(target_family = "wasm"))]
impl Graphics {
    /// For pictures, which need no display.
    pub async fn offscreen() -> Result<Self> {
        Self::find(InstanceDescriptor::new_without_display_handle).await
    }

    /// Vulkan, Metal or DirectX 12; or OpenGL, where only that reaches the graphics chip.
    /// `WGPU_BACKEND` overrules the choice.
    pub async fn find(descriptor: impl Fn() -> InstanceDescriptor) -> Result<Self> {
        let among = |backends| {
            let descriptor = InstanceDescriptor {
                backends,
                ..descriptor().with_env()
            };
            Self::best_of(Instance::new(descriptor), None)
        };
        let asked = Backends::from_env();
        let first = among(asked.unwrap_or(Backends::PRIMARY)).await;
        if asked.is_some() || first.as_ref().is_some_and(|first| !first.is_software()) {
            return first.ok_or_else(no_driver);
        }
        match among(Backends::GL).await {
            Some(opengl) if first.is_none() || !opengl.is_software() => Ok(opengl),
            _ => first.ok_or_else(no_driver),
        }
    }
}

#[cfg(not(target_family = "wasm"))]
fn no_driver() -> Problem {
    let mend = match std::env::consts::OS {
        _ if Backends::from_env().is_some() => "unset WGPU_BACKEND, or install the driver it names",
        "windows" => "install the graphics driver from Windows Update or the computer's maker",
        "macos" => "update macOS",
        _ => {
            "install your graphics card's driver or, to draw without one, Mesa's (on Debian and \
            Ubuntu: `apt install mesa-vulkan-drivers`)"
        }
    };
    let cause = "no driver for Vulkan, Metal, DirectX 12 or OpenGL was found";
    Problem::new(cause, format_args!("{mend}; `phytomer run` needs none")).at("graphics")
}

#[cfg(target_family = "wasm")]
impl Graphics {
    /// For pictures. They share one canvas, since a browser that is asked for many takes the oldest
    /// one's context away, and that would be the window's.
    pub async fn offscreen() -> Result<Self> {
        thread_local! {
            static CANVAS: Option<web_sys::OffscreenCanvas> = web_sys::OffscreenCanvas::new(1, 1).ok();
        }
        Self::on_canvas(CANVAS.with(Clone::clone).ok_or_else(no_webgl)?).await
    }

    /// The WebGL2 context of a canvas.
    pub async fn on_canvas(canvas: web_sys::OffscreenCanvas) -> Result<Self> {
        let instance = Instance::new(InstanceDescriptor::new_with_display_handle(Box::new(
            WebDisplay,
        )));
        let surface = instance.create_surface(SurfaceTarget::OffscreenCanvas(canvas));
        let surface = surface.map_err(|_| no_webgl())?;
        let found = Self::best_of(instance, Some(&surface)).await;
        found.ok_or_else(no_webgl)
    }
}

/// wgpu makes no surface without a display, though a browser's holds nothing.
#[cfg(target_family = "wasm")]
#[derive(Debug)]
struct WebDisplay;

#[cfg(target_family = "wasm")]
impl rwh::HasDisplayHandle for WebDisplay {
    fn display_handle(&self) -> Result<rwh::DisplayHandle<'_>, rwh::HandleError> {
        Ok(rwh::DisplayHandle::web())
    }
}

#[cfg(target_family = "wasm")]
fn no_webgl() -> Problem {
    let mend = "close other tabs that show 3D, and reload the page";
    Problem::new("the browser gave no WebGL2 context", mend).at("graphics")
}
