// The organ's label and the depth at the middle of each pixel. A label takes the place of a corner's colour.

struct Surveyed {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) label: f32,
}

@vertex
fn survey_plant(corner: PackedVertex, plant: Instance) -> Surveyed {
    let label = dot(round(255.0 * corner.colour.rgb), vec3f(65536.0, 256.0, 1.0));
    return Surveyed(globals.view_projection * vec4f(placed_with_roots(corner, plant), 1.0), label);
}

@vertex
fn survey_tree(corner: PackedVertex, copy: PlacedCopy) -> Surveyed {
    return Surveyed(globals.view_projection * vec4f(tree_point(corner, copy), 1.0), 0.0);
}

@vertex
fn survey_sign(@location(0) position: vec3f) -> Surveyed {
    return Surveyed(globals.view_projection * vec4f(position - globals.eye, 1.0), 0.0);
}

@fragment
fn survey_fragment(in: Surveyed) -> @location(0) vec2f {
    return vec2f(in.label, 1.0 / in.clip.w);
}
