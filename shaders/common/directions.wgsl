// Directions, cube faces and panorama coordinates. app/directions.py is the CPU's twin.

const PI = 3.14159265359;

// Cube maps are left-handed. Without this flip, lettering in the sky would read backwards.
fn cube_from_world(direction: vec3f) -> vec3f {
    return direction * vec3f(1, 1, -1);
}

// The world directions of a face image's right, its down, and its centre.
fn face_axes(face: u32) -> mat3x3f {
    let side = select(1.0, -1.0, face % 2 == 1);
    var axes = mat3x3f(side, 0, 0, 0, -1, 0, 0, 0, side);
    if face < 2 {
        axes = mat3x3f(0, 0, -side, 0, -1, 0, side, 0, 0);
    } else if face < 4 {
        axes = mat3x3f(1, 0, 0, 0, 0, side, 0, side, 0);
    }
    return mat3x3f(cube_from_world(axes[0]), cube_from_world(axes[1]), cube_from_world(axes[2]));
}

// Not of unit length: the point lies on the cube.
fn direction_from_face(face: u32, uv: vec2f) -> vec3f {
    return face_axes(face) * vec3f(2 * uv - 1, 1);
}

fn face_from_direction(direction: vec3f) -> u32 {
    let d = cube_from_world(direction);
    let size = abs(d);
    let y_or_z = select(4 + u32(d.z < 0), 2 + u32(d.y < 0), size.y >= size.z);
    return select(y_or_z, u32(d.x < 0), size.x >= max(size.y, size.z));
}

fn direction_from_panorama(uv: vec2f) -> vec3f {
    let yaw = (uv.x - 0.5) * 2 * PI;
    let from_zenith = uv.y * PI;
    return vec3f(sin(from_zenith) * sin(yaw), cos(from_zenith), -sin(from_zenith) * cos(yaw));
}

fn panorama_from_direction(d: vec3f) -> vec2f {
    let yaw = safe_atan2(d.x, -d.z);
    // This is acos(y) for a unit vector, but keeps its precision near the poles.
    let from_zenith = safe_atan2(length(d.xz), d.y);
    return vec2f(0.5 + yaw / (2 * PI), from_zenith / PI);
}

// Use this in place of atan2. WGSL promises nothing when an argument is 0, and Metal has been
// reported to be half a turn out. So a zero becomes a tiny number. The one for y is far smaller,
// so that (0, 0) gives an angle of 0.
fn safe_atan2(y: f32, x: f32) -> f32 {
    const TINY_Y = 1e-30;
    const TINY_X = 1e-20;
    return atan2(select(y, TINY_Y, abs(y) < TINY_Y), select(x, TINY_X, abs(x) < TINY_X));
}
