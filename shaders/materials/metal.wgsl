// A metal reflects in its own colour, and has no diffuse part.
// uses: materials/common, materials/gloss

@fragment
fn fs_metal(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    return display(metal_light(hit, material.color));
}
