// Car paint: a coloured, matte base under a clear coat.
// uses: materials/common, materials/gloss, materials/light

const COAT = vec3f(0.04);  // what a coat of index 1.5 reflects head-on

@fragment
fn fs_paint(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    let base = material.color * diffuse_light(hit.normal);

    // An 8-bit sky has clipped its sun, which the coat would show as a dull spot.
    let alpha = max(material.roughness * material.roughness, 0.02);
    let sun = light.added_sun * sun_lobe(reflect(hit.incoming, hit.normal), 0.5 / (alpha * alpha));
    return display(mix(base, reflection(hit) + sun, reflectance(hit, COAT)));
}
