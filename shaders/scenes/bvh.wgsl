// Where a ray hits a mesh, found with the bounding volume hierarchy (BVH) that app/scene/bvh.py
// builds: a binary tree in which each node has a box around all the triangles below it. Node n
// has the children 2n and 2n + 1, so walking it needs no stack. Everything is in model space.

struct Box {
    low: vec3f,
    high: vec3f,
}

@group(3) @binding(0) var<storage> boxes: array<Box>;
@group(3) @binding(1) var<storage> corners: array<mat3x3f>;
@group(3) @binding(2) var<storage> normals: array<mat3x3f>;

// Which faces a ray can meet.
const FRONTS = 1.0;
const BACKS = -1.0;
const BOTH_SIDES = 0.0;
const NOWHERE = 1e9;

struct Crossing {
    weights: vec2f,  // barycentric, of the triangle's second and third corners
    distance: f32,  // NOWHERE if there is none
    triangle: u32,
}

// Return the nearest hit. With `any_will_do`, return the first found, which is enough for a shadow.
fn first_crossing(origin: vec3f, direction: vec3f, side: f32, any_will_do: bool) -> Crossing {
    let leaves = arrayLength(&boxes) / 2;
    let per_leaf = arrayLength(&corners) / leaves;
    let inverse = 1 / select(direction, vec3f(1e-9), abs(direction) < vec3f(1e-9));

    var nearest = Crossing(vec2f(0), NOWHERE, 0);
    var node = 1u;
    while node != 0 {
        // Find a leaf before testing any triangle, so that neighbouring rays do both in step.
        var leaf = 0u;
        while node != 0 && leaf == 0 {
            let is_met = meets(boxes[node], origin, inverse, nearest.distance);
            leaf = select(0, node, is_met && node >= leaves);
            // Down to the first child, or else on to the next sibling of this or an ancestor.
            let next = (node + 1) >> firstTrailingBit(node + 1);
            node = select(select(next, 0, next == 1), 2 * node, is_met && node < leaves);
        }
        for (var i = 0u; i < select(per_leaf, 0, leaf == 0); i++) {
            let found = crossing((leaf - leaves) * per_leaf + i, origin, direction, side);
            if found.distance < nearest.distance {
                nearest = found;
                node = select(node, 0, any_will_do);
            }
        }
    }
    return nearest;
}

// Return the interpolated normal at a hit. It points outward, and is not normalised.
fn smooth_normal(at: Crossing) -> vec3f {
    return normals[at.triangle] * vec3f(1 - at.weights.x - at.weights.y, at.weights);
}

fn meets(box: Box, origin: vec3f, inverse: vec3f, limit: f32) -> bool {
    let a = (box.low - origin) * inverse;
    let b = (box.high - origin) * inverse;
    let near = min(a, b);
    let far = max(a, b);
    return max(max(near.x, near.y), max(near.z, 0)) <= min(min(far.x, far.y), min(far.z, limit));
}

// Möller and Trumbore's test. The determinant's sign tells front from back.
fn crossing(index: u32, origin: vec3f, direction: vec3f, side: f32) -> Crossing {
    let triangle = corners[index];
    let edge_1 = triangle[1] - triangle[0];
    let edge_2 = triangle[2] - triangle[0];
    let p = cross(direction, edge_2);
    let q = cross(origin - triangle[0], edge_1);
    let determinant = dot(edge_1, p);
    let found = vec3f(dot(origin - triangle[0], p), dot(direction, q), dot(edge_2, q)) / determinant;
    let is_within = min(found.x, found.y) >= -1e-5 && found.x + found.y <= 1.00001;
    let counts = determinant != 0 && determinant * side >= 0 && is_within && found.z > 1e-5;
    return Crossing(found.xy, select(NOWHERE, found.z, counts), index);
}
