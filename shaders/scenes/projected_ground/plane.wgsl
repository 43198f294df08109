// The lower half of a sky is a photo of the ground. Laid back on a plane, it stays put as the
// camera moves. Whoever uses this declares the uniform `ground`.
// uses: scenes/projected_ground/room

const BLEND_RAD = 0.12;  // how far below the horizon the plane takes over from the distant sky

fn height_above_ground(point: vec3f) -> f32 {
    return max(point.y - ground.y, 1e-4);
}

// Where a ray meets the ground: very far away, if it does not point down.
fn ground_point(origin: vec3f, direction: vec3f) -> vec3f {
    let distance = height_above_ground(origin) / max(-direction.y, 1e-6);
    return vec3f(origin.x + distance * direction.x, ground.y, origin.z + distance * direction.z);
}

// Whether a ray ends on the ground. In a room, it may meet a wall first.
fn ends_on_ground(origin: vec3f, direction: vec3f) -> bool {
    return select(direction.y < 0, room_exit(origin, direction).normal.y < -0.5, has_room());
}

// The direction in which the sky's own camera saw what this ray meets. That is the point less the
// camera's position, or, divided by the ray's length, `direction + offset / length`.
fn as_photographed(origin: vec3f, direction: vec3f) -> vec3f {
    let height = height_above_ground(origin);
    let offset = vec3f(origin.x, height - ground.shot_height, origin.z);
    // The offset would set in abruptly at the horizon and crease every upright line, so ease it in.
    let ratio = height / ground.shot_height;
    let down = max(-direction.y, 0);
    let eased = saturate(down / (BLEND_RAD * min(ratio, 1 / ratio)));
    let on_plane = normalize(direction + offset * down * eased * (2 - eased) / height);
    return select(on_plane, wall_as_photographed(origin, direction), has_room());
}
