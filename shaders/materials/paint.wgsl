// Car paint: a coloured, matte base under a clear coat.
// uses: materials/common, materials/gloss, materials/light

@fragment
fn fs_paint(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    // The coat turns away more of a low sun than it does of the sky's light on average.
    let to_sun = sun_share(dot(hit.normal, light_direction(hit.position, light.to_sun)));
    let entering = (1 - coat_share(to_sun)) / (1 - material.mean_coat_share);
    let around = sky_light(sky_direction(hit.position, hit.normal, 1));
    let lit = around + (pictured_sun() + added_sun()) * to_sun * entering;

    let base = material.color * shaded(lit, hit.position, hit.normal);
    return display((1 - coat_share(hit.cosine)) * base + coat_light(hit));
}
