// Shared by the layouts whose columns are yaw. The picture is a part of a 2:1 canvas that goes once
// round. A lens's first four numbers are that part's left, top, width and height.
// uses: common/directions

// Turns a place on the canvas, and the size of a target texel there, into the source's texels.
// `reaches_pole` says that the nearer of the top and bottom rows is a pole, and so is no edge.
fn on_canvas(uv: vec2f, footprint_uv: vec2f, reaches_pole: bool) -> Spot {
    let part = job.source_lens[0];
    let canvas = job.source_size / part.zw;
    let from_centre = uv - part.xy - part.zw / 2;
    let offset = vec2f(from_centre.x - round(from_centre.x), from_centre.y) * canvas;

    // The picture fades out over one texel at its edges. A full turn has no left or right edge.
    let margin = saturate(job.source_size / 2 - abs(offset) + 0.5);
    let inside = select(margin, vec2f(1), vec2(part.z >= 1, reaches_pole));
    return Spot(offset + job.source_size / 2, footprint_uv * canvas, 0, inside.x * inside.y);
}

// The place on the canvas of a place in the picture that is being written.
fn canvas_from_target(uv: vec2f) -> vec2f {
    return job.target_lens[0].xy + uv * job.target_lens[0].zw;
}

// The size of a target texel in a whole panorama's uv.
fn panorama_footprint(ray: Ray) -> vec2f {
    // Lines of longitude crowd together near the poles, so the footprint widens there.
    let direction = ray.direction;
    let ring_squared = max(dot(direction.xz, direction.xz), 1e-12);
    let east = vec3f(-direction.z, 0, direction.x) / ring_squared;
    let south = cross(east, direction) * sqrt(ring_squared) / dot(direction, direction);
    let turn_rad = length(vec2f(dot(east, ray.step_x), dot(east, ray.step_y)));
    let tilt_rad = length(vec2f(dot(south, ray.step_x), dot(south, ray.step_y)));
    return min(vec2f(turn_rad / (2 * PI), tilt_rad / PI), vec2f(0.5));
}
