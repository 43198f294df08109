// The sun's highlight, by the full GGX formula. Unlike a blurred sky, it stretches at grazing
// angles and ends where the surface turns away.
// uses: materials/ggx, materials/light

// What facets that reflect everything would send to the eye.
fn glint(hit: Hit, sun: vec3f) -> vec3f {
    // A sun that is no point looks like a point on a rougher surface.
    let alpha = length(vec2f(material.roughness * material.roughness, light.sun_radius / 2));
    let density = reflection_density(hit.normal, -hit.incoming, light_direction(hit.position, light.to_sun), alpha);
    return PI * sun * density * unhidden(dot(hit.normal, light_direction(hit.position, light.to_sun)), alpha);
}

fn glint_cosine(hit: Hit) -> f32 {
    return facet_cosine(-hit.incoming, light_direction(hit.position, light.to_sun));
}

// The sun that the sky's pixels hold, and the one that a scene may add to an 8-bit sky.
fn pictured_sun() -> vec3f {
    return light.sun - light.added_sun;
}

fn added_sun() -> vec3f {
    return material.added_sun * light.added_sun;
}
