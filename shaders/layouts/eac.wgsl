// YouTube's equi-angular cube map. Each row is a strip of three faces with a margin around it.
// uses: layouts/footprint, common/directions

fn eac_spot(ray: Ray, view: u32) -> Spot {
    let d = ray.direction;
    let x = NUDGE * ray.step_x;
    let y = NUDGE * ray.step_y;
    return spot_between(
        eac_uv(d),
        mat2x2f(eac_uv(d + x), eac_uv(d - x)),
        mat2x2f(eac_uv(d + y), eac_uv(d - y)),
    );
}

fn eac_uv(direction: vec3f) -> vec2f {
    // The top row's faces lie around the y axis, and the bottom row's around the x axis.
    let size = abs(direction);
    let is_top = size.x >= max(size.y, size.z) || (direction.z < 0 && size.z >= size.y);
    let row = f32(!is_top);
    let local = direction * eac_row_axes(row);

    let across = safe_atan2(local.x, local.z) / (1.5 * PI);
    let down = atan(local.y / max(abs(local.x), local.z)) / (0.5 * PI);
    let margin = eac_margin(job.source_size);
    return vec2f(0.5, 0.25 + 0.5 * row) + vec2f(across, down) * (vec2f(1, 0.5) - 2 * margin);
}

fn eac_direction(uv: vec2f) -> vec3f {
    return eac_direction_in_row(uv, f32(uv.y >= 0.5), job.target_size);
}

// It goes on a little way past the row's edges, into the faces that lie there.
fn eac_direction_in_row(uv: vec2f, row: f32, size: vec2f) -> vec3f {
    let from_centre = (uv - vec2f(0.5, 0.25 + 0.5 * row)) / (vec2f(1, 0.5) - 2 * eac_margin(size));
    let angles = clamp(from_centre * vec2f(1.5, 0.5) * PI, -vec2f(3.1, 1.5), vec2f(3.1, 1.5));
    let level = vec2f(sin(angles.x), cos(angles.x));
    let face_distance = max(abs(level.x), level.y);
    return eac_row_axes(row) * vec3f(level.x, tan(angles.y) * face_distance, level.y);
}

// A tap that leaves its row is looked up again, by its direction.
fn eac_tap(centre: vec2f, tap: vec2f) -> vec2f {
    let size = job.source_size;
    let row = f32(centre.y >= size.y / 2);
    let in_row = tap - vec2f(0, row * size.y / 2);
    if all(in_row >= vec2f(0.5)) && all(in_row <= size * vec2f(1, 0.5) - 0.5) {
        return tap;
    }
    return eac_uv(eac_direction_in_row(tap / size, row, size)) * size;
}

// The right, the down and the centre of a row's middle face.
fn eac_row_axes(row: f32) -> mat3x3f {
    if row == 0 {
        return mat3x3f(1, 0, 0, 0, -1, 0, 0, 0, -1);
    }
    return mat3x3f(0, 1, 0, -1, 0, 0, 0, 0, 1);
}

// Two pixels, as ffmpeg's v360 takes it, in uv. A tiny picture has no room for so much.
fn eac_margin(size: vec2f) -> vec2f {
    return min(2 / size, vec2f(0.1));
}
