// Latitude and longitude every 15°. The equator is yellow, and yaw 0 is red.
// uses: skies/lens, common/directions, overlays/line

const STEP = PI / 12;

@fragment
fn fs_grid(point: ScreenPoint) -> @location(0) vec4f {
    let ray = ray_at(point);
    let d = (vec4f(ray.direction, 0) * lens.turn).xyz;
    let angles = (panorama_from_direction(d) - 0.5) * vec2f(2 * PI, PI);

    // Radians for each pixel. Yaw jumps at the wrap, so take them from the direction.
    let ring = max(length(d.xz), 1e-4);
    let east = vec3f(-d.z, 0, d.x) / (ring * ring);
    let yaw_rate = length(vec2f(dot(east, dpdx(d)), dot(east, dpdy(d))));
    let rate = max(vec2f(yaw_rate, length(vec2f(dpdx(d.y), dpdy(d.y))) / ring), vec2f(1e-9));

    let to_lines_px = abs(angles - round(angles / STEP) * STEP) / rate;
    let to_zero_px = abs(angles) / rate;
    let uncrowded = smoothstep(vec2f(3), vec2f(10), STEP / rate);
    let meridians = line(to_lines_px.x, 1, vec3f(1)) * uncrowded.x;
    var color = 0.6 * over(meridians, line(to_lines_px.y, 1, vec3f(1)) * uncrowded.y);
    color = over(line(to_zero_px.y, 2, vec3f(1, 0.75, 0.05)), color);
    color = over(line(to_zero_px.x, 2, vec3f(1, 0.08, 0.05)) * uncrowded.x, color);
    color = over(line(abs(length(to_zero_px) - 9), 2, vec3f(1, 0.08, 0.05)), color);
    return color * ray.shown;
}
