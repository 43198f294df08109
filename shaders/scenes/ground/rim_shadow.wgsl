// The shadow of the pool's rim, laid over the ground that the sky shows.
// uses: Model, Material, common/view, skies/sky_lookup, materials/light, scenes/ground/rim

@group(2) @binding(0) var<uniform> model: Model;
@group(2) @binding(1) var<uniform> material: Material;

const LOWEST_SUN = 0.12;  // as a sine; a lower sun's shadow would be endless
const REACH = RIM_WIDTH + 1.5 * RIM_HEIGHT / LOWEST_SUN;
const SUN_STEPS = 6.0;

struct Ground {
    @builtin(position) clip: vec4f,
    @location(0) point: vec2f,
}

@vertex
fn vs_ground(@location(0) flat: vec3f) -> Ground {
    let point = flat.xz * (material.half_size + REACH);
    return Ground(view.clip_from_world * model.world_from_model * vec4f(point.x, 0, point.y, 1), point);
}

@fragment
fn fs_ground(ground: Ground) -> @location(0) vec4f {
    let beyond = beyond_rim(ground.point, material.half_size);
    // A long wall whose top is at an angle a hides (1 - cos a) / 2 of the sky's light.
    let sky_hidden = 0.5 - 0.5 * beyond / length(vec2f(beyond, RIM_HEIGHT));

    let sky = dot(sky_light(vec3f(0, 1, 0)), vec3f(1));
    let sun = dot(light.sun, vec3f(1)) * sun_share(light.to_sun.y);
    let hidden = (sky * sky_hidden + sun * sun_hidden(ground.point)) / max(sky + sun, 1e-9);
    let is_water = beyond < -RIM_WIDTH / 2;
    return vec4f(0, 0, 0, select(hidden, 0, is_water));
}

// Walks towards the sun until the ray has cleared the rim. The shadow softens with distance.
fn sun_hidden(point: vec2f) -> f32 {
    let to_sun = (model.model_from_world * vec4f(light.to_sun, 0)).xyz;
    let path = RIM_HEIGHT / max(to_sun.y, LOWEST_SUN);
    var hidden = 0.0;
    for (var i = 1.0; i <= SUN_STEPS; i += 1) {
        let along = path * i / SUN_STEPS;
        let blur = along * clamp(light.sun_spread, 0.08, 0.3);
        let beyond = beyond_rim(point + along * to_sun.xz, material.half_size);
        hidden = max(hidden, 1 - smoothstep(-blur, blur, beyond));
    }
    return hidden;
}
