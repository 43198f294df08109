// GGX by Karis's split sum: the blurred sky, times what the surface reflects of a white one.
// The blur assumes a head-on view, so reflections do not stretch at grazing angles.
// uses: skies/prefiltered

@group(3) @binding(2) var split_sum: texture_2d<f32>;

fn reflection(hit: Hit) -> vec3f {
    let direction = reflect(hit.incoming, hit.normal);
    let sky = rough_sky(direction, material.roughness);
    return surrounded(sky, hit.position, direction, material.roughness);
}

fn reflectance(hit: Hit, head_on: vec3f) -> vec3f {
    let uv = vec2f(hit.cosine, material.roughness);
    let table = textureSampleLevel(split_sum, sky_sampler, uv, 0);
    // The table counts one bounce, and so loses more light the rougher the surface. Give back
    // the rest, tinted once more (Turquin, "Practical multiple scattering compensation").
    return (head_on * table.x + table.y) * (1 + head_on * (1 / (table.x + table.y) - 1));
}
