// What every material starts from.
// uses: Material, common/view, common/model, skies/sky_lookup, scenes/surroundings, common/display
// uses: common/cube_level, materials/hit

@group(2) @binding(1) var<uniform> material: Material;

// The back of an open mesh is shaded as a front.
fn hit_on(surface: Surface, is_front: bool) -> Hit {
    let normal = normalize(select(-surface.normal, surface.normal, is_front));
    let incoming = normalize(surface.position - view.eye);
    return Hit(surface.position, normal, incoming, saturate(-dot(incoming, normal)));
}

fn mirrored(hit: Hit) -> vec3f {
    return seen_along(hit.position, reflect(hit.incoming, hit.normal), 99);
}

// What a ray finds once it has left the model, from a mip level no coarser than `max_level`.
fn seen_along(position: vec3f, direction: vec3f, max_level: f32) -> vec3f {
    let d = cube_from_world(sky_direction(position, direction, 0));
    let wanted = cube_level(sky_texture, d);
    // A curved surface squeezes the sky more one way than the other, and one mip level blurs both
    // alike. So with MSAA, read a finer level at its four points of the pixel.
    let spread = material.is_supersampled * exp2(min(max_level - wanted, 0));
    let steps = mat2x3f(dpdx(d), dpdy(d)) * spread;
    let level = max(min(wanted, max_level) - 1.5 * material.is_supersampled, 0);
    let count = 1 + 3 * material.is_supersampled;
    var point = vec2f(0.125, 0.375);
    var sum = vec3f(0);
    for (var tap = 0.0; tap < count; tap += 1) {
        sum += sample_cube_level(sky_texture, sky_sampler, d + steps * point, level).rgb;
        point = vec2f(-point.y, point.x);
    }
    return surrounded(sum / count, position, direction, 0);
}
