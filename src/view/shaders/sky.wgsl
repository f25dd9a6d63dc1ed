// The sky with its clouds, the woods on the horizon, and falling rain and snow.

struct OnScreen {
    @builtin(position) clip: vec4f,
    @location(0) screen: vec2f,
}

@vertex
fn backdrop_vertex(@builtin(vertex_index) index: u32) -> OnScreen {
    let screen = screen_corner(index);
    return OnScreen(vec4f(screen, 0.0, 1.0), screen);
}

fn sharp_noise(at: vec2f) -> vec4f {
    return textureSampleLevel(noise_texture, smooth_sampler, at, 0.0);
}

// The sky's light in a direction above the horizon.
fn heavens(ray: vec3f) -> vec3f {
    let height = max(ray.y, 0.0);
    let near_sun = saturate(dot(ray, globals.sun));
    let aureole = 1.0 / (1.0 + 14.0 * (1.0 - near_sun));
    let at = ray.xz / (height + 0.16) * 0.075 + globals.cloud_shift;
    let edge = mix(0.78, 0.12, globals.cloud);
    let thickness = sharp_noise(at).a - edge;
    // A cloud is bright on the sun's side and at its top, and grey underneath.
    let lee = sharp_noise(at + 0.006 * globals.sun.xz - 0.008 * ray.xz).a - edge;
    let lit = saturate(0.95 + 2.6 * (thickness - lee) - 1.25 * thickness);
    let beam = globals.sunlight / (globals.sunlight.r + globals.skylight.g);
    let shade = mix(globals.zenith, vec3f(globals.horizon.g), 0.75) * (0.5 + 0.6 * lit) * (1.0 - 0.3 * globals.rain);
    let cloud = shade + globals.horizon.g * beam * lit * (1.1 + 2.0 * aureole);
    let cover = smoothstep(0.0, 0.16, thickness);
    let sun = beam * beam * (1.3 * aureole * aureole + 3.0 / (1.0 + 2500.0 * (1.0 - near_sun)) + 30.0 * step(0.99993, near_sun));
    return mix(sky_gradient(height) + sun * saturate(6.0 - 6.0 * globals.cloud), cloud, cover * saturate(0.15 + 7.0 * height));
}

// Far woods, which are bare in winter and turn in autumn, before farther hills.
fn sky(ray: vec3f) -> vec3f {
    var colour = tone(heavens(ray));
    if ray.y < 0.03 {
        let bearing = normalize(ray.xz + 1e-6);
        let woods = sharp_noise(bearing * 0.62);
        let crowns = sharp_noise(bearing * 2.3 + 14.0 * ray.y * bearing.yx * vec2f(0.04, -0.04)).r;
        let hills = 0.008 + 0.005 * wave(1.3 * bearing.x + 0.5 * wave(bearing.y)) + 0.002 * wave(3.1 * bearing.y) + 0.002 * woods.a;
        let top = smoothstep(0.36, 0.5, woods.a) * (0.002 + 0.005 * woods.r + 0.007 * crowns) + 0.0012;
        let in_leaf = mix(vec3f(0.016, 0.036, 0.012), vec3f(0.1, 0.045, 0.01), globals.autumn * saturate(3.0 * woods.r - 0.7));
        let leaves = mix(vec3f(0.04, 0.034, 0.028), in_leaf, saturate(2.0 * globals.greenness));
        let light = leaves * daylight() * (0.3 + 0.6 * crowns + 50.0 * max(ray.y, 0.0));
        let sharpness = 0.8 / globals.pixel;
        colour = mix(colour, developed(vec3f(0.02, 0.04, 0.07) * daylight(), haze_share(vec3f(0.0, 5000.0, 0.0))), saturate((hills - ray.y) * sharpness));
        colour = mix(colour, developed(light, haze_share(vec3f(400.0, 0.0, 0.0))), saturate((top - ray.y) * sharpness));
    }
    return colour;
}

// The plain ground behind a lone plant or organ: lightest in the middle of the picture.
fn studio(ray: vec3f) -> vec3f {
    let screen = vec2f(dot(ray, normalize(globals.right)), dot(ray, normalize(globals.up))) / length(globals.up);
    return mix(vec3f(0.011, 0.015, 0.018), vec3f(0.04, 0.052, 0.06), exp(-0.55 * dot(screen, screen)));
}

@fragment
fn backdrop_fragment(in: OnScreen) -> @location(0) vec4f {
    let ray = normalize(ray_through(in.screen));
    if STUDIO {
        return vec4f(studio(ray), 1.0);
    }
    return vec4f(sky(ray), 1.0);
}

// Drops or flakes on a cylinder round the eye, with `columns` of them in a turn.
fn falling(ray: vec3f, columns: f32) -> f32 {
    let is_snow = globals.snowfall > globals.rain;
    let level = max(length(ray.xz), 0.05);
    let rise = ray.y / level;
    let around = (atan2(ray.x, ray.z) / 6.2832 + 0.012 * rise) * columns;
    let column = fract(sin(floor(around) * 12.9898 + columns) * 437.585);
    let cell_height = select(9.0, 1.0, is_snow) * 6.2832 / columns;
    let down = rise / cell_height + 17.0 * column + globals.wind_seconds * select(9.0, 2.5, is_snow) + 91.0 * globals.cloud_shift.x;
    let draw = fract(sin(floor(down) * 7.233 + 50.0 * column) * vec2f(437.585, 291.13));
    let from_middle = vec2f(fract(around) - 0.2 - 0.6 * draw.y, fract(down) - 0.5);
    let pixel = globals.pixel * columns / 6.2832;
    let drop = saturate(1.0 - abs(from_middle.x) / (0.015 + pixel)) * saturate(1.0 - 2.2 * abs(from_middle.y)) * 0.3;
    let flake = saturate(1.6 - 1.6 * length(from_middle) / (0.07 + pixel));
    return select(drop, flake, is_snow) * step(draw.x, 0.7 * max(globals.rain, globals.snowfall)) * smoothstep(0.15, 0.5, level);
}

// The rain is taken to be a metre and a half away, so that nearer things hide it. The shade behind a
// plant in the hand is just beyond that plant.
@vertex
fn overlay_vertex(@builtin(vertex_index) index: u32) -> OnScreen {
    let screen = screen_corner(index);
    let distance = select(1.5, 0.14, globals.dimming > 0.0);
    return OnScreen(vec4f(screen, globals.view_projection[3].z / distance, 1.0), screen);
}

@fragment
fn overlay_fragment(in: OnScreen) -> @location(0) vec4f {
    if globals.dimming > 0.0 {
        return vec4f(0.005, 0.006, 0.008, 0.965 * globals.dimming);
    }
    let ray = normalize(ray_through(in.screen));
    return vec4f(tone(0.5 * daylight()), saturate(falling(ray, 150.0) + 0.7 * falling(ray, 370.0)));
}
