// The maps of what shades a point from the sun and from the sky. view::shadows explains their warp.

@group(1) @binding(3) var sun_depths: texture_depth_2d;
@group(1) @binding(4) var sky_depths: texture_depth_2d;
@group(1) @binding(5) var station_depths: texture_depth_2d;
@group(1) @binding(6) var shadow_sampler: sampler_comparison;

// A point in metres as a map's light sees it.
fn seen_by(map: ShadowMap, relative: vec3f) -> vec3f {
    return (map.view * vec4f(relative, 1.0)).xyz;
}

fn map_clip(map: ShadowMap, seen: vec3f) -> vec4f {
    let warp = 1.0 + length(seen.xy) * map.warp_per_m;
    return vec4f(seen.xy * map.clip_per_m, 0.5 * warp - seen.z * map.depth_per_m, warp);
}

// Whichever map is being drawn is given as the sun's.
fn cast_from(relative: vec3f) -> vec4f {
    return map_clip(globals.sun_map, seen_by(globals.sun_map, relative));
}

fn map_place(map: ShadowMap, seen: vec3f) -> vec3f {
    let clip = map_clip(map, seen);
    return vec3f(clip.xy * vec2f(0.5, -0.5), min(clip.z, clip.w)) / clip.w + vec3f(0.5, 0.5, 0.0);
}

// The width in metres of a map's texels there.
fn texel_at(map: ShadowMap, seen: vec3f) -> f32 {
    let warp = 1.0 + length(seen.xy) * map.warp_per_m;
    return warp * warp * map.texel_m;
}

// How far a map is to be trusted at a point.
fn trust(map: ShadowMap, relative: vec3f, place: vec3f) -> f32 {
    let is_mapped = all(abs(place.xy - 0.5) < vec2f(0.499));
    return saturate(3.0 - 3.0 * length(relative) / map.reach_m) * f32(is_mapped);
}

// Where to look a surface up in a map of the sun; w is the radius of a shadow's edge there.
fn sun_place(map: ShadowMap, relative: vec3f, normal: vec3f) -> vec4f {
    let seen = seen_by(map, relative);
    let texel = texel_at(map, seen);
    let blur = clamp(map.blur_m / texel, 0.6, 4.0);
    // A surface that the sun grazes needs more room, or it shades itself.
    let grazing = min(1.0 / max(abs(dot(normal, globals.sun)), 0.01), 4.0);
    return vec4f(map_place(map, seen + vec3f(0.0, 0.0, map.slack_m + texel * (0.6 + blur) * grazing)), blur * map.texel);
}

fn sun_tap(place: vec4f, aside: vec2f) -> f32 {
    return textureSampleCompareLevel(sun_depths, shadow_sampler, place.xy + aside * place.w, place.z);
}

// The share of the sun that reaches a point: from the map near by, and `estimate` beyond it.
fn sun_share(relative: vec3f, normal: vec3f, estimate: f32) -> f32 {
    var share = estimate;
    if SHADOWS {
        let place = sun_place(globals.sun_map, relative, normal);
        var lit = 0.5 * (sun_tap(place, vec2f(0.9, 0.4)) + sun_tap(place, vec2f(-0.9, -0.4)));
        if OCCLUSION && !PHOTO {
            lit = 0.5 * lit + 0.25 * (sun_tap(place, vec2f(-0.4, 0.9)) + sun_tap(place, vec2f(0.4, -0.9)));
        }
        share = mix(estimate, lit, trust(globals.sun_map, relative, place.xyz));
    }
    if STATION {
        let place = sun_place(globals.station_map, relative, normal);
        let lit = textureSampleCompareLevel(station_depths, shadow_sampler, place.xy, place.z);
        share *= mix(1.0, lit, trust(globals.station_map, relative, place.xyz));
    }
    return share;
}

fn sky_tap(seen: vec3f) -> f32 {
    let place = map_place(globals.sky_map, seen);
    return textureSampleCompareLevel(sky_depths, shadow_sampler, place.xy, place.z);
}

// The share of the sky that a point sees, among plants of some height. The map is made from straight
// above, and is asked about five points on a cone. A photo makes one from each of many directions.
fn sky_share(relative: vec3f, normal: vec3f, height: f32, estimate: f32) -> f32 {
    if !OCCLUSION {
        return estimate;
    }
    var seen = seen_by(globals.sky_map, relative);
    let facing = (globals.sky_map.view * vec4f(normal, 0.0)).xyz;
    let room = globals.sky_map.slack_m + 1.5 * texel_at(globals.sky_map, seen);
    seen += room * (facing * sign(facing.z + 0.3) + vec3f(0.0, 0.0, 1.0));
    var open: f32;
    if PHOTO {
        open = sky_tap(seen) * pow(estimate, 0.12);
    } else {
        let reach = clamp(0.16 * height, 0.03, 0.7);
        open = 0.2 * (sky_tap(seen + reach * vec3f(0.08, 0.04, 0.05))
            + sky_tap(seen + reach * vec3f(-0.2, 0.08, 0.11))
            + sky_tap(seen + reach * vec3f(0.12, -0.36, 0.19))
            + sky_tap(seen + reach * vec3f(0.3, 0.5, 0.3))
            + sky_tap(seen + reach * vec3f(-0.8, -0.45, 0.5)));
        // The five points see only steep light, and slanting light is stopped sooner.
        open *= (0.55 + 0.5 * open) * pow(estimate, 0.55);
    }
    let trusted = trust(globals.sky_map, relative, map_place(globals.sky_map, seen));
    return mix(estimate, open, trusted * (1.0 - 0.7 * globals.false_colour));
}
