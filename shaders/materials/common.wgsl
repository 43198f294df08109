// What every material starts from.
// uses: Material, common/view, common/model, skies/sky_lookup, scenes/surroundings, common/display

@group(2) @binding(1) var<uniform> material: Material;

struct Hit {
    position: vec3f,
    normal: vec3f,
    incoming: vec3f,  // from the eye
    cosine: f32,  // between the normal and the way back to the eye
}

// The back of an open mesh is shaded as a front.
fn hit_on(surface: Surface, is_front: bool) -> Hit {
    let normal = normalize(select(-surface.normal, surface.normal, is_front));
    let incoming = normalize(surface.position - view.eye);
    return Hit(surface.position, normal, incoming, saturate(-dot(incoming, normal)));
}

fn mirrored(hit: Hit) -> vec3f {
    let direction = reflect(hit.incoming, hit.normal);
    return surrounded(sky_color(direction), hit.position, direction, 0);
}
