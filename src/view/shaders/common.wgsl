// What every shader shares: the frame's constants, light on foliage, shadows, haze and the tone curve.
// Positions named `relative` are from the eye, which keeps them precise far from the origin.

struct Globals {
    view_projection: mat4x4f,
    shadow_projection: mat4x4f,
    // The ray through a pixel is forward + x right + y up.
    right: vec3f,
    wind_seconds: f32,
    up: vec3f,
    wind: f32,
    forward: vec3f,
    studio: f32,
    eye: vec3f,
    false_colour: f32,
    sun: vec3f,
    shadow_reach: f32,
    sunlight: vec3f,
    shadow_texel: f32,
    skylight: vec3f,
    shadow_bias: f32,
    zenith: vec3f,
    // The width of a pixel, one metre away.
    pixel: f32,
    horizon: vec3f,
    tilled: vec4f,
    // A cutaway's radius, depth, band of its scale and pond; and the soil's water down to that depth.
    pit: vec4f,
    wetness: array<vec4f, 2>,
    // A tree's height, reach and area index.
    crown: vec4f,
}

@group(0) @binding(0) var<uniform> globals: Globals;
@group(1) @binding(0) var noise_texture: texture_2d<f32>;
@group(1) @binding(1) var smooth_sampler: sampler;
@group(1) @binding(2) var shadow_map: texture_depth_2d;
@group(1) @binding(3) var shadow_sampler: sampler_comparison;

override SHADOWS: bool = false;
override CUTAWAY: bool = false;

fn noise(at: vec2f) -> vec4f {
    return textureSample(noise_texture, smooth_sampler, at);
}

// The same function as field::vigour.
fn vigour(at: vec2f) -> f32 {
    let near = sin(dot(at, vec2f(1.9, 0.7)) + 2.0 * sin(dot(at, vec2f(-0.41, 0.83))));
    let far = sin(dot(at, vec2f(-0.23, 0.31)) + 2.0 * sin(dot(at, vec2f(0.13, 0.071)) + 1.0));
    return (near + far) / 2.0;
}

// Poorer growth is a little yellower.
fn vigour_tint(amount: f32) -> vec3f {
    return 1.0 - amount * vec3f(0.11, 0.045, 0.0) * (1.0 - globals.false_colour);
}

fn linear(srgb: vec3f) -> vec3f {
    return srgb * srgb * (0.72 + 0.28 * srgb);
}

fn tone(light: vec3f) -> vec3f {
    return light * inverseSqrt(1.0 + light * light);
}

fn haze_share(relative: vec3f) -> f32 {
    return 1.0 - exp(-length(relative) / 1500.0);
}

fn hazed(colour: vec3f, share: f32) -> vec3f {
    return mix(colour, globals.horizon, share);
}

// The share of sunlight under a plant area index, by Beer's law.
fn sun_gap(area_above: f32) -> f32 {
    return exp(-0.4 * area_above / max(globals.sun.y, 0.3));
}

// The same for the light of the sky, with what the leaves scatter.
fn sky_gap(area_above: f32) -> vec3f {
    return mix(vec3f(0.14, 0.16, 0.09), vec3f(1.0), exp(-0.55 * area_above));
}

// The plant area index over a point at a share of the canopy's height.
fn area_above(area_index: f32, height_share: f32) -> f32 {
    let depth = saturate(1.0 - height_share);
    return area_index * depth * (0.35 + 0.65 * depth) * (1.0 - 0.7 * globals.false_colour);
}

struct Lit {
    by_sky: vec3f,
    // Before shadow.
    by_sun: vec3f,
}

// Light from a two-sided piece of plant. `thinness` is 1 for a blade, which has a paler underside and
// glows when the sun is behind it.
fn light_foliage(colour: vec3f, upper_normal: vec3f, to_eye: vec3f, thinness: f32, above: f32) -> Lit {
    let facing = dot(upper_normal, to_eye);
    let normal = upper_normal * select(-1.0, 1.0, facing > 0.0);
    let underside = thinness * saturate(-4.0 * facing) * (1.0 - globals.false_colour);
    let albedo = mix(colour, colour * vec3f(1.1, 1.05, 1.0) + vec3f(0.016, 0.022, 0.016), underside);
    let to_sun = dot(normal, globals.sun);
    let glow = colour * mix(vec3f(1.5, 1.25, 0.42), vec3f(0.8), globals.false_colour) * (0.2 + 0.55 * thinness);
    let highlight = pow(saturate(dot(normal, normalize(to_eye + globals.sun))), 22.0) * 0.045 * saturate(4.0 * to_sun);
    let sheen = pow(1.0 - abs(facing), 4.0) * 0.035;
    var lit: Lit;
    lit.by_sun = globals.sunlight * (albedo * saturate(0.9 * to_sun + 0.1) + glow * saturate(0.1 - 0.9 * to_sun) + highlight);
    lit.by_sky = globals.skylight * sky_gap(above) * (albedo * (0.8 + (0.2 + 0.05 * min(above, 5.0)) * normal.y) + sheen);
    return lit;
}

// Where a point falls in the shadow map, and how far the map is to be trusted there.
fn shadow_place(relative: vec3f) -> vec4f {
    let clip = globals.shadow_projection * vec4f(relative + globals.sun * globals.shadow_bias, 1.0);
    let trust = saturate(3.0 - 3.0 * length(relative) / globals.shadow_reach);
    return vec4f(clip.xy * vec2f(0.5, -0.5) + 0.5, min(clip.z, 1.0), trust);
}

// The share of the sun that reaches a point: from the shadow map near by, and `estimate` beyond it.
fn sun_share(place: vec4f, estimate: f32) -> f32 {
    if !SHADOWS {
        return estimate;
    }
    let step = globals.shadow_texel * vec2f(0.55, 0.3);
    let lit = textureSampleCompareLevel(shadow_map, shadow_sampler, place.xy + step, place.z)
        + textureSampleCompareLevel(shadow_map, shadow_sampler, place.xy - step, place.z);
    return mix(estimate, 0.5 * lit, place.w);
}

// How much denser than its mean a stand is at `x`, looking along `direction`: above 1 over a row.
// `rows` holds the X of a row, their spacing, how sharply foliage keeps to them, and the foliage's depth.
fn row_density(x: f32, direction: vec3f, rows: vec4f) -> vec2f {
    let crossed = rows.w * direction.x / (max(abs(direction.y), 0.02) * rows.y);
    let contrast = rows.z * exp(-2.5 * crossed * crossed);
    let resolved = saturate(1.6 - 3.2 * fwidth(x) / rows.y);
    let wave = cos(6.2832 * (x - rows.x) / rows.y);
    // Where rows are finer than a pixel, the two values stand for row and gap.
    return 1.0 + contrast * mix(vec2f(0.7, -0.7), vec2f(wave), resolved);
}
