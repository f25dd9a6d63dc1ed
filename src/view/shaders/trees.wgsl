// Copies of a tree's substructures. They have the corners of plants.wgsl, and the fragments of surfaces.wgsl.

struct PlacedCopy {
    // Its origin and its scale.
    @location(5) place: vec4f,
    @location(6) rotation: vec4f,
    // X and Z of its tree's foot, and that tree's size. A piece of a plant in the hand has a size of 0.
    @location(7) tree: vec3f,
}

fn rotated(v: vec3f, q: vec4f) -> vec3f {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

fn tree_point(corner: PackedVertex, copy: PlacedCopy) -> vec3f {
    var point = rotated(corner.spine, copy.rotation) * copy.place.w + copy.place.xyz;
    let widening = root_widening(corner, distance(point, globals.eye), copy.place.w, 1.0);
    let offset = rotated(corner.offset.xyz, copy.rotation) * (0.25 * widening * copy.place.w);
    if copy.tree.z == 0.0 {
        return rotated(corner.spine, copy.rotation) * copy.place.w + offset + (copy.place.xyz - globals.eye);
    }
    point += offset;
    let height = point.y / globals.crown.x;
    let sway = sin(1.1 * globals.wind_seconds + 0.3 * copy.tree.x + 0.2 * copy.tree.y) * 0.012 * height * point.y;
    let flutter = sin(5.0 * globals.wind_seconds + dot(point, vec3f(9.0, 7.0, 8.0))) * 0.008 * corner.colour.a;
    return point + globals.wind * vec3f(sway, flutter, 0.4 * sway) - globals.eye;
}

@vertex
fn tree_vertex(corner: PackedVertex, copy: PlacedCopy) -> PixelLit {
    let relative = tree_point(corner, copy);
    let own = (relative + globals.eye - vec3f(copy.tree.x, 0.0, copy.tree.y)) / max(copy.tree.z, 1e-3);
    // The crown is darkest inside and underneath.
    let in_crown = (own - vec3f(0.0, 0.6 * globals.crown.x, 0.0)) / vec3f(globals.crown.y, 0.45 * globals.crown.x, globals.crown.y);
    let within = saturate(1.05 - length(vec3f(in_crown.x, max(in_crown.y, -0.35 * in_crown.y), in_crown.z)) - 0.25 * in_crown.y);
    let is_held = f32(copy.tree.z == 0.0);
    let above = (1.0 - is_held) * globals.crown.z * within * 0.6 * (1.0 - 0.7 * globals.false_colour) * (0.55 + 0.45 * corner.colour.a);
    let tint = vigour_tint(sin(37.0 * copy.tree.z + 3.0 * copy.tree.x) * corner.colour.a);
    let quirk = fract(corner.surface.y + 5.7 * copy.place.w * (1.0 - is_held) + copy.tree.x);
    return PixelLit(
        globals.view_projection * vec4f(relative, 1.0),
        vec4f(relative, above),
        vec4f(rotated(corner.normal.xyz, copy.rotation), sun_gap(above)),
        vec4f(linear(corner.colour.rgb) * tint, corner.colour.a),
        vec3f(corner.normal.w, corner.offset.w, globals.crown.x),
        vec4f(corner.surface.x, quirk, corner.surface.z, is_held),
    );
}

@vertex
fn tree_shadow(corner: PackedVertex, copy: PlacedCopy) -> @builtin(position) vec4f {
    return cast_from(tree_point(corner, copy));
}
