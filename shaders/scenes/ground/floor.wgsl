// A round, polished floor.
// uses: materials/common, scenes/ground/floor_surface, scenes/ground/mirror_image

@fragment
fn fs_floor(surface: Surface) -> @location(0) vec4f {
    let hit = hit_on(surface, true);
    let radius = length(hit.position.xz);
    let pixel = fwidth(radius);
    let reflection = with_mirror_image(mirrored(hit), surface.clip.xy, vec2f(0));
    let width = 0.5 * length(fwidth(hit.position.xz));
    let color = display(floor_color(hit.position.xz, width, hit.cosine, reflection));
    return color * saturate((ground.radius - radius) / pixel);
}
