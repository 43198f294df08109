// The sky through a lens that no matrix describes: each pixel works out its own ray.
// uses: skies/lens, skies/sky_lookup, common/display

@fragment
fn fs_projected(point: ScreenPoint) -> @location(0) vec4f {
    let ray = ray_at(point);
    return display(sky_color(ray.direction) * ray.shown);
}
