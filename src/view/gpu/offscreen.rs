//! Drawing with no window, and reading the pixels back.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::math::UVec2;
use bevy::tasks::block_on;
use wgpu::*;

use super::{Painter, SURVEY_FORMAT, TARGET_FORMAT, textures};
use crate::input::{Problem, Result};
use crate::view::{Frame, Picture, Survey};

const SMALLEST_SIDE: u32 = 16;
/// As many as in 8K: the buffers of a larger picture outgrow most devices' memory.
const MOST_PIXELS: u64 = 7680 * 4320;

/// A graphics device of its own, with a painter.
pub struct OffscreenRenderer {
    painter: Painter,
    /// The first thing that went wrong on the device.
    fault: Arc<Mutex<Option<String>>>,
}

impl OffscreenRenderer {
    /// The machine's best graphics adapter, which may be a software one.
    pub fn adapter() -> Result<Adapter> {
        let instance = Instance::new(InstanceDescriptor::new_without_display_handle_from_env());
        let options = RequestAdapterOptions {
            power_preference: PowerPreference::HighPerformance,
            ..Default::default()
        };
        block_on(instance.request_adapter(&options)).map_err(|_| {
            let mend = "install your graphics card's driver or, to draw without one, Mesa's (on Debian and Ubuntu: \
                `apt install mesa-vulkan-drivers`); `phytomer run` needs none";
            Problem::new("no driver for Vulkan, Metal or DirectX 12 was found", mend).at("graphics")
        })
    }

    /// Opens a device that can draw pictures of this size.
    pub fn new(size: UVec2) -> Result<Self> {
        let adapter = Self::adapter()?;
        let (limits, pixels) = (adapter.limits(), u64::from(size.x) * u64::from(size.y));
        let longest = limits.max_texture_dimension_2d;
        if size.min_element() < SMALLEST_SIDE
            || size.max_element() > longest
            || pixels > MOST_PIXELS
        {
            let mend = format!(
                "give sides from {SMALLEST_SIDE} to {longest} pixels, and no more pixels than 7680x4320 has"
            );
            return Err(Problem::new(
                format_args!(
                    "{}x{} is beyond what this graphics device draws",
                    size.x, size.y
                ),
                mend,
            )
            .at("--size"));
        }
        let (device, queue) = block_on(adapter.request_device(&DeviceDescriptor {
            required_limits: limits,
            ..Default::default()
        }))
        .map_err(failed)?;
        let fault = Arc::new(Mutex::new(None));
        let seen = fault.clone();
        device.on_uncaptured_error(Arc::new(move |error: Error| {
            seen.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .get_or_insert(error.to_string());
        }));
        Ok(Self {
            painter: Painter::new(device, queue),
            fault,
        })
    }

    /// Draws a frame, and waits for its pixels.
    pub fn draw(&mut self, frame: &Frame) -> Result<Picture> {
        let pixels = self.read(frame.size, TARGET_FORMAT, |painter, target| {
            painter.paint(frame, target)
        })?;
        Ok(Picture {
            size: frame.size,
            pixels: pixels
                .into_iter()
                .map(|[red, green, blue, _]| [red, green, blue])
                .collect(),
        })
    }

    /// Finds the organ and the depth in each pixel of a frame.
    pub fn survey(
        &mut self,
        frame: &Frame,
        labels: &bevy::ecs::entity::EntityHashMap<u32>,
    ) -> Result<Survey> {
        let meshes: Vec<_> = frame
            .batches
            .iter()
            .map(|batch| batch.mesh.labelled(labels))
            .collect();
        let pixels: Vec<[u8; 8]> = self.read(frame.size, SURVEY_FORMAT, |painter, target| {
            painter.survey(frame, &meshes, target)
        })?;
        Ok(Survey::new(frame, pixels.into_iter().map(bytemuck::cast)))
    }

    /// The pixels of a texture, once something has been drawn into it.
    fn read<const BYTES: usize>(
        &mut self,
        size: UVec2,
        format: TextureFormat,
        draw: impl FnOnce(&mut Painter, &TextureView),
    ) -> Result<Vec<[u8; BYTES]>> {
        let device = self.painter.device.clone();
        let target = textures::target(&device, size, 1, format, TextureUsages::COPY_SRC);
        draw(
            &mut self.painter,
            &target.create_view(&TextureViewDescriptor::default()),
        );
        let row_bytes = (BYTES as u32 * size.x).next_multiple_of(COPY_BYTES_PER_ROW_ALIGNMENT);
        let usage = BufferUsages::COPY_DST | BufferUsages::MAP_READ;
        let buffer = device.create_buffer(&BufferDescriptor {
            label: None,
            size: u64::from(row_bytes) * u64::from(size.y),
            usage,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&CommandEncoderDescriptor::default());
        let layout = TexelCopyBufferLayout {
            bytes_per_row: Some(row_bytes),
            ..Default::default()
        };
        encoder.copy_texture_to_buffer(
            target.as_image_copy(),
            TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            target.size(),
        );
        self.painter.queue.submit([encoder.finish()]);
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(MapMode::Read, .., move |result| drop(sender.send(result)));
        device.poll(PollType::wait_indefinitely()).map_err(failed)?;
        if let Some(fault) = self
            .fault
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
        {
            return Err(failed(fault));
        }
        mapped.recv().map_err(failed)?.map_err(failed)?;
        let bytes = buffer.get_mapped_range(..);
        let rows = bytes
            .chunks(row_bytes as usize)
            .flat_map(|row| row.as_chunks::<BYTES>().0[..size.x as usize].iter());
        Ok(rows.copied().collect())
    }
}

fn failed(error: impl std::fmt::Display) -> Problem {
    Problem::new(
        format_args!("the graphics device failed: {error}"),
        "try a smaller size or a lower quality, or update the driver",
    )
    .at("graphics")
}
