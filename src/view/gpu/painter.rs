//! Records the render passes of a frame. Shaders are compiled when first needed and at once, so no
//! frame is ever drawn with a pipeline missing.

use bevy::math::UVec2;
use bytemuck::Pod;
use wgpu::*;

use super::draws::{self, Draw, split_into_passes};
use super::passes::{Canvas, bind, buffer, shadow_pass};
use super::pipelines::{DEPTH_FORMAT, Pipelines, Program, Variant};
use super::{patterns, textures};
use crate::view::bake::BakedMesh;
use crate::view::bed::{Bed, corners};
use crate::view::frame::{Frame, Scenery};
use crate::view::globals::Globals;

/// Which parts of a frame to draw. A camera draws its own opaque meshes between the last two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layers {
    All,
    /// Plants, signs, soil and sky.
    Opaque,
    /// The veil that stands in for far plants, and rain.
    Translucent,
}

/// The three maps of shadows in `Globals::maps`, and bind group 1, which holds them and the computed textures.
#[derive(Clone)]
struct ShadowMaps {
    /// 0 for one that is not used.
    texels: [u32; 3],
    views: [TextureView; 3],
    textures: BindGroup,
}

/// Draws frames on one device.
pub struct Painter {
    device: Device,
    queue: Queue,
    pipelines: Pipelines,
    patterns: [TextureView; 2],
    samplers: [Sampler; 2],
    maps: Option<ShadowMaps>,
}

impl Painter {
    pub fn new(device: Device, queue: Queue) -> Self {
        let side = UVec2::splat(patterns::SIDE as u32);
        Self {
            pipelines: Pipelines::new(&device),
            patterns: [patterns::noise(), patterns::marks()]
                .map(|pixels| textures::upload(&device, &queue, side, pixels)),
            samplers: textures::samplers(&device),
            maps: None,
            device,
            queue,
        }
    }

    /// The passes that draw one exposure of a frame, to be submitted in order.
    pub fn paint(
        &mut self,
        frame: &Frame,
        globals: &Globals,
        canvas: &Canvas,
        layers: Layers,
    ) -> Vec<CommandBuffer> {
        let device = self.device.clone();
        let maps = self.maps(frame);
        let mut brush = Brush::new(self, frame, globals, canvas);
        let mut passes = Vec::new();
        let is_opaque = layers != Layers::Translucent;
        if is_opaque {
            passes = brush.cast_shadows(&maps);
        }
        let seen = split_into_passes(draws::seen(frame).filter(|_| is_opaque));
        for (index, draws) in seen.iter().enumerate() {
            passes.push(canvas.pass(&device, (index, seen.len()), |pass| {
                brush.set_globals(pass, globals);
                pass.set_bind_group(1, &maps.textures, &[]);
                brush.meshes(pass, draws);
                let is_last = index + 1 == seen.len();
                if is_last && is_opaque {
                    brush.signs(pass, Program::Signs);
                    brush.surroundings(pass);
                }
                if is_last && layers != Layers::Opaque {
                    brush.veils(pass);
                }
            }));
        }
        passes
    }

    /// The passes that draw the labels and depths of a frame, given a labelled mesh for each batch of plants.
    pub fn survey(
        &mut self,
        frame: &Frame,
        meshes: &[BakedMesh],
        canvas: &Canvas,
    ) -> Vec<CommandBuffer> {
        let device = self.device.clone();
        let mut brush = Brush::new(self, frame, &frame.globals, canvas);
        let plants = meshes
            .iter()
            .zip(&frame.batches)
            .map(|(mesh, batch)| Draw::new(Program::SurveyedPlants, mesh, batch.seen.clone()));
        let trees = frame
            .tree_batches
            .iter()
            .map(|batch| Draw::new(Program::SurveyedTrees, &batch.mesh, batch.seen.clone()));
        let seen = split_into_passes(plants.chain(trees));
        let pass = |(index, draws): (usize, &Vec<Draw>)| {
            canvas.pass(&device, (index, seen.len()), |pass| {
                brush.set_globals(pass, &frame.globals);
                brush.meshes(pass, draws);
                brush.signs(pass, Program::SurveyedSigns);
            })
        };
        seen.iter().enumerate().map(pass).collect()
    }

    fn maps(&mut self, frame: &Frame) -> ShadowMaps {
        let texels = [frame.shadows, frame.occlusion, frame.station_shadows]
            .map(|view| view.map_or(0, |view| view.texels));
        self.maps.take_if(|maps| maps.texels != texels);
        let make = || {
            let views = texels.map(|side| {
                let size = UVec2::splat(side.max(1));
                textures::target(
                    &self.device,
                    size,
                    1,
                    DEPTH_FORMAT,
                    TextureUsages::TEXTURE_BINDING,
                )
                .create_view(&TextureViewDescriptor::default())
            });
            let [smooth, comparing] = self.samplers.each_ref().map(BindingResource::Sampler);
            let [noise, marks] = self.patterns.each_ref().map(BindingResource::TextureView);
            let [sun, sky, station] = views.each_ref().map(BindingResource::TextureView);
            let resources = [noise, marks, smooth, sun, sky, station, comparing];
            ShadowMaps {
                texels,
                textures: bind(&self.device, &self.pipelines.layouts.textures, resources),
                views,
            }
        };
        self.maps.get_or_insert_with(make).clone()
    }
}

/// Draws the parts of one exposure into passes.
struct Brush<'a> {
    painter: &'a mut Painter,
    frame: &'a Frame,
    globals: &'a Globals,
    variant: Variant,
    /// The frame's instances and its copies, from when they are first needed.
    places: [Option<Buffer>; 2],
}

impl<'a> Brush<'a> {
    fn new(
        painter: &'a mut Painter,
        frame: &'a Frame,
        globals: &'a Globals,
        canvas: &Canvas,
    ) -> Self {
        Self {
            painter,
            frame,
            globals,
            variant: Variant::of(frame, canvas.format, canvas.samples),
            places: [None, None],
        }
    }

    fn set_globals(&self, pass: &mut RenderPass, globals: &Globals) {
        let Painter {
            device, pipelines, ..
        } = &*self.painter;
        let uniform = buffer(device, &[*globals], BufferUsages::UNIFORM);
        pass.set_bind_group(
            0,
            &bind(
                device,
                &pipelines.layouts.globals,
                [uniform.as_entire_binding()],
            ),
            &[],
        );
    }

    fn set_program(&mut self, pass: &mut RenderPass, program: Program) {
        pass.set_pipeline(self.painter.pipelines.get(program, self.variant));
    }

    fn set_vertices<T: Pod>(&self, pass: &mut RenderPass, items: &[T]) {
        pass.set_vertex_buffer(
            0,
            buffer(&self.painter.device, items, BufferUsages::VERTEX).slice(..),
        );
    }

    /// The passes that fill each map in use. The shaders cast into the first of `Globals::maps`.
    fn cast_shadows(&mut self, maps: &ShadowMaps) -> Vec<CommandBuffer> {
        let device = self.painter.device.clone();
        let mut passes = Vec::new();
        for map in (0..maps.texels.len()).filter(|&map| maps.texels[map] > 0) {
            let mut globals = *self.globals;
            globals.maps[0] = globals.maps[map];
            let casters = match map {
                0 | 1 => split_into_passes(draws::casters(self.frame)),
                _ => split_into_passes(draws::tree_casters(self.frame)),
            };
            for (index, draws) in casters.iter().enumerate() {
                passes.push(shadow_pass(&device, &maps.views[map], index, |pass| {
                    self.set_globals(pass, &globals);
                    self.meshes(pass, draws);
                }));
            }
        }
        passes
    }

    fn meshes(&mut self, pass: &mut RenderPass, draws: &[Draw]) {
        for Draw {
            program,
            mesh,
            which,
        } in draws
        {
            self.set_program(pass, *program);
            let device = &self.painter.device;
            let [corners, triangles] = mesh.buffers.get_or_init(|| {
                [
                    buffer(device, &mesh.corners, BufferUsages::VERTEX),
                    buffer(device, &mesh.triangles, BufferUsages::INDEX),
                ]
            });
            let places = match program.draws_copies() {
                true => self.places[1].get_or_insert_with(|| {
                    buffer(device, &self.frame.copies, BufferUsages::VERTEX)
                }),
                false => self.places[0].get_or_insert_with(|| {
                    buffer(device, &self.frame.instances, BufferUsages::VERTEX)
                }),
            };
            pass.set_vertex_buffer(0, corners.slice(..));
            pass.set_vertex_buffer(1, places.slice(..));
            pass.set_index_buffer(triangles.slice(..), IndexFormat::Uint32);
            pass.draw_indexed(0..3 * mesh.triangles.len() as u32, 0, which.clone());
        }
    }

    fn signs(&mut self, pass: &mut RenderPass, program: Program) {
        let Some(signs) = self
            .frame
            .signs
            .as_ref()
            .filter(|signs| !signs.corners.is_empty())
        else {
            return;
        };
        let Painter {
            device,
            queue,
            pipelines,
            ..
        } = &*self.painter;
        let lettering = signs.texture.get_or_init(|| {
            let view = textures::upload(device, queue, signs.size, signs.lettering.clone());
            bind(
                device,
                &pipelines.layouts.lettering,
                [BindingResource::TextureView(&view)],
            )
        });
        pass.set_bind_group(2, lettering, &[]);
        self.set_program(pass, program);
        self.set_vertices(pass, &signs.corners);
        pass.draw(0..signs.corners.len() as u32, 0..1);
    }

    /// Draws a strip of four corners for each item.
    fn strips<T: Pod>(&mut self, pass: &mut RenderPass, program: Program, items: &[T]) {
        if !items.is_empty() {
            self.set_program(pass, program);
            self.set_vertices(pass, items);
            pass.draw(0..4, 0..items.len() as u32);
        }
    }

    fn whole_picture(&mut self, pass: &mut RenderPass, program: Program) {
        self.set_program(pass, program);
        pass.draw(0..4, 0..1);
    }

    /// The ground and the sky. From down in a pit, no ground is seen.
    fn surroundings(&mut self, pass: &mut RenderPass) {
        let frame = self.frame;
        if frame.has_ground() && frame.eye.position.y > 0.0 {
            let holes: Vec<_> = frame.holes.iter().copied().map(corners).collect();
            self.strips(pass, Program::Holes, &holes);
            if frame.beds.iter().any(Bed::is_deep_under_water) {
                self.strips(pass, Program::Floods, &frame.beds);
            }
            self.strips(pass, Program::Beds, &frame.beds);
            self.whole_picture(pass, Program::Land);
            for water in frame.beds.iter().filter_map(Bed::mirror) {
                let pond = corners(water);
                self.set_globals(
                    pass,
                    &Globals {
                        pond,
                        ..*self.globals
                    },
                );
                self.meshes(pass, &draws::reflected(frame, water).collect::<Vec<_>>());
            }
        }
        let backdrop = match frame.scenery {
            Scenery::Cutaway(_) => Program::Cutaway,
            _ => Program::Backdrop,
        };
        self.whole_picture(pass, backdrop);
    }

    /// The canopy surfaces, and the rain before them.
    fn veils(&mut self, pass: &mut RenderPass) {
        let canopies = &self.frame.canopies;
        if !canopies.triangles.is_empty() {
            self.set_program(pass, Program::Canopies);
            let Painter {
                device,
                queue,
                pipelines,
                ..
            } = &*self.painter;
            let facets = textures::table(device, queue, &canopies.facets);
            pass.set_bind_group(
                2,
                &bind(
                    device,
                    &pipelines.layouts.facets,
                    [BindingResource::TextureView(&facets)],
                ),
                &[],
            );
            self.set_vertices(pass, &canopies.nodes);
            let triangles = buffer(device, &canopies.triangles, BufferUsages::INDEX);
            pass.set_index_buffer(triangles.slice(..), IndexFormat::Uint32);
            pass.draw_indexed(0..3 * canopies.triangles.len() as u32, 0, 0..1);
        }
        if self.globals.has_overlay() {
            self.whole_picture(pass, Program::Overlay);
        }
    }
}
