// A round, polished floor.
// uses: materials/common, scenes/ground/floor_surface, scenes/ground/mirror_image

@fragment
fn fs_floor(surface: Surface) -> @location(0) vec4f {
    let hit = hit_on(surface, true);
    let sky = sky_color(reflect(hit.incoming, hit.normal));
    let reflection = over_sky(mirrored_models(hit.position, vec2f(0)), sky);
    let width = 0.5 * length(fwidth(hit.position.xz));
    return display(floor_color(hit.position.xz, width, hit.cosine, reflection));
}
