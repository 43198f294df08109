// Polished stone: matte and shadowed, under a glaze that reflects.
// uses: Floor

@group(2) @binding(3) var<uniform> ground: Floor;
@group(2) @binding(4) var shadows: texture_2d<f32>;

// How much of the sun (x) and of the sky (y) a point of the floor sees.
fn floor_openness(point: vec2f) -> vec2f {
    let uv = 0.5 + 0.5 * point / ground.radius;
    return saturate(1 - textureSampleLevel(shadows, sky_sampler, uv, 0.7).xy);
}

// `width` is how much of the floor one pixel covers.
fn floor_color(point: vec2f, width: f32, cosine: f32, reflection: vec3f) -> vec3f {
    let albedo = marble(point, max(width, 1e-3));
    let open = floor_openness(point);
    let matte = albedo * (ground.sun_light * open.x + ground.sky_light * open.y);
    return mix(matte, reflection, mix(0.14, 1, pow(saturate(1 - cosine), 5.0)));
}

// A chequerboard within a dark border, averaged over the pixel.
fn marble(point: vec2f, width: f32) -> vec3f {
    let across = vec2f(-ground.tile_axis.y, ground.tile_axis.x);
    let tiles = vec2f(dot(point, ground.tile_axis), dot(point, across)) + 0.5;
    // A square wave's integral is a triangle wave.
    let before = abs(fract((tiles - width / 2) / 2) - 0.5);
    let after = abs(fract((tiles + width / 2) / 2) - 0.5);
    let square = 2 * (before - after) / width;
    let within = saturate((ground.radius - 0.4 - length(point)) / width + 0.5);
    let is_pale = (0.5 + 0.5 * square.x * square.y) * within;
    return mix(vec3f(0.015, 0.05, 0.055), vec3f(0.62, 0.53, 0.42), is_pale);
}
