// The soil behind a plant's roots: a face cut through the plant, with a round niche in it.

fn wetness_at(depth: f32) -> f32 {
    let place = 6.999 * sqrt(saturate(depth / globals.pit.y));
    let band = u32(place);
    return mix(globals.wetness[band / 4u][band % 4u], globals.wetness[(band + 1u) / 4u][(band + 1u) % 4u], fract(place));
}

// Dark topsoil over a paler subsoil, and darker where it is wet.
fn profile(at: vec2f) -> vec3f {
    let fine = noise(at * 2.3);
    let broad = noise(at * vec2f(0.21, 0.8) + 0.3);
    let depth = -at.y * (0.8 + 0.4 * broad.a);
    let colour = mix(mix(vec3f(0.05, 0.033, 0.02), vec3f(0.085, 0.048, 0.022), smoothstep(0.18, 0.4, depth)), vec3f(0.095, 0.07, 0.042), smoothstep(0.6, 1.3, depth));
    return colour * mix(1.7, 0.62, wetness_at(-at.y) / 1.2) * (0.35 + 0.5 * fine.r + 0.5 * broad.a + 0.6 * fine.b);
}

@fragment
fn cutaway_fragment(in: OnScreen) -> @location(0) vec4f {
    let ray = normalize(ray_through(in.screen));
    let eye = globals.eye;
    let radius = globals.pit.x;
    let right = normalize(globals.right.xz);
    let ahead = vec2f(right.y, -right.x);
    let to_face = max(-dot(eye.xz, ahead), 0.0) / max(dot(ray.xz, ahead), 1e-3);
    let level = max(dot(ray.xz, ray.xz), 1e-6);
    let nearest = -dot(eye.xz, ray.xz) / level;
    let gap = radius * radius - dot(eye.xz, eye.xz) + nearest * nearest * level;
    let to_wall = max(max(to_face, select(0.0, nearest + sqrt(max(gap, 0.0) / level), gap > 0.0)), 0.3 * radius);
    let face = eye + ray * to_face;
    let wall = eye + ray * to_wall;
    let recess = saturate(dot(wall.xz, ahead) / radius);
    // From afar, the niche is shaded on the face itself, so that depths read true across the picture.
    let afar = smoothstep(radius, 2.0 * radius, length(eye.xz)) * (1.0 - smoothstep(0.2, 0.4, -globals.forward.y));
    let seen = mix(wall, face, afar);
    var soil = profile(vec2f(dot(seen.xz, right) + 0.7 * (1.0 - afar) * dot(seen.xz, ahead), seen.y));
    soil *= (1.0 - 0.62 * recess) * exp(-0.12 * to_wall);

    let band = globals.pit.z;
    let on_tape = (dot(face.xz, right) - radius) / band;
    let tape = select(vec3f(0.75, 0.73, 0.66), vec3f(0.5, 0.06, 0.03), fract(-face.y / band / 2.0) > 0.5);
    soil = select(soil, tape, to_face > 0.0 && on_tape > 0.12 && on_tape < 0.28);

    let relative = ray * max(eye.y, 0.01) / max(-ray.y, 1e-5);
    let around = land(relative, 1.0 - smoothstep(7.0, 9.0, length(relative.xz + eye.xz)));
    var above = select(sky(ray), around, ray.y < 0.0);
    above = select(above, 0.45 * above + vec3f(0.03, 0.075, 0.08), seen.y < globals.pit.w);
    return vec4f(select(above, soil, min(seen.y, wall.y) < 0.0), 1.0);
}
