// What every shader shares: the frame's constants, the computed textures, haze and the tone curve.
// Positions named `relative` are from the eye, which keeps them precise far from the origin.

// view::shadows::MapProjection says what each field is.
struct ShadowMap {
    view: mat4x4f,
    warp_per_m: f32,
    clip_per_m: f32,
    depth_per_m: f32,
    texel_m: f32,
    reach_m: f32,
    slack_m: f32,
    texel: f32,
    blur_m: f32,
}

// view::globals::Globals says what each field is.
struct Globals {
    view_projection: mat4x4f,
    sun_map: ShadowMap,
    sky_map: ShadowMap,
    station_map: ShadowMap,
    right: vec3f,
    wind_seconds: f32,
    up: vec3f,
    wind: f32,
    forward: vec3f,
    studio: f32,
    eye: vec3f,
    false_colour: f32,
    sun: vec3f,
    pixel: f32,
    sunlight: vec3f,
    cloud: f32,
    skylight: vec3f,
    rain: f32,
    zenith: vec3f,
    wet: f32,
    horizon: vec3f,
    frost: f32,
    haze: vec3f,
    haze_per_m: f32,
    crown: vec3f,
    snow: f32,
    cloud_shift: vec2f,
    greenness: f32,
    autumn: f32,
    snowfall: f32,
    puddles: f32,
    clearance_m: f32,
    dimming: f32,
    pond: vec4f,
    pit: vec4f,
    wetness: array<vec4f, 2>,
}

@group(0) @binding(0) var<uniform> globals: Globals;
@group(1) @binding(0) var noise_texture: texture_2d<f32>;
@group(1) @binding(1) var marks_texture: texture_2d<f32>;
@group(1) @binding(2) var smooth_sampler: sampler;

// What a frame needs; view::gpu::pipelines sets them. A software driver pays for a branch that is not taken, and not for these.
override SHADOWS: bool = false;
override OCCLUSION: bool = false;
override STATION: bool = false;
override PHOTO: bool = false;
override CUTAWAY: bool = false;
override CLEARANCE: bool = false;
override STUDIO: bool = false;
override WATER: bool = false;
override WINTER: bool = false;

// Crumbly relief, its two slopes, and cloudy patches.
fn noise(at: vec2f) -> vec4f {
    return textureSample(noise_texture, smooth_sampler, at);
}

// The same for the ground, which is mostly seen at a slant, and would be blurred.
fn ground_noise(at: vec2f) -> vec4f {
    return textureSampleBias(noise_texture, smooth_sampler, at, -0.8);
}

// The distance from a net of cracks, bits of straw, blades of grass, and fallen leaves.
fn marks(at: vec2f) -> vec4f {
    return textureSampleBias(marks_texture, smooth_sampler, at, -0.7);
}

// Nearly a cosine with a period of 1, and cheaper.
fn wave(phase: f32) -> f32 {
    let ramp = abs(2.0 * fract(phase) - 1.0);
    return ramp * ramp * (6.0 - 4.0 * ramp) - 1.0;
}

// The same function as field::vigour.
fn vigour(at: vec2f) -> f32 {
    let near = sin(dot(at, vec2f(1.9, 0.7)) + 2.0 * sin(dot(at, vec2f(-0.41, 0.83))));
    let far = sin(dot(at, vec2f(-0.23, 0.31)) + 2.0 * sin(dot(at, vec2f(0.13, 0.071)) + 1.0));
    return (near + far) / 2.0;
}

// Poorer growth is a little yellower.
fn vigour_tint(amount: f32) -> vec3f {
    return 1.0 - amount * vec3f(0.13, 0.055, 0.0) * (1.0 - globals.false_colour);
}

fn linear(srgb: vec3f) -> vec3f {
    return srgb * srgb * (0.72 + 0.28 * srgb);
}

// Film's response: straight in the shade, with a shoulder on which bright colours turn white.
// view::exposure::tone is its last line.
fn tone(light: vec3f) -> vec3f {
    let spilt = light + 0.16 * max(light.g - 0.45, 0.0);
    return spilt * inverseSqrt(1.0 + spilt * spilt);
}

fn haze_share(relative: vec3f) -> f32 {
    // The land ends at the far woods.
    let depth = min(length(relative), 320.0 + 8.0 * abs(relative.y)) * globals.haze_per_m;
    return depth / (1.0 + depth);
}

// The colour of a pixel that this light comes from.
fn developed(light: vec3f, haze: f32) -> vec3f {
    return mix(tone(light), globals.haze, haze);
}

// A corner of a strip that covers the picture.
fn screen_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
}

// Not of unit length: it goes one metre ahead.
fn ray_through(screen: vec2f) -> vec3f {
    return globals.forward + screen.x * globals.right + screen.y * globals.up;
}

// The depth at which a ray from ray_through meets a level plane.
fn depth_of_level(ray: vec3f, height: f32) -> f32 {
    return globals.view_projection[3].z * -ray.y / max(globals.eye.y - height, 1e-4);
}

// 1 well inside an area, and 0 well outside it.
fn inside(at: vec2f, area: vec4f, softness: f32) -> f32 {
    let depth = min(at - area.xy, area.zw - at);
    let shares = saturate(0.5 + depth / softness);
    return shares.x * shares.y;
}
