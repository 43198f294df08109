// What a ray meets: the model, the ground or the sky.
// uses: scenes/bvh, scenes/projected_ground/plane

@group(2) @binding(2) var<uniform> ground: ProjectedGround;

const SKY = 0;
const GROUND = 1;
const MODEL = 2;
const UP = vec3f(0, 1, 0);

struct Hit {
    what: i32,
    origin: vec3f,  // of the ray
    position: vec3f,
    to_eye: vec3f,  // back along the ray
    normal: vec3f,  // smooth, and on the ray's side
    flat_normal: vec3f,  // the triangle's own, on the ray's side
    side: f32,  // FRONTS or BACKS
    roughness: f32,
}

fn first_hit(origin: vec3f, direction: vec3f, side: f32) -> Hit {
    let found = crossing_in_world(origin, direction, side, false);
    if found.distance == NOWHERE {
        let what = select(SKY, GROUND, meets_ground(origin, direction));
        return Hit(what, origin, ground_point(origin, direction), -direction, UP, UP, FRONTS, 1);
    }
    let triangle = corners[found.triangle];
    let point = triangle * vec3f(1 - found.weights.x - found.weights.y, found.weights);
    let outward = normal_in_world(cross(triangle[1] - triangle[0], triangle[2] - triangle[0]));
    let met = select(BACKS, FRONTS, dot(outward, direction) < 0);
    // Near an outline, a smooth normal can face away from the ray.
    let normal = met * normal_in_world(smooth_normal(found));
    let facing = select(met * outward, normal, dot(normal, direction) < 0);
    let position = (model.world_from_model * vec4f(point, 1)).xyz;
    return Hit(MODEL, origin, position, -direction, facing, met * outward, met, material.roughness);
}

fn next_hit(hit: Hit, direction: vec3f) -> Hit {
    return first_hit(just_off(hit, direction), direction, side_after(hit, direction));
}

fn sees_sky(hit: Hit, direction: vec3f) -> bool {
    let side = side_after(hit, direction);
    return !meets_ground(hit.position, direction)
        && crossing_in_world(just_off(hit, direction), direction, side, true).distance == NOWHERE;
}

// `&&` would be a branch on a uniform. Given one, llvmpipe (Mesa 22.3, through Vulkan) may compile
// a new copy of the shader in every pass, and free none. `&` works out both sides, with no branch.
fn meets_ground(origin: vec3f, direction: vec3f) -> bool {
    return (sky.has_ground > 0) & ends_on_ground(origin, direction);
}

// Rounding could make a ray meet the very triangle that it leaves.
fn just_off(hit: Hit, direction: vec3f) -> vec3f {
    return hit.position + 2e-5 * sign(dot(direction, hit.flat_normal)) * hit.flat_normal;
}

// A smooth normal can reflect a ray to just below its triangle. Let that ray out again.
fn side_after(hit: Hit, direction: vec3f) -> f32 {
    let has_dipped = dot(direction, hit.flat_normal) < 0 && dot(direction, hit.normal) > 0;
    return select(BOTH_SIDES, hit.side, has_dipped);
}

fn crossing_in_world(origin: vec3f, direction: vec3f, side: f32, any_will_do: bool) -> Crossing {
    let start = (model.model_from_world * vec4f(origin, 1)).xyz;
    let step = (model.model_from_world * vec4f(direction, 0)).xyz;
    return first_crossing(start, step, side, any_will_do);
}

fn normal_in_world(normal: vec3f) -> vec3f {
    return normalize((vec4f(normal, 0) * model.model_from_world).xyz);
}
