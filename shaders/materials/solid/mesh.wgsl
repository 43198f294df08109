// Any mesh. It may be hollow or bent, so a ray that has left can enter again.
// uses: materials/solid/bounces, scenes/bvh

const IS_CONVEX = false;

// Given a constant, Direct3D's compiler would unroll the loop, and copy the whole BVH search for
// every bounce of every colour. That takes it many seconds, so the count comes from a uniform.
fn bounce_count() -> i32 {
    return i32(material.mesh_bounces);
}

fn next_wall(origin: vec3f, direction: vec3f, is_inside: bool) -> Wall {
    let found = first_crossing(origin, direction, select(FRONTS, BACKS, is_inside), false);
    return Wall(select(0, found.distance, found.distance < NOWHERE), smooth_normal(found));
}
