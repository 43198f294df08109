// Matte slabs, for the pool's rim.
// uses: materials/common, materials/light, scenes/pattern

@fragment
fn fs_stone(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    let local = (model.model_from_world * vec4f(hit.position, 1)).xyz;
    let half_size = vec2f(length(model.world_from_model[0]), length(model.world_from_model[2]));
    let slabs = (local.xz + 1) / 2 * round(half_size / 0.3);
    let tone = 0.85 + 0.15 * random(floor(slabs * 0.9999));
    let color = material.color * tone * (1 - 0.55 * joints(slabs, 0.025));
    return display(color * diffuse_light(hit.normal));
}
