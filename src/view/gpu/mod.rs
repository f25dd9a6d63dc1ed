//! Drawing frames with wgpu. The shaders are compiled when first needed and at once, so no frame is
//! ever drawn with a pipeline missing.

mod offscreen;
mod pipelines;
mod textures;

use std::collections::HashMap;
use std::ops::Range;

use bevy::math::UVec2;
use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::*;

pub use offscreen::OffscreenRenderer;

use super::Frame;
use super::bake::Baked;
use pipelines::{Layouts, Pipelines, Variant};

/// The format of the textures that frames are drawn into.
pub const TARGET_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// A label and a depth.
const SURVEY_FORMAT: TextureFormat = TextureFormat::Rg32Float;
const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// A software driver holds a pass's triangles in memory, and a system resets a card that is busy too long.
const PASS_TRIANGLES: usize = 2_500_000;

/// The textures that depend on a frame's size and quality.
struct Attachments {
    /// The size, the samples in a pixel, and the side of the shadow map.
    key: (UVec2, u32, u32),
    multisampled: Option<TextureView>,
    depth: TextureView,
    shadow_map: TextureView,
    textures: BindGroup,
}

/// Draws frames on one device.
pub struct Painter {
    device: Device,
    queue: Queue,
    is_software: bool,
    layouts: Layouts,
    noise: TextureView,
    samplers: [Sampler; 2],
    pipelines: HashMap<Variant, Pipelines>,
    attachments: Option<Attachments>,
}

impl Painter {
    /// Prepares a device.
    pub fn new(device: Device, queue: Queue) -> Self {
        let noise = textures::upload(
            &device,
            &queue,
            UVec2::splat(textures::NOISE_SIDE),
            textures::noise(),
        );
        Self {
            layouts: Layouts::new(&device),
            noise,
            is_software: device.adapter_info().device_type == DeviceType::Cpu,
            samplers: textures::samplers(&device),
            pipelines: HashMap::new(),
            attachments: None,
            device,
            queue,
        }
    }

    /// Draws a frame into a texture of its size.
    pub fn paint(&mut self, frame: &Frame, target: &TextureView) {
        let (key, variant) = (
            (frame.size, frame.samples, frame.shadow_texels),
            Variant::of(frame),
        );
        let attachments = self
            .attachments
            .take()
            .filter(|attachments| attachments.key == key)
            .unwrap_or_else(|| self.attachments(key));
        self.pipelines
            .entry(variant)
            .or_insert_with(|| Pipelines::new(&self.device, &self.layouts, variant));
        let pipelines = &self.pipelines[&variant];
        let (globals, instances) = self.upload(frame);
        if frame.shadow_texels > 0 {
            let casters = frame
                .batches
                .iter()
                .map(|batch| (&*batch.caster, batch.casting.clone()));
            for (index, load) in loads(casters).iter().enumerate() {
                self.pass(
                    None,
                    (&attachments.shadow_map, cleared(index, 1.0)),
                    &globals,
                    |pass| {
                        pass.set_pipeline(&pipelines.shadows);
                        load.iter().for_each(|(mesh, which)| {
                            self.draw_plants(pass, mesh, &instances, which.clone())
                        });
                    },
                );
            }
        }
        // From near to far, so that what is hidden is not shaded.
        let loads = loads(
            frame
                .batches
                .iter()
                .map(|batch| (&*batch.mesh, batch.seen.clone())),
        );
        for (index, load) in loads.iter().enumerate() {
            let is_last = index + 1 == loads.len();
            let colour = RenderPassColorAttachment {
                view: attachments.multisampled.as_ref().unwrap_or(target),
                resolve_target: attachments
                    .multisampled
                    .as_ref()
                    .map(|_| target)
                    .filter(|_| is_last),
                depth_slice: None,
                ops: cleared(index, Color::BLACK),
            };
            self.pass(
                Some(colour),
                (&attachments.depth, cleared(index, 0.0)),
                &globals,
                |pass| {
                    pass.set_bind_group(1, &attachments.textures, &[]);
                    pass.set_pipeline(&pipelines.plants);
                    load.iter().for_each(|(mesh, which)| {
                        self.draw_plants(pass, mesh, &instances, which.clone())
                    });
                    if is_last {
                        self.draw_surroundings(pass, pipelines, frame);
                    }
                },
            );
        }
        self.attachments = Some(attachments);
    }

    /// A frame's globals, and its instances.
    fn upload(&self, frame: &Frame) -> (BindGroup, Buffer) {
        let globals = self.bind(
            &self.layouts.globals,
            [self
                .buffer(&[frame.globals], BufferUsages::UNIFORM)
                .as_entire_binding()],
        );
        match frame.copies.is_empty() {
            true => (globals, self.buffer(&frame.instances, BufferUsages::VERTEX)),
            false => (globals, self.buffer(&frame.copies, BufferUsages::VERTEX)),
        }
    }

    /// Draws the labels and depths of a frame's plants and signs, given a labelled mesh for each batch.
    fn survey(&self, frame: &Frame, meshes: &[Baked], target: &TextureView) {
        let (pipelines, (globals, instances)) = (
            Pipelines::new(&self.device, &self.layouts, Variant::survey(frame)),
            self.upload(frame),
        );
        let depth = self.attachments((frame.size, 1, 0)).depth;
        for (index, load) in loads(
            meshes
                .iter()
                .zip(frame.batches.iter().map(|batch| batch.seen.clone())),
        )
        .iter()
        .enumerate()
        {
            let colour = RenderPassColorAttachment {
                view: target,
                resolve_target: None,
                depth_slice: None,
                ops: cleared(index, Color::BLACK),
            };
            self.pass(
                Some(colour),
                (&depth, cleared(index, 0.0)),
                &globals,
                |pass| {
                    pass.set_pipeline(&pipelines.plants);
                    load.iter().for_each(|(mesh, which)| {
                        self.draw_plants(pass, mesh, &instances, which.clone())
                    });
                    if let Some(signs) = &frame.signs {
                        pass.set_pipeline(&pipelines.signs);
                        pass.set_vertex_buffer(
                            0,
                            self.buffer(&signs.corners, BufferUsages::VERTEX).slice(..),
                        );
                        pass.draw(0..signs.corners.len() as u32, 0..1);
                    }
                },
            );
        }
    }

    /// Records and submits one pass.
    fn pass(
        &self,
        colour: Option<RenderPassColorAttachment>,
        (view, ops): (&TextureView, Operations<f32>),
        globals: &BindGroup,
        draw: impl FnOnce(&mut RenderPass),
    ) {
        if self.is_software {
            // A failure shows again, and is reported, when the frame is read or presented.
            let _ = self.device.poll(PollType::wait_indefinitely());
        }
        let colours: Vec<_> = colour.map(Some).into_iter().collect();
        let depth = RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(ops),
            stencil_ops: None,
        };
        let mut encoder = self
            .device
            .create_command_encoder(&CommandEncoderDescriptor::default());
        let mut pass = encoder.begin_render_pass(&RenderPassDescriptor {
            color_attachments: &colours,
            depth_stencil_attachment: Some(depth),
            ..Default::default()
        });
        pass.set_bind_group(0, globals, &[]);
        draw(&mut pass);
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }

    fn draw_plants(
        &self,
        pass: &mut RenderPass,
        mesh: &Baked,
        instances: &Buffer,
        which: Range<u32>,
    ) {
        let [corners, triangles] = mesh.buffers.get_or_init(|| {
            [
                self.buffer(&mesh.corners, BufferUsages::VERTEX),
                self.buffer(&mesh.triangles, BufferUsages::INDEX),
            ]
        });
        pass.set_vertex_buffer(0, corners.slice(..));
        pass.set_vertex_buffer(1, instances.slice(..));
        pass.set_index_buffer(triangles.slice(..), IndexFormat::Uint32);
        pass.draw_indexed(0..3 * mesh.triangles.len() as u32, 0, which);
    }

    fn draw_surroundings(&self, pass: &mut RenderPass, pipelines: &Pipelines, frame: &Frame) {
        if let Some(signs) = &frame.signs {
            let lettering = signs.texture.get_or_init(|| {
                let view = textures::upload(
                    &self.device,
                    &self.queue,
                    signs.size,
                    signs.lettering.clone(),
                );
                self.bind(
                    &self.layouts.lettering,
                    [BindingResource::TextureView(&view)],
                )
            });
            pass.set_pipeline(&pipelines.signs);
            pass.set_bind_group(2, lettering, &[]);
            pass.set_vertex_buffer(
                0,
                self.buffer(&signs.corners, BufferUsages::VERTEX).slice(..),
            );
            pass.draw(0..signs.corners.len() as u32, 0..1);
        }
        if !frame.beds.is_empty() {
            pass.set_pipeline(&pipelines.beds);
            pass.set_vertex_buffer(0, self.buffer(&frame.beds, BufferUsages::VERTEX).slice(..));
            pass.draw(0..4, 0..frame.beds.len() as u32);
        }
        pass.set_pipeline(&pipelines.backdrop);
        pass.draw(0..4, 0..1);
        let canopies = &frame.canopies;
        if !canopies.triangles.is_empty() {
            pass.set_pipeline(&pipelines.canopies);
            pass.set_bind_group(
                2,
                &self.bind(
                    &self.layouts.facets,
                    [self
                        .buffer(&canopies.facets, BufferUsages::STORAGE)
                        .as_entire_binding()],
                ),
                &[],
            );
            pass.set_vertex_buffer(
                0,
                self.buffer(&canopies.nodes, BufferUsages::VERTEX).slice(..),
            );
            pass.set_index_buffer(
                self.buffer(&canopies.triangles, BufferUsages::INDEX)
                    .slice(..),
                IndexFormat::Uint32,
            );
            pass.draw_indexed(0..3 * canopies.triangles.len() as u32, 0, 0..1);
        }
    }

    fn attachments(&self, key @ (size, samples, shadow_texels): (UVec2, u32, u32)) -> Attachments {
        let view = |size, samples, format, usage| {
            textures::target(&self.device, size, samples, format, usage)
                .create_view(&TextureViewDescriptor::default())
        };
        let shadow_map = view(
            UVec2::splat(shadow_texels.max(1)),
            1,
            DEPTH_FORMAT,
            TextureUsages::TEXTURE_BINDING,
        );
        let [smooth, comparing] = self.samplers.each_ref().map(BindingResource::Sampler);
        Attachments {
            key,
            multisampled: (samples > 1)
                .then(|| view(size, samples, TARGET_FORMAT, TextureUsages::empty())),
            depth: view(size, samples, DEPTH_FORMAT, TextureUsages::empty()),
            textures: self.bind(
                &self.layouts.textures,
                [
                    BindingResource::TextureView(&self.noise),
                    smooth,
                    BindingResource::TextureView(&shadow_map),
                    comparing,
                ],
            ),
            shadow_map,
        }
    }

    fn buffer<T: Pod>(&self, items: &[T], usage: BufferUsages) -> Buffer {
        self.device.create_buffer_init(&util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(items),
            usage,
        })
    }

    fn bind<const N: usize>(
        &self,
        layout: &BindGroupLayout,
        resources: [BindingResource; N],
    ) -> BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}

/// The first of several passes clears its attachment, and the rest draw on.
fn cleared<T>(pass: usize, value: T) -> Operations<T> {
    Operations {
        load: if pass == 0 {
            LoadOp::Clear(value)
        } else {
            LoadOp::Load
        },
        store: StoreOp::Store,
    }
}

/// Shares meshes and their instances out among one or more passes of about [`PASS_TRIANGLES`].
fn loads<'a>(
    draws: impl Iterator<Item = (&'a Baked, Range<u32>)>,
) -> Vec<Vec<(&'a Baked, Range<u32>)>> {
    let (mut loads, mut load, mut triangles) = (Vec::new(), Vec::new(), 0);
    for (mesh, mut which) in draws.filter(|(mesh, _)| !mesh.triangles.is_empty()) {
        while !which.is_empty() {
            let count = (PASS_TRIANGLES - triangles)
                .div_ceil(mesh.triangles.len())
                .min(which.len());
            load.push((mesh, which.start..which.start + count as u32));
            (which.start, triangles) = (
                which.start + count as u32,
                triangles + count * mesh.triangles.len(),
            );
            if triangles >= PASS_TRIANGLES {
                loads.push(std::mem::take(&mut load));
                triangles = 0;
            }
        }
    }
    loads.push(load);
    loads
}
