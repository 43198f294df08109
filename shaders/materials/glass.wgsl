// Glass: some light is reflected, as Fresnel says, and the rest is bent, as Snell says.
// uses: materials/common, materials/fresnel, common/cube_level, materials/solid

// How much red, green and blue each part of the spectrum gives, from red to violet.
const BANDS = array(
    vec3f(0.5, 0, 0), vec3f(0.4, 0.15, 0), vec3f(0.1, 0.35, 0),
    vec3f(0, 0.35, 0.1), vec3f(0, 0.15, 0.4), vec3f(0, 0, 0.5),
);

@fragment
fn fs_glass(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    // Neighbouring rays may leave by different faces. That is an edge, not a reason to blur.
    let max_level = cube_level(sky_texture, hit.incoming) + 3;

    let is_split = material.dispersion > 0;
    var inside = vec3f(0);
    for (var band = 0; band < select(1, 6, is_split); band++) {
        let ior = material.ior + material.dispersion * (f32(band) - 2.5) / 4;
        let bent = bend(hit.incoming, hit.normal, 1 / ior);
        let weight = select(vec3f(1), BANDS[band], is_split);
        inside += weight * light_from_inside(hit.position, bent, ior, max_level);
    }
    return display(mix(inside, mirrored(hit), fresnel(hit.cosine, 1 / material.ior)));
}

// Snell's law. Unlike `refract`, this stays a direction at and beyond the critical angle.
fn bend(incoming: vec3f, normal: vec3f, ratio: f32) -> vec3f {
    let cosine = dot(incoming, normal);
    let along_surface = ratio * (incoming - cosine * normal);
    let across = sqrt(max(1 - dot(along_surface, along_surface), 0));
    return normalize(along_surface + sign(cosine) * across * normal);
}
