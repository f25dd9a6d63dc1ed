//! Drawing with no window and no Bevy app, and reading the pixels back.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::math::UVec2;
use wgpu::*;

use super::adapter::Graphics;
use super::painter::{Layers, Painter};
use super::passes::{Canvas, attachment_ops};
use super::pipelines::{DEPTH_FORMAT, SURVEY_FORMAT};
use super::textures;
use crate::input::{Problem, Result};
use crate::view::globals::Globals;
use crate::view::photo::Film;
use crate::view::{Frame, Picture, PixelSurvey};

const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const SMALLEST_SIDE: u32 = 16;
/// As many as in 8K: the buffers of a larger picture outgrow most devices' memory.
const MOST_PIXELS: u64 = 7680 * 4320;

/// The textures that a picture is drawn with, kept from one to the next.
struct Attachments {
    /// The size, the samples in a pixel and the format that they have.
    key: (UVec2, u32, TextureFormat),
    target: Texture,
    target_view: TextureView,
    multisampled: Option<TextureView>,
    depth: TextureView,
    /// What the target is copied to for reading, and the bytes in each of its rows.
    readback: (Buffer, u32),
}

impl Attachments {
    fn new(device: &Device, key @ (size, samples, format): (UVec2, u32, TextureFormat)) -> Self {
        let view = |texture: &Texture| texture.create_view(&TextureViewDescriptor::default());
        let attachment = |format| {
            view(&textures::target(
                device,
                size,
                samples,
                format,
                TextureUsages::empty(),
            ))
        };
        let target = textures::target(device, size, 1, format, TextureUsages::COPY_SRC);
        let pixel_bytes = format.block_copy_size(None).expect("a colour has a size");
        let row_bytes = (pixel_bytes * size.x).next_multiple_of(COPY_BYTES_PER_ROW_ALIGNMENT);
        let readback = device.create_buffer(&BufferDescriptor {
            label: None,
            size: u64::from(row_bytes) * u64::from(size.y),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        Self {
            key,
            readback: (readback, row_bytes),
            target_view: view(&target),
            target,
            multisampled: (samples > 1).then(|| attachment(format)),
            depth: attachment(DEPTH_FORMAT),
        }
    }

    fn canvas(&self) -> Canvas<'_> {
        let (_, samples, format) = self.key;
        Canvas {
            colour: RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&self.target_view),
                resolve_target: self.multisampled.as_ref().map(|_| &self.target_view),
                depth_slice: None,
                ops: attachment_ops(LoadOp::Clear(Color::BLACK)),
            },
            depth: RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(attachment_ops(LoadOp::Clear(0.0))),
                stencil_ops: None,
            },
            format,
            samples,
            viewport: None,
        }
    }
}

/// A graphics device of its own, with a painter.
pub struct OffscreenRenderer {
    device: Device,
    queue: Queue,
    painter: Painter,
    attachments: Option<Attachments>,
    /// The first thing that went wrong on the device.
    fault: Arc<Mutex<Option<String>>>,
}

impl OffscreenRenderer {
    /// Opens a device that can draw pictures of this size.
    pub async fn new(size: UVec2) -> Result<Self> {
        let adapter = Graphics::offscreen().await?.adapter;
        let limits = adapter.limits();
        let pixels = u64::from(size.x) * u64::from(size.y);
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
        let wanted = DeviceDescriptor {
            required_limits: limits,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&wanted).await.map_err(failed)?;
        let fault = Arc::new(Mutex::new(None));
        let seen = fault.clone();
        device.on_uncaptured_error(Arc::new(move |error: Error| {
            seen.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .get_or_insert(error.to_string());
        }));
        Ok(Self {
            painter: Painter::new(device.clone(), queue.clone()),
            device,
            queue,
            attachments: None,
            fault,
        })
    }

    /// Draws a frame, and waits for its pixels.
    pub async fn draw(&mut self, frame: &Frame) -> Result<Picture> {
        let pixels = if frame.exposures.is_empty() {
            self.expose(frame, &frame.globals, frame.samples).await?
        } else {
            let mut film = Film::new(frame.size);
            for globals in &frame.exposures {
                // The exposures smooth the edges between them.
                film.expose(&self.expose(frame, globals, 1).await?);
            }
            film.develop()
        };
        Ok(Picture {
            size: frame.size,
            pixels,
        })
    }

    async fn expose(
        &mut self,
        frame: &Frame,
        globals: &Globals,
        samples: u32,
    ) -> Result<Vec<[u8; 3]>> {
        let paint = |painter: &mut Painter, canvas: &Canvas| {
            painter.paint(frame, globals, canvas, Layers::All)
        };
        let pixels = self
            .render((frame.size, samples, PICTURE_FORMAT), paint)
            .await?;
        Ok(pixels
            .into_iter()
            .map(|[red, green, blue, _]| [red, green, blue])
            .collect())
    }

    /// Finds the organ and the depth in each pixel of a frame.
    pub async fn survey(
        &mut self,
        frame: &Frame,
        labels: &bevy::ecs::entity::EntityHashMap<u32>,
    ) -> Result<PixelSurvey> {
        let meshes: Vec<_> = frame
            .batches
            .iter()
            .map(|batch| batch.mesh.labelled(labels))
            .collect();
        let pixels: Vec<[u8; 8]> = self
            .render((frame.size, 1, SURVEY_FORMAT), |painter, canvas| {
                painter.survey(frame, &meshes, canvas)
            })
            .await?;
        Ok(PixelSurvey::new(
            frame,
            pixels.into_iter().map(bytemuck::cast),
        ))
    }

    /// Submits the passes that `draw` records, and waits for their pixels.
    async fn render<const BYTES: usize>(
        &mut self,
        key: (UVec2, u32, TextureFormat),
        draw: impl FnOnce(&mut Painter, &Canvas) -> Vec<CommandBuffer>,
    ) -> Result<Vec<[u8; BYTES]>> {
        self.attachments
            .take_if(|attachments| attachments.key != key);
        let attachments = self
            .attachments
            .get_or_insert_with(|| Attachments::new(&self.device, key));
        let is_software = self.device.adapter_info().device_type == DeviceType::Cpu;
        for pass in draw(&mut self.painter, &attachments.canvas()) {
            if is_software && cfg!(not(target_family = "wasm")) {
                // One pass at a time bounds the driver's memory.
                self.device
                    .poll(PollType::wait_indefinitely())
                    .map_err(failed)?;
            }
            self.queue.submit([pass]);
        }
        let target = attachments.target.clone();
        let readback = attachments.readback.clone();
        // A read that fails or is cancelled leaves its buffer unfit for another.
        let attachments = self.attachments.take();
        let pixels = self.read(&target, readback).await?;
        self.attachments = attachments;
        Ok(pixels)
    }

    async fn read<const BYTES: usize>(
        &mut self,
        target: &Texture,
        (buffer, row_bytes): (Buffer, u32),
    ) -> Result<Vec<[u8; BYTES]>> {
        let device = &self.device;
        let size = UVec2::new(target.width(), target.height());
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
        self.queue.submit([encoder.finish()]);
        let mapped = map_for_reading(device, &buffer).await;
        if let Some(fault) = self
            .fault
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
        {
            return Err(failed(fault));
        }
        mapped?;
        let bytes = buffer.get_mapped_range(..);
        let mut pixels = Vec::with_capacity(size.element_product() as usize);
        for row in bytes.chunks(row_bytes as usize) {
            pixels.extend_from_slice(&row.as_chunks::<BYTES>().0[..size.x as usize]);
        }
        drop(bytes);
        buffer.unmap();
        Ok(pixels)
    }
}

async fn map_for_reading(device: &Device, buffer: &Buffer) -> Result<()> {
    let (sender, mapped) = async_channel::bounded(1);
    buffer.map_async(MapMode::Read, .., move |result| _ = sender.try_send(result));
    #[cfg(not(target_family = "wasm"))]
    device.poll(PollType::wait_indefinitely()).map_err(failed)?;
    // WebGL tells that work is done only after the event loop has had a turn.
    #[cfg(target_family = "wasm")]
    while mapped.is_empty() {
        crate::input::tasks::event_loop::nap().await;
        device.poll(PollType::Poll).map_err(failed)?;
    }
    mapped.try_recv().map_err(failed)?.map_err(failed)
}

fn failed(error: impl std::fmt::Display) -> Problem {
    Problem::new(
        format_args!("the graphics device failed: {error}"),
        "try a smaller size or a lower quality, or update the driver",
    )
    .at("graphics")
}
