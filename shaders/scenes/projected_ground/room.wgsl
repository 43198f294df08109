// A room: the sky laid on the inside of a box. This is the parallax-corrected cube map.
// Whoever uses this declares the uniform `ground`.
// uses: ProjectedGround

// Where a ray leaves the box.
struct RoomExit {
    point: vec3f,
    normal: vec3f,  // of that wall, pointing out of the room
}

// Callers choose by `select`. With an `if`, llvmpipe leaks memory (see trace/hit.wgsl), or crashes
// as it compiles the path tracer.
fn has_room() -> bool {
    return ground.room_size.y > 0;
}

fn shot_from() -> vec3f {
    return vec3f(0, ground.y + ground.shot_height, 0);
}

fn room_centre() -> vec3f {
    return vec3f(0, ground.y + ground.room_size.y / 2, 0);
}

// We draw in the sky's space, so there it is the room that is turned.
fn sky_from_room() -> mat3x3f {
    let x = ground.room_x;
    return mat3x3f(x.x, 0, x.y, 0, 1, 0, -x.y, 0, x.x);
}

fn room_exit(origin: vec3f, direction: vec3f) -> RoomExit {
    let half_size = ground.room_size / 2;
    // A model may reach through a wall, but its rays must start inside.
    let start = clamp((origin - room_centre()) * sky_from_room(), -half_size, half_size);
    let step = direction * sky_from_room();

    // On each axis the ray heads for one of two walls. It leaves by the first that it reaches.
    let heading = select(vec3f(-1), vec3f(1), step > vec3f(0));
    let distances = (half_size - heading * start) / max(abs(step), vec3f(1e-9));
    let distance = min(distances.x, min(distances.y, distances.z));
    let x_or_z = select(vec3f(0, 0, 1), vec3f(1, 0, 0), distances.x <= distances.z);
    let axis = select(x_or_z, vec3f(0, 1, 0), distances.y <= distance);
    let point = sky_from_room() * (start + distance * step) + room_centre();
    return RoomExit(point, sky_from_room() * (axis * heading));
}

// The direction in which the sky's own camera saw the wall that this ray meets.
fn wall_as_photographed(origin: vec3f, direction: vec3f) -> vec3f {
    return normalize(room_exit(origin, direction).point - shot_from());
}

// The reverse: the way from `origin` to what the sky's camera saw in this direction.
fn towards_photographed(origin: vec3f, in_photo: vec3f) -> vec3f {
    let to_wall = normalize(room_exit(shot_from(), in_photo).point - origin);
    return select(in_photo, to_wall, has_room());
}

// How much larger the wall that this ray meets looks in the photo than it does from `origin`.
fn growth_in_photo(origin: vec3f, direction: vec3f) -> f32 {
    let exit = room_exit(origin, direction);
    return select(1, apparent_size(exit, shot_from()) / apparent_size(exit, origin), has_room());
}

// A patch looks as large as its cosine over the square of its distance.
fn apparent_size(exit: RoomExit, seen_from: vec3f) -> f32 {
    let offset = exit.point - seen_from;
    return max(dot(offset, exit.normal), 1e-6) / pow(max(length(offset), 1e-4), 3.0);
}
