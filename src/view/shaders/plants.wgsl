// Instanced plants. Light is worked out per vertex; a fragment adds only veins and shadow.

struct PackedVertex {
    @location(0) spine: vec3f,
    // From the spine, in quarter metres; w is the position along the part, negative on a blade with netted veins.
    @location(1) offset: vec4f,
    // w is the position across the part.
    @location(2) normal: vec4f,
    // sRGB; alpha is 1 on a blade.
    @location(3) colour: vec4f,
}

struct Instance {
    // X, Z, and the cosine and sine of its bearing.
    @location(5) place: vec4f,
    // Its size, how much its organs are widened, and its lean in the wind.
    @location(6) bulk: vec4f,
    // The plant area index around it, the canopy's height, and its vigour.
    @location(7) canopy: vec3f,
}

fn turned(v: vec3f, plant: Instance) -> vec3f {
    return vec3f(v.x * plant.place.z + v.z * plant.place.w, v.y, v.z * plant.place.z - v.x * plant.place.w);
}

// view::instances::Instance::point does the same, without the flutter.
fn placed(corner: PackedVertex, plant: Instance) -> vec3f {
    var point = turned(corner.spine + corner.offset.xyz * 0.25 * plant.bulk.y, plant) * plant.bulk.x;
    let phase = 7.0 * globals.wind_seconds + 31.0 * dot(corner.spine, vec3f(0.4, 0.7, 0.5)) + 50.0 * plant.place.z;
    let flutter = globals.wind * corner.colour.a * corner.offset.w * min(point.y, 0.4) * 0.012 * sin(phase);
    point += vec3f(plant.bulk.z * point.y * point.y, flutter, plant.bulk.w * point.y * point.y);
    return point + (vec3f(plant.place.x, 0.0, plant.place.y) - globals.eye);
}

struct Shaded {
    @builtin(position) clip: vec4f,
    // w is the haze.
    @location(0) by_sky: vec4f,
    // w is the estimated share of the sun.
    @location(1) by_sun: vec4f,
    // Across the part, how much of a blade it is, and along it.
    @location(2) blade: vec3f,
    @location(3) shadow: vec4f,
}

// A root is lit by a lamp at the eye, and dims into the niche. One that is finer than a pixel is widened, the thicker the more.
fn root(corner: PackedVertex) -> Shaded {
    let spine = corner.spine - globals.eye;
    let radius = max(0.25 * length(corner.offset.xyz), 1e-6);
    let least = globals.pixel * length(spine) * min(0.62, 24.0 * sqrt(radius));
    let relative = spine + 0.25 * corner.offset.xyz * max(1.0, least / radius);
    let lamp = normalize(vec3f(0.0, 0.7, 0.0) - globals.forward - 0.4 * normalize(globals.right));
    let behind = dot(corner.spine, globals.forward * vec3f(1.0, 0.0, 1.0)) / globals.pit.x;
    let light = (0.4 + 0.95 * saturate(dot(corner.normal.xyz, lamp))) * clamp(0.9 - 0.9 * behind, 0.3, 1.25);
    var out: Shaded;
    out.clip = globals.view_projection * vec4f(relative, 1.0);
    out.by_sky = vec4f(linear(corner.colour.rgb) * light * mix(mix(0.62, 1.0, saturate(radius / 2.5e-4)), 1.0, globals.false_colour), 0.0);
    return out;
}

@vertex
fn vertex(corner: PackedVertex, plant: Instance) -> Shaded {
    if CUTAWAY && corner.spine.y <= 1e-5 && corner.offset.w == 0.0 {
        return root(corner);
    }
    let relative = placed(corner, plant);
    let world = relative + globals.eye;
    let above = area_above(plant.canopy.x, world.y / plant.canopy.y);
    let colour = linear(corner.colour.rgb) * vigour_tint(plant.canopy.z);
    let lit = light_foliage(colour, turned(corner.normal.xyz, plant), -normalize(relative), corner.colour.a, above);
    // Sunflecks: the mean stays that of Beer's law.
    let gap = sun_gap(above);
    let fleck = sin(dot(corner.spine, vec3f(43.0, 37.0, 51.0)) + 40.0 * plant.place.w);
    var out: Shaded;
    out.clip = globals.view_projection * vec4f(relative, 1.0);
    out.by_sky = vec4f(lit.by_sky, haze_share(relative));
    out.by_sun = vec4f(lit.by_sun, gap + fleck * min(gap, 1.0 - gap));
    out.blade = vec3f(corner.normal.w, corner.colour.a, corner.offset.w);
    if SHADOWS {
        out.shadow = shadow_place(relative);
    }
    return out;
}

// The factor on a blade's colour that draws its veins. `blur` is a pixel's width across it.
fn veined(blade: vec3f, blur: f32) -> vec3f {
    let across = blade.x;
    let is_netted = blade.z < 0.0;
    let half_rib = select(0.055, 0.04 + 0.03 * blade.z, is_netted);
    let midrib = blade.y * saturate((half_rib + 0.5 * blur - abs(across)) / (0.03 + blur)) * saturate(1.0 - 2.5 * blur);
    // Veins run along a cereal's blade. On a broad one they leave the midrib by turns, and the tissue is quilted between them.
    let phase = select(across * 7.0, -7.5 * blade.z - 1.7 * abs(across) + 0.2 * sign(across), is_netted);
    let between = abs(fract(phase) - 0.5);
    let side_vein = saturate((0.035 + blur - between) / (0.02 + 2.0 * blur)) * (1.0 - 0.6 * abs(across)) * saturate(1.0 - 6.0 * blur);
    let veins = (between - 0.25) * saturate(1.0 - select(14.0, 5.0, is_netted) * blur);
    return 1.0 + 0.36 * veins + max(midrib, select(0.0, 0.7 * side_vein, is_netted)) * vec3f(0.75, 0.45, 0.55);
}

@fragment
fn fragment(in: Shaded) -> @location(0) vec4f {
    let pattern = veined(in.blade, fwidth(in.blade.x));
    let light = (in.by_sky.rgb + in.by_sun.rgb * sun_share(in.shadow, in.by_sun.w)) * pattern;
    return vec4f(hazed(tone(max(light, vec3f(0.0))), in.by_sky.w), 1.0);
}

@vertex
fn cast_shadow(corner: PackedVertex, plant: Instance) -> @builtin(position) vec4f {
    return globals.shadow_projection * vec4f(placed(corner, plant), 1.0);
}
