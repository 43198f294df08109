// Any mesh. It may be hollow or bent, so a ray that has left can enter again.
// uses: materials/solid/bounces, scenes/bvh

const IS_CONVEX = false;

// Given a constant, Direct3D's compiler would unroll the loop, and copy the whole BVH search for
// every bounce of every colour. That takes it many seconds, so the count comes from a uniform.
// A loop that ends by a uniform alone makes llvmpipe leak memory (see trace/hit.wgsl). So the count
// also depends on there being boxes, which there always are.
fn bounce_count() -> i32 {
    return select(0, i32(material.mesh_bounces), arrayLength(&boxes) > 0);
}

fn next_wall(origin: vec3f, direction: vec3f, is_inside: bool) -> Wall {
    let found = first_crossing(origin, direction, select(FRONTS, BACKS, is_inside), false);
    return Wall(select(0, found.distance, found.distance < NOWHERE), smooth_normal(found));
}
