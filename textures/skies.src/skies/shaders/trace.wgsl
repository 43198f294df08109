// Rays against the court, through the hierarchy of `bvh.py`.

@group(0) @binding(0) var bvh_nodes: texture_2d<f32>;
@group(0) @binding(0) var bvh_triangles: texture_2d<f32>;

const FAR = 1000.0;
const CLEARANCE = 0.006;

struct Hit {
    distance: f32,
    triangle: i32,  // -1 for a miss.
}

fn table_row(table: texture_2d<f32>, row: i32) -> vec4f {
    return textureLoad(table, vec2u(u32(row) % u32(TABLE_WIDTH), u32(row) / u32(TABLE_WIDTH)), 0);
}

// Möller and Trumbore (1997).
fn distance_to_triangle(origin: vec3f, ray: vec3f, triangle: i32) -> f32 {
    let offset = origin - table_row(bvh_triangles, 3 * triangle).xyz;
    let edge_u = table_row(bvh_triangles, 3 * triangle + 1).xyz;
    let edge_v = table_row(bvh_triangles, 3 * triangle + 2).xyz;
    let p = cross(ray, edge_v);
    let q = cross(offset, edge_u);
    let tuv = vec3f(dot(edge_v, q), dot(offset, p), dot(ray, q)) / dot(edge_u, p);
    return select(FAR, tuv.x, all(tuv >= vec3f(0.0)) && tuv.y + tuv.z <= 1.0);
}

fn trace(origin: vec3f, ray: vec3f, reach: f32, any_hit: bool) -> Hit {
    let inverse = 1.0 / ray;
    var hit = Hit(reach, -1);
    var node = 0;
    while node < i32(BVH_NODE_COUNT) {
        // Boxes are walked in a loop of their own, so that neighbouring pixels test their
        // triangles in step. That matters on a CPU, where every branch is paid for.
        var triangle = -1;
        while triangle < 0 && node < i32(BVH_NODE_COUNT) {
            let low = table_row(bvh_nodes, 2 * node);
            let high = table_row(bvh_nodes, 2 * node + 1);
            let a = (low.xyz - origin) * inverse;
            let b = (high.xyz - origin) * inverse;
            let entry = min(a, b);
            let exit = max(a, b);
            let inside = max(max(entry.x, entry.y), max(entry.z, 0.0))
                <= min(min(exit.x, exit.y), min(exit.z, hit.distance));
            node = select(i32(low.w), node + 1, inside);
            triangle = select(-1, i32(high.w), inside);
        }
        let along = distance_to_triangle(origin, ray, max(triangle, 0));
        if triangle >= 0 && along < hit.distance {
            hit = Hit(along, triangle);
            node = select(node, i32(BVH_NODE_COUNT), any_hit);
        }
    }
    return hit;
}

fn unblocked(origin: vec3f, ray: vec3f, reach: f32) -> f32 {
    return f32(trace(origin, ray, reach, true).triangle < 0);
}

// Where rays should leave a surface so as not to hit it. Traced leaves are larger than drawn ones.
fn lift_off(position: vec3f, normal: vec3f, ray: vec3f, kind: f32) -> vec3f {
    return position + select(CLEARANCE * normal, 0.12 * ray, kind == LEAF);
}
