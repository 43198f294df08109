// A panorama of any size. The texture holds only the rows now needed, as a ring, and its columns
// are shared among layers. A border of one texel lets bilinear taps cross every join.
// uses: common/directions, bake/taps

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f) -> Spot {
    let canvas = job.source_size / job.crop_size;
    let uv = panorama_from_direction(direction);
    let from_centre = uv - job.crop_origin - job.crop_size / 2;
    let offset = vec2f(from_centre.x - round(from_centre.x), from_centre.y) * canvas;

    // Lines of longitude crowd together near the poles, so the footprint widens there.
    let ring_squared = max(dot(direction.xz, direction.xz), 1e-12);
    let east = vec3f(-direction.z, 0, direction.x) / ring_squared;
    let south = cross(east, direction) * sqrt(ring_squared) / dot(direction, direction);
    let turn_rad = length(vec2f(dot(east, step_x), dot(east, step_y)));
    let tilt_rad = length(vec2f(dot(south, step_x), dot(south, step_y)));
    let footprint = min(vec2f(turn_rad / (2 * PI), tilt_rad / PI), vec2f(0.5)) * canvas;

    // The wrap and the poles are not edges of the picture.
    let margin = saturate(job.source_size / 2 - abs(offset) + 0.5);
    let reaches_pole = select(
        job.crop_origin.y + job.crop_size.y > 0.99999, job.crop_origin.y < 0.00001, offset.y < 0,
    );
    let inside = select(margin, vec2f(1), vec2(job.crop_size.x >= 1, reaches_pole));
    return Spot(offset + job.source_size / 2, footprint, 0, inside.x * inside.y);
}

fn source_color(spot: Spot, offset: vec2f) -> vec3f {
    var texel = spot.texel + offset;
    if job.crop_size.x >= 1 {
        texel.x -= floor(texel.x / job.source_size.x) * job.source_size.x;
    }
    texel = clamp(texel, vec2f(0), job.source_size - vec2f(0.01, 0));
    let layer = floor(texel.x / job.layer_width);
    return bilinear(vec2f(texel.x - layer * job.layer_width, texel.y) + 1, u32(layer));
}
