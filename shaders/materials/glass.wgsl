// Glass: some light is reflected, as Fresnel says, and the rest is bent, as Snell says.
// uses: materials/common, materials/fresnel, materials/spectrum, common/cube_level, materials/solid
// uses: materials/bands

@fragment
fn fs_glass(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    // Neighbouring rays may leave by different faces. That is an edge, not a reason to blur.
    let max_level = cube_level(sky_texture, hit.incoming) + 3;

    var inside = vec3f(0);
    for (var band = 0; band < BAND_COUNT; band++) {
        let ior = ior_of_band(band);
        let bent = bend(hit.incoming, hit.normal, 1 / ior);
        let weight = select(vec3f(1), BANDS[band], BAND_COUNT > 1);
        inside += weight * light_from_inside(hit.position, bent, ior, max_level);
    }
    return display(mix(inside, mirrored(hit), fresnel(hit.cosine, 1 / material.ior)));
}
