// With no roughness there is nothing to prefilter.

fn reflection(hit: Hit) -> vec3f {
    return mirrored(hit);
}

// Schlick's approximation.
fn reflectance(hit: Hit, head_on: vec3f) -> vec3f {
    return mix(head_on, vec3f(1), pow(saturate(1 - hit.cosine), 5.0));
}
