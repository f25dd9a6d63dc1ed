// The surface of a deep flood: muddy water that hides what it covers.

struct OnFlood {
    @builtin(position) clip: vec4f,
    @location(0) relative: vec3f,
}

@vertex
fn flood_vertex(@builtin(vertex_index) index: u32, bed: Bed) -> OnFlood {
    let depth_m = bed.canopy.w;
    let relative = area_corner(bed.area + WATER_MARGIN_M * vec4f(-1.0, -1.0, 1.0, 1.0), depth_m, index);
    // A plot with no deep flood shrinks to a point.
    return OnFlood(select(vec4f(0.0, 0.0, 0.0, 1.0), globals.view_projection * vec4f(relative, 1.0), depth_m > 0.0), relative);
}

@fragment
fn flood_fragment(in: OnFlood) -> @location(0) vec4f {
    let ripples = noise(0.4 * (in.relative.xz + globals.eye.xz) + 0.01 * globals.wind_seconds).gb - 0.5;
    let sun = sun_share(in.relative, vec3f(0.0, 1.0, 0.0), 1.0);
    // Silt makes a flood paler and browner than a paddy.
    let light = (globals.skylight + globals.sunlight * globals.sun.y * sun) * vec3f(1.9, 1.45, 1.5);
    return vec4f(developed(water_light(light, 2.0 * ripples, 1.0, sun, in.relative), haze_share(in.relative)), 1.0);
}
