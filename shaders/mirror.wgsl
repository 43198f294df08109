// A perfect mirror: bounce the eye ray off the surface, and see where it meets the sky.
// uses: common/view, common/model, skies/sky_lookup, common/display

@fragment
fn fs_mirror(surface: Surface) -> @location(0) vec4f {
    let incoming = surface.position - view.eye;
    return display(sky_color(reflect(incoming, normalize(surface.normal))));
}
