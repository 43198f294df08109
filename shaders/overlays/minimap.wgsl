// The flat panorama in a corner. Asking of each of its pixels whether the camera sees that
// direction gives the view's true outline, across the wrap and around the poles.
// uses: skies/lens, skies/sky_lookup, common/display, overlays/line

@fragment
fn fs_minimap(point: ScreenPoint) -> @location(0) vec4f {
    let size_px = lens.minimap_px.zw;
    let uv = (point.pixel.xy - lens.minimap_px.xy) / size_px;

    var seen = 0.0;
    for (var i = 0; i < 12; i++) {
        let around = f32(i) * PI / 6;
        seen += f32(is_seen(uv + 1.2 * vec2f(cos(around), sin(around)) / size_px)) / 12;
    }
    var color = display(sky_color(turned(uv))) * vec4f(vec3f(mix(0.4, 1, seen)), 1);
    color = over(vec4f(1, 0.75, 0.05, 1) * saturate(5 * seen * (1 - seen)), color);

    let forward = (-lens.world_from_view[2] * lens.turn).xyz;
    let apart = uv - panorama_from_direction(forward);
    let to_centre_px = length(vec2f(apart.x - round(apart.x), apart.y) * size_px);
    color = over(line(to_centre_px, 5, vec3f(1, 0.08, 0.05)), color);

    let to_border_px = min(uv, 1 - uv) * size_px;
    return over(line(min(to_border_px.x, to_border_px.y) - 0.5, 1, vec3f(1)), color);
}

fn turned(uv: vec2f) -> vec3f {
    return (lens.turn * vec4f(direction_from_panorama(uv), 0)).xyz;
}

fn is_seen(uv: vec2f) -> bool {
    let in_view = (vec4f(turned(uv), 0) * lens.world_from_view).xyz;
    return all(abs(plane_from_direction(in_view)) <= lens.half_size);
}
