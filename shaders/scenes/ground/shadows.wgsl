// Flattens a model onto the floor once for each of many lights, and counts the shadows: red for
// points across the sun, and green for points across the sky.
// uses: Model, Floor

@group(0) @binding(0) var<uniform> model: Model;
@group(0) @binding(3) var<uniform> ground: Floor;

const SUN_LIGHTS = 16u;
const SKY_LIGHTS = 112u;

struct Shadow {
    @builtin(position) clip: vec4f,
    @location(0) share: vec2f,
}

@vertex
fn vs_shadow(@location(0) position: vec3f, @builtin(instance_index) index: u32) -> Shadow {
    let is_sun = index < SUN_LIGHTS;
    let count = f32(select(SKY_LIGHTS, SUN_LIGHTS, is_sun));
    // A sunflower's spiral fills a disc evenly. Lifted to the dome, it follows the cosine law.
    let n = f32(select(index - SUN_LIGHTS, index, is_sun));
    let disc = sqrt((n + 0.5) / count) * vec2f(cos(2.39996 * n), sin(2.39996 * n));
    let to_sky = vec3f(disc.x, sqrt(1 - dot(disc, disc)), disc.y);
    let to_light = select(to_sky, ground.to_sun + 0.03 * vec3f(disc.x, 0, disc.y), is_sun);

    let world = (model.world_from_model * vec4f(position, 1)).xyz;
    let point = world.xz - to_light.xz * (world.y - ground.height) / max(to_light.y, 0.05);
    let share = select(vec2f(0, 1), vec2f(1, 0), is_sun) / count;
    return Shadow(vec4f(vec2f(point.x, -point.y) / ground.radius, 0, 1), share);
}

@fragment
fn fs_shadow(shadow: Shadow) -> @location(0) vec4f {
    return vec4f(shadow.share, 0, 0);
}
