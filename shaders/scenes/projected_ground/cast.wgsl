// Flattens the model onto the ground once for each light, and adds up the light that it blocks.
// uses: Model, ProjectedGround, ShadowLights

@group(0) @binding(0) var<uniform> model: Model;
@group(0) @binding(1) var<uniform> ground: ProjectedGround;
@group(0) @binding(2) var<uniform> lights: ShadowLights;

struct Shadow {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) share: vec3f,
}

@vertex
fn vs_shadow(@location(0) position: vec3f, @builtin(instance_index) index: u32) -> Shadow {
    let world = (model.world_from_model * vec4f(position, 1)).xyz;
    let to_light = lights.directions[index].xyz;
    let point = world.xz - to_light.xz * (world.y - ground.y) / max(to_light.y, 0.01);
    let on_map = (point - ground.shadow_centre) / ground.shadow_radius;
    // Each light has a depth of its own, so the depth test lets it count once for each texel.
    let depth = 1 - f32(index + 1) / 512;
    return Shadow(vec4f(on_map.x, -on_map.y, depth, 1), lights.shares[index].rgb);
}

@fragment
fn fs_shadow(shadow: Shadow) -> @location(0) vec4f {
    return vec4f(shadow.share, 0);
}
