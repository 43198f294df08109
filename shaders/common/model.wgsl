// Places a mesh in the world, for any material.
// uses: Model, common/view

@group(2) @binding(0) var<uniform> model: Model;

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn vs_model(@location(0) position: vec3f, @location(1) normal: vec3f) -> Surface {
    let world = model.world_from_model * vec4f(position, 1);
    // The inverse transpose keeps a normal perpendicular when the model is stretched.
    let world_normal = (transpose(model.model_from_world) * vec4f(normal, 0)).xyz;
    return Surface(view.clip_from_world * world, world.xyz, world_normal);
}
