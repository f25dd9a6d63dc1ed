//! The render pipelines, and the layouts of what they read.

use wgpu::VertexFormat::{
    Float32x2, Float32x3, Float32x4, Snorm8x4, Snorm16x4, Uint32x2, Unorm8x4,
};
use wgpu::VertexStepMode::{Instance, Vertex};
use wgpu::*;

use crate::view::frame::{Frame, Scenery};

const PLANT_SHADERS: &str = concat!(
    include_str!("../shaders/plants.wgsl"),
    include_str!("../shaders/trees.wgsl"),
    include_str!("../shaders/survey.wgsl")
);
const GROUND_SHADERS: &str = concat!(
    include_str!("../shaders/ground.wgsl"),
    include_str!("../shaders/flood.wgsl"),
    include_str!("../shaders/cutaway.wgsl")
);

/// The names of the shader functions that draw one kind of plant.
struct PlantEntries {
    vertex: &'static str,
    fragment: &'static str,
    shadow: &'static str,
    survey: &'static str,
}

const CROP_ENTRIES: PlantEntries = PlantEntries {
    vertex: "vertex",
    fragment: "fragment",
    shadow: "cast_shadow",
    survey: "survey_plant",
};
const TREE_ENTRIES: PlantEntries = PlantEntries {
    vertex: "tree_vertex",
    fragment: "tree_fragment",
    shadow: "tree_shadow",
    survey: "survey_tree",
};

/// A label and a depth.
pub const SURVEY_FORMAT: TextureFormat = TextureFormat::Rg32Float;
/// The format of a Bevy camera's depth, which shadow maps and offscreen pictures have too.
pub const DEPTH_FORMAT: TextureFormat = bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;

/// The layouts of the shaders' bind groups.
pub struct Layouts {
    /// Group 0.
    pub globals: BindGroupLayout,
    /// Group 1: noise and the shadow map.
    pub textures: BindGroupLayout,
    /// Group 2 of the canopy surface.
    pub facets: BindGroupLayout,
    /// Group 2 of the signs.
    pub lettering: BindGroupLayout,
}

impl Layouts {
    pub fn new(device: &Device) -> Self {
        let layout = |kinds: &[BindingType]| {
            let entry = |(binding, &ty)| BindGroupLayoutEntry {
                binding,
                visibility: ShaderStages::VERTEX_FRAGMENT,
                ty,
                count: None,
            };
            device.create_bind_group_layout(&BindGroupLayoutDescriptor {
                label: None,
                entries: &(0..).zip(kinds).map(entry).collect::<Vec<_>>(),
            })
        };
        let buffer = |ty| BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: TextureViewDimension::D2,
            multisampled: false,
        };
        let picture = texture(TextureSampleType::Float { filterable: true });
        let [smooth, comparing] = [
            SamplerBindingType::Filtering,
            SamplerBindingType::Comparison,
        ]
        .map(BindingType::Sampler);
        Self {
            globals: layout(&[buffer(BufferBindingType::Uniform)]),
            textures: layout(&[
                picture,
                smooth,
                texture(TextureSampleType::Depth),
                comparing,
            ]),
            facets: layout(&[texture(TextureSampleType::Float { filterable: false })]),
            lettering: layout(&[picture]),
        }
    }
}

/// What a set of pipelines is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    format: TextureFormat,
    samples: u32,
    has_shadows: bool,
    is_cutaway: bool,
    is_grove: bool,
    /// Whether plants and signs are drawn as labels and depths.
    is_survey: bool,
}

impl Variant {
    /// The one that draws a frame on a canvas of this format.
    pub fn of(frame: &Frame, format: TextureFormat, samples: u32) -> Self {
        Self {
            format,
            samples,
            has_shadows: frame.shadow_texels > 0,
            is_cutaway: matches!(frame.scenery, Scenery::Cutaway(_)),
            is_grove: frame.scenery == Scenery::Grove,
            is_survey: false,
        }
    }

    /// The one that surveys a frame.
    pub fn survey(frame: &Frame) -> Self {
        Self {
            is_survey: true,
            ..Self::of(frame, SURVEY_FORMAT, 1)
        }
    }
}

/// What differs from one pipeline to another.
#[derive(Clone, Copy)]
struct Recipe<'a> {
    module: &'a ShaderModule,
    vertex: &'a str,
    /// None for a pipeline that draws only the shadow map.
    fragment: Option<&'a str>,
    groups: &'a [&'a BindGroupLayout],
    /// The fields of each vertex buffer, packed in order.
    buffers: &'a [(VertexStepMode, &'a [VertexFormat])],
    topology: PrimitiveTopology,
    is_translucent: bool,
    /// Empty for a pipeline that draws only depth.
    writes: ColorWrites,
}

/// The pipelines of one quality.
pub struct Pipelines {
    /// Plants into the shadow map.
    pub shadows: RenderPipeline,
    pub plants: RenderPipeline,
    pub signs: RenderPipeline,
    /// The soil of each plot.
    pub beds: RenderPipeline,
    /// Deep water over those plots.
    pub floods: RenderPipeline,
    /// The sky and the land around.
    pub backdrop: RenderPipeline,
    /// The depth of that land, which the backdrop leaves out so that hidden pixels are not shaded.
    pub land_depth: RenderPipeline,
    /// The veils that stand in for far plants.
    pub canopies: RenderPipeline,
}

impl Pipelines {
    pub fn new(device: &Device, layouts: &Layouts, variant: Variant) -> Self {
        let build = |recipe: Recipe| recipe.build(device, variant);
        let entries = if variant.is_grove {
            TREE_ENTRIES
        } else {
            CROP_ENTRIES
        };
        let plants = Recipe {
            module: &module(device, PLANT_SHADERS),
            vertex: entries.vertex,
            fragment: Some(entries.fragment),
            groups: &[&layouts.globals, &layouts.textures],
            buffers: &[
                (
                    Vertex,
                    &[Float32x3, Snorm16x4, Snorm8x4, Unorm8x4, Unorm8x4],
                ),
                (Instance, &[Float32x4, Float32x4, Float32x3]),
            ],
            topology: PrimitiveTopology::TriangleList,
            is_translucent: false,
            writes: ColorWrites::ALL,
        };
        let plain = Recipe {
            vertex: "vertex",
            fragment: Some("fragment"),
            ..plants
        };
        let signs = Recipe {
            module: &module(device, include_str!("../shaders/signs.wgsl")),
            groups: &[&layouts.globals, &layouts.textures, &layouts.lettering],
            buffers: &[(Vertex, &[Float32x3, Float32x2])],
            ..plain
        };
        let surveyed = |vertex, buffers| Recipe {
            vertex,
            buffers,
            fragment: Some("survey_fragment"),
            groups: &plants.groups[..1],
            ..plants
        };
        let [beds, floods, backdrop, land_depth] = ground_pipelines(device, plain, variant);
        Self {
            shadows: build(Recipe {
                vertex: entries.shadow,
                fragment: None,
                groups: &[&layouts.globals],
                ..plants
            }),
            plants: build(if variant.is_survey {
                surveyed(entries.survey, plants.buffers)
            } else {
                plants
            }),
            signs: build(if variant.is_survey {
                surveyed("survey_sign", signs.buffers)
            } else {
                signs
            }),
            beds,
            floods,
            backdrop,
            land_depth,
            canopies: build(Recipe {
                module: &module(device, include_str!("../shaders/canopy.wgsl")),
                groups: &[&layouts.globals, &layouts.textures, &layouts.facets],
                buffers: &[(Vertex, &[Float32x3, Float32x2, Float32x4, Uint32x2])],
                is_translucent: true,
                ..plain
            }),
        }
    }
}

/// The pipelines of the beds, their floods, the backdrop and the land's depth. Each draws a strip.
fn ground_pipelines(device: &Device, plain: Recipe, variant: Variant) -> [RenderPipeline; 4] {
    let backdrop = Recipe {
        module: &module(device, GROUND_SHADERS),
        vertex: "backdrop_vertex",
        fragment: Some(if variant.is_cutaway {
            "cutaway_fragment"
        } else {
            "backdrop_fragment"
        }),
        buffers: &[],
        topology: PrimitiveTopology::TriangleStrip,
        ..plain
    };
    let beds = Recipe {
        vertex: "bed_vertex",
        fragment: Some("bed_fragment"),
        buffers: &[(Instance, &[Float32x4; 4])],
        ..backdrop
    };
    let floods = Recipe {
        vertex: "flood_vertex",
        fragment: Some("flood_fragment"),
        ..beds
    };
    let land_depth = Recipe {
        vertex: "land_depth_vertex",
        fragment: Some("land_depth_fragment"),
        writes: ColorWrites::empty(),
        ..backdrop
    };
    [beds, floods, backdrop, land_depth].map(|recipe| recipe.build(device, variant))
}

/// A shader, after what all of them share.
fn module(device: &Device, source: &str) -> ShaderModule {
    let source = [include_str!("../shaders/common.wgsl"), source].concat();
    device.create_shader_module(ShaderModuleDescriptor {
        label: None,
        source: ShaderSource::Wgsl(source.into()),
    })
}

impl Recipe<'_> {
    /// The fields of each vertex buffer, numbered on from one buffer to the next.
    fn attributes(&self) -> Vec<Vec<VertexAttribute>> {
        let mut locations = 0..;
        let mut of_buffer = |formats: &[VertexFormat]| -> Vec<VertexAttribute> {
            let offset = |field: usize| formats[..field].iter().map(VertexFormat::size).sum();
            (0..formats.len())
                .zip(&mut locations)
                .map(|(field, shader_location)| VertexAttribute {
                    format: formats[field],
                    offset: offset(field),
                    shader_location,
                })
                .collect()
        };
        let buffers = self.buffers.iter();
        buffers.map(|(_, formats)| of_buffer(formats)).collect()
    }

    fn depth(&self) -> DepthStencilState {
        // The eye's depth is reversed, and the sun's is not.
        let compare = match self.fragment {
            Some(_) => CompareFunction::GreaterEqual,
            None => CompareFunction::Less,
        };
        DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(!self.is_translucent),
            depth_compare: Some(compare),
            stencil: StencilState::default(),
            bias: DepthBiasState::default(),
        }
    }

    fn target(&self, format: TextureFormat) -> ColorTargetState {
        // Floats cannot be blended, and a survey draws no veil.
        let is_blended = self.is_translucent && format != SURVEY_FORMAT;
        ColorTargetState {
            format,
            blend: is_blended.then_some(BlendState::ALPHA_BLENDING),
            write_mask: self.writes,
        }
    }

    fn build(self, device: &Device, variant: Variant) -> RenderPipeline {
        let attributes = self.attributes();
        let buffers =
            self.buffers
                .iter()
                .zip(&attributes)
                .map(|(&(step_mode, formats), attributes)| VertexBufferLayout {
                    array_stride: formats.iter().map(VertexFormat::size).sum(),
                    step_mode,
                    attributes,
                });
        let groups: Vec<_> = self.groups.iter().copied().map(Some).collect();
        let constants = [
            ("SHADOWS", f64::from(variant.has_shadows)),
            ("CUTAWAY", f64::from(variant.is_cutaway)),
        ];
        let options = PipelineCompilationOptions {
            constants: &constants,
            ..Default::default()
        };
        let targets = [Some(self.target(variant.format))];
        let is_seen = self.fragment.is_some();
        device.create_render_pipeline(&RenderPipelineDescriptor {
            label: Some(self.vertex),
            layout: Some(&device.create_pipeline_layout(&PipelineLayoutDescriptor {
                label: None,
                bind_group_layouts: &groups,
                immediate_size: 0,
            })),
            vertex: VertexState {
                module: self.module,
                entry_point: Some(self.vertex),
                compilation_options: options.clone(),
                buffers: &buffers.collect::<Vec<_>>(),
            },
            fragment: is_seen.then_some(FragmentState {
                module: self.module,
                entry_point: self.fragment,
                compilation_options: options,
                targets: &targets,
            }),
            primitive: PrimitiveState {
                topology: self.topology,
                ..Default::default()
            },
            depth_stencil: Some(self.depth()),
            multisample: MultisampleState {
                count: if is_seen { variant.samples } else { 1 },
                ..Default::default()
            },
            multiview_mask: None,
            cache: None,
        })
    }
}
