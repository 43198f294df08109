// Reads the baked sky. Neither map holds the sun's disc.

@group(0) @binding(0) var sky_map: texture_2d<f32>;
@group(0) @binding(0) var soft_sky_map: texture_2d<f32>;

fn read_sky(map: texture_2d<f32>, ray: vec3f) -> vec3f {
    let uv = sky_uv(ray);
    let half_row = 0.5 / f32(textureDimensions(map).y);
    let v = clamp(uv.y, half_row, 1.0 - half_row);
    return textureSampleLevel(map, tiling, vec2f(uv.x, v), 0.0).rgb;
}

fn sharp_sky(ray: vec3f) -> vec3f {
    return read_sky(sky_map, ray);
}

// Blurred, for lighting. Below the horizon lie sea and land, which are darker.
fn soft_sky(ray: vec3f) -> vec3f {
    return read_sky(soft_sky_map, ray) * mix(0.3, 1.0, smoothstep(-0.1, 0.05, ray.y));
}

// Roughly the mean radiance of the sky above a surface.
fn skylight_on(normal: vec3f) -> vec3f {
    let level = vec3f(normal.x, 0.0, normal.z);
    let across_sun = vec3f(SUN.z, 0.5, -SUN.x);
    return 0.5 * (soft_sky(normalize(level + 0.5 * UP)) + soft_sky(normalize(across_sun)));
}
