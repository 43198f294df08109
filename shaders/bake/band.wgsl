// For lenses whose columns are yaw. The picture is a part of a canvas that goes once round.
// uses: common/directions

const VIEWS = 1u;

fn on_canvas(uv: vec2f, footprint_uv: vec2f, reaches_pole: bool) -> Spot {
    let canvas = job.source_size / job.crop_size;
    let from_centre = uv - job.crop_origin - job.crop_size / 2;
    let offset = vec2f(from_centre.x - round(from_centre.x), from_centre.y) * canvas;

    // The wrap and the poles are not edges of the picture.
    let margin = saturate(job.source_size / 2 - abs(offset) + 0.5);
    let inside = select(margin, vec2f(1), vec2(job.crop_size.x >= 1, reaches_pole));
    return Spot(offset + job.source_size / 2, footprint_uv * canvas, 0, inside.x * inside.y);
}

// The size of a target texel in a whole panorama's uv.
fn panorama_footprint(direction: vec3f, step_x: vec3f, step_y: vec3f) -> vec2f {
    // Lines of longitude crowd together near the poles, so the footprint widens there.
    let ring_squared = max(dot(direction.xz, direction.xz), 1e-12);
    let east = vec3f(-direction.z, 0, direction.x) / ring_squared;
    let south = cross(east, direction) * sqrt(ring_squared) / dot(direction, direction);
    let turn_rad = length(vec2f(dot(east, step_x), dot(east, step_y)));
    let tilt_rad = length(vec2f(dot(south, step_x), dot(south, step_y)));
    return min(vec2f(turn_rad / (2 * PI), tilt_rad / PI), vec2f(0.5));
}
