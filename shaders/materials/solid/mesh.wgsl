// Any mesh, through the tree of boxes that app/scene/box_tree.py builds. Node n has the children
// 2n and 2n + 1, so walking it needs no stack.
// uses: materials/solid/bounces

const BOUNCES = 5;

struct Box {
    low: vec3f,
    high: vec3f,
}

@group(3) @binding(0) var<storage> boxes: array<Box>;
@group(3) @binding(1) var<storage> corners: array<mat3x3f>;
@group(3) @binding(2) var<storage> normals: array<mat3x3f>;

fn next_wall(origin: vec3f, direction: vec3f) -> Wall {
    let leaves = arrayLength(&boxes) / 2;
    let per_leaf = arrayLength(&corners) / leaves;
    let inverse = 1 / select(direction, vec3f(1e-9), abs(direction) < vec3f(1e-9));

    var nearest = vec3f(0, 0, 1e9);
    var triangle = 0u;
    var node = 1u;
    loop {
        let is_met = meets(boxes[node], origin, inverse, nearest.z);
        let count = select(0, per_leaf, is_met && node >= leaves);
        for (var i = 0u; i < count; i++) {
            let candidate = (node - leaves) * per_leaf + i;
            let found = leave_through(corners[candidate], origin, direction);
            if found.z < nearest.z {
                nearest = found;
                triangle = candidate;
            }
        }
        // Down to the first child, or else on to the next sibling of this or an ancestor.
        node = select((node + 1) >> firstTrailingBit(node + 1), 2 * node, is_met && node < leaves);
        if node == 1 {
            break;
        }
    }
    let normal = normals[triangle] * vec3f(1 - nearest.x - nearest.y, nearest.xy);
    return Wall(select(0, nearest.z, nearest.z < 1e9), normal);
}

fn meets(box: Box, origin: vec3f, inverse: vec3f, limit: f32) -> bool {
    let a = (box.low - origin) * inverse;
    let b = (box.high - origin) * inverse;
    let near = min(a, b);
    let far = max(a, b);
    return max(max(near.x, near.y), max(near.z, 0)) <= min(min(far.x, far.y), min(far.z, limit));
}

// Möller and Trumbore's test, for rays that leave only: two barycentrics and the distance.
fn leave_through(triangle: mat3x3f, origin: vec3f, direction: vec3f) -> vec3f {
    let edge_1 = triangle[1] - triangle[0];
    let edge_2 = triangle[2] - triangle[0];
    let p = cross(direction, edge_2);
    let q = cross(origin - triangle[0], edge_1);
    let determinant = dot(edge_1, p);
    let found = vec3f(dot(origin - triangle[0], p), dot(direction, q), dot(edge_2, q)) / determinant;
    let is_within = min(found.x, found.y) >= -1e-5 && found.x + found.y <= 1.00001;
    return select(vec3f(0, 0, 1e9), found, determinant < 0 && is_within && found.z > 1e-5);
}
