// The plots' name signs.

@group(2) @binding(0) var lettering: texture_2d<f32>;

struct OnSign {
    @builtin(position) clip: vec4f,
    @location(0) relative: vec3f,
    // Negative on the post.
    @location(1) uv: vec2f,
}

@vertex
fn sign_vertex(@location(0) position: vec3f, @location(1) uv: vec2f) -> OnSign {
    let relative = position - globals.eye;
    return OnSign(globals.view_projection * vec4f(relative, 1.0), relative, uv);
}

@fragment
fn sign_fragment(in: OnSign, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let ink = saturate(1.7 * textureSampleBias(lettering, smooth_sampler, in.uv, -0.5).r) * f32(is_front);
    let board = mix(vec3f(0.82, 0.8, 0.72), vec3f(0.008, 0.02, 0.01), ink);
    let colour = select(board, vec3f(0.035, 0.028, 0.022), in.uv.x < 0.0);
    return vec4f(developed(colour * (0.6 * globals.skylight + 0.3 * globals.sunlight), haze_share(in.relative)), 1.0);
}
