// Copies of a tree's substructures. It follows plants.wgsl, whose corners and fragments it shares.

struct PlacedCopy {
    // Its origin and its scale.
    @location(5) place: vec4f,
    @location(6) rotation: vec4f,
    // X and Z of its tree's foot, and that tree's size.
    @location(7) tree: vec3f,
}

fn rotated(v: vec3f, q: vec4f) -> vec3f {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

fn tree_point(corner: PackedVertex, copy: PlacedCopy) -> vec3f {
    var point = rotated(corner.spine, copy.rotation) * copy.place.w + copy.place.xyz;
    let height = point.y / globals.crown.x;
    let sway = sin(1.1 * globals.wind_seconds + 0.3 * copy.tree.x + 0.2 * copy.tree.y) * 0.012 * height * point.y;
    let flutter = sin(5.0 * globals.wind_seconds + dot(point, vec3f(9.0, 7.0, 8.0))) * 0.008 * corner.colour.a;
    return point + globals.wind * vec3f(sway, flutter, 0.4 * sway) - globals.eye;
}

struct OnTree {
    @builtin(position) clip: vec4f,
    @location(0) by_sky: vec4f,
    @location(1) by_sun: vec4f,
    @location(2) blade: vec3f,
    @location(3) shadow: vec4f,
    // The point from its tree's foot, and how far it faces along X.
    @location(4) bark: vec4f,
}

@vertex
fn tree_vertex(corner: PackedVertex, copy: PlacedCopy) -> OnTree {
    let relative = tree_point(corner, copy);
    let own = (relative + globals.eye - vec3f(copy.tree.x, 0.0, copy.tree.y)) / copy.tree.z;
    // The crown is darkest inside and underneath.
    let in_crown = (own - vec3f(0.0, 0.6 * globals.crown.x, 0.0)) / vec3f(globals.crown.y, 0.45 * globals.crown.x, globals.crown.y);
    let inside = saturate(1.05 - length(vec3f(in_crown.x, max(in_crown.y, -0.35 * in_crown.y), in_crown.z)) - 0.25 * in_crown.y);
    let above = globals.crown.z * inside * 0.8 * (1.0 - 0.7 * globals.false_colour) * (0.55 + 0.45 * corner.colour.a);
    let to_eye = -normalize(relative);
    let tint = vigour_tint(sin(37.0 * copy.tree.z + 3.0 * copy.tree.x) * corner.colour.a);
    var normal = rotated(corner.normal.xyz, copy.rotation);
    // Foliage is lit partly as the crown that it makes up.
    normal = normalize(normal + select(-1.0, 1.0, dot(normal, to_eye) > 0.0) * corner.colour.a * (0.5 * normalize(in_crown) + vec3f(0.0, 0.45, 0.0)));
    let lit = light_foliage(linear(corner.colour.rgb) * tint, normal, to_eye, corner.colour.a, above);
    var out: OnTree;
    out.clip = globals.view_projection * vec4f(relative, 1.0);
    out.by_sky = vec4f(lit.by_sky, haze_share(relative));
    out.by_sun = vec4f(lit.by_sun, 1.0);
    out.blade = vec3f(corner.normal.w, corner.colour.a, corner.offset.w);
    out.shadow = shadow_place(relative);
    out.bark = vec4f(own, normal.x * normal.x);
    return out;
}

// Plates between furrows that run up the stem.
fn plates(at: vec2f, blur: f32) -> f32 {
    let texel = textureSampleLevel(noise_texture, smooth_sampler, at * vec2f(0.85, 0.16), blur);
    return 1.7 * smoothstep(0.2, 0.62, texel.r) + 1.2 * (texel.g - 0.5) + 0.5 * (texel.a - 0.5);
}

@fragment
fn tree_fragment(in: OnTree) -> @location(0) vec4f {
    var pattern = veined(in.blade, fwidth(in.blade.x));
    let blur = log2(max(300.0 * length(fwidth(in.bark.xyz)), 1.0));
    if in.blade.z >= 0.0 {
        pattern = vec3f(1.0);
    }
    if in.blade.z > 0.0 {
        let relief = mix(plates(in.bark.xy, blur), plates(in.bark.zy, blur), smoothstep(0.35, 0.65, in.bark.w));
        pattern = vec3f(mix(1.0, 0.1 + 0.8 * relief, in.blade.z));
    }
    // Leaves let a little of the sun through to those behind them.
    let light = (in.by_sky.rgb + in.by_sun.rgb * (0.12 + 0.88 * sun_share(in.shadow, 1.0))) * pattern;
    return vec4f(hazed(tone(max(light, vec3f(0.0))), in.by_sky.w), 1.0);
}

@vertex
fn tree_shadow(corner: PackedVertex, copy: PlacedCopy) -> @builtin(position) vec4f {
    return globals.shadow_projection * vec4f(tree_point(corner, copy), 1.0);
}
