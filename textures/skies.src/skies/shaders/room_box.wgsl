// Rays inside the box, and the light that leaves its sides. The origin is the box's centre here.

// A map holds the six sides in a column, in this order: west, east, floor, ceiling, north, south.
@group(0) @binding(0) var light_map: texture_2d<f32>;
@group(0) @binding(0) var blend: sampler;

const TO_SUN = vec3f(-0.75, 0.58, -0.32);
const SUNLIGHT = vec3f(3.4, 2.75, 1.85);

// A point on a side, whose `uv` runs from -1 to 1.
struct Spot { side: i32, uv: vec2f }

@vertex fn vs_cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0, 1);
}

// Columns: a side's right and up as seen from inside, and its outward normal.
fn side_axes(side: i32) -> mat3x3f {
    let way = f32(side % 2) * 2.0 - 1.0;
    if side < 2 { return mat3x3f(0, 0, way, 0, 1, 0, way, 0, 0); }
    if side < 4 { return mat3x3f(1, 0, 0, 0, 0, 1, 0, way, 0); }
    return mat3x3f(-way, 0, 0, 0, 1, 0, 0, 0, way);
}

fn position_of(spot: Spot) -> vec3f {
    return side_axes(spot.side) * vec3f(spot.uv, 1) * HALF_SIZE;
}

fn spot_at_texel(pixel: vec2f, side_px: f32) -> Spot {
    return Spot(i32(pixel.y / side_px), 2.0 * fract(pixel / side_px) - 1.0);
}

fn map_uv(spot: Spot, side_px: f32) -> vec2f {
    // Half a texel in from the edge, or the filter would reach the next side.
    let uv = clamp(0.5 + 0.5 * spot.uv, vec2f(0.5 / side_px), vec2f(1.0 - 0.5 / side_px));
    return vec2f(uv.x, (uv.y + f32(spot.side)) / 6.0);
}

fn trace(start: vec3f, ray: vec3f) -> Spot {
    let way = select(vec3f(-1), vec3f(1), ray > vec3f(0));
    let far = (HALF_SIZE - way * start) / max(abs(ray), vec3f(1e-9));
    let travel = min(far.x, min(far.y, far.z));
    let axis = select(select(2, 1, travel == far.y), 0, travel == far.x);
    let side = 2 * axis + i32(way[axis] > 0.0);
    return Spot(side, ((start + travel * ray) / HALF_SIZE * side_axes(side)).xy);
}

fn on_wall(spot: Spot) -> vec2f {
    return (spot.uv + vec2f(0, 1)) * select(HALF_SIZE.xy, HALF_SIZE.zy, spot.side < 2);
}

fn albedo(spot: Spot) -> vec3f {
    switch spot.side {
        case 0: { return window_wall(on_wall(spot)); }
        case 1: { return picture_wall(on_wall(spot)); }
        case 2: { return tiled_floor(spot.uv * HALF_SIZE.xz); }
        case 3: { return coffered_ceiling(spot.uv * HALF_SIZE.xz); }
        case 4: { return fireplace_wall(on_wall(spot)); }
        default: { return door_wall(on_wall(spot)); }
    }
}

fn clear_glass(spot: Spot, blur: f32) -> f32 {
    return select(0.0, glazing(on_wall(spot), blur), spot.side == 0);
}

// The light that a spot scatters, from the sun and from the rest of the room.
fn scattered(spot: Spot) -> vec3f {
    let position = position_of(spot);
    let facing = max(-dot(side_axes(spot.side)[2], TO_SUN), 0.0);
    // A shadow's edge softens with the distance from the window.
    let blur = 0.01 + 0.005 * (position.x + HALF_SIZE.x);
    let sun = facing * clear_glass(trace(position, TO_SUN), blur);
    let soft = textureSampleLevel(light_map, blend, map_uv(spot, LIGHT_MAP_PX), 0.0).rgb;
    return albedo(spot) * (soft + sun * SUNLIGHT);
}
