// The sky triangle's edges are off the screen, so this draws it to scale around a small screen.
// uses: skies/lens, overlays/line

const SCALE = 0.4;

@fragment
fn fs_triangle(point: ScreenPoint) -> @location(0) vec4f {
    let clip = point.clip / SCALE + 1;
    let px = 0.5 * lens.size_px * SCALE;  // pixels for each unit of the small clip space
    let long_edge = (clip.x + clip.y - 2) / length(1 / px);
    let to_triangle = max(max((-1 - clip.x) * px.x, (-1 - clip.y) * px.y), long_edge);
    let to_screen = max((abs(clip.x) - 1) * px.x, (abs(clip.y) - 1) * px.y);
    let screen = over(line(abs(to_screen), 1, vec3f(1)), vec4f(0.15) * f32(to_screen < 0));
    return over(line(abs(to_triangle), 2, vec3f(0.3, 1, 0.6)), screen);
}
