// With no roughness there is nothing to prefilter.
// uses: materials/fresnel, materials/glint

fn metal_light(hit: Hit, head_on: vec3f) -> vec3f {
    return schlick(hit.cosine, head_on) * (mirrored(hit) + glint(hit, added_sun()));
}

fn coat_light(hit: Hit) -> vec3f {
    return coat_share(hit.cosine) * (mirrored(hit) + glint(hit, added_sun()));
}

fn coat_share(cosine: f32) -> f32 {
    return fresnel(cosine, 1 / COAT_IOR);
}
