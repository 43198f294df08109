// Any mesh. It may be hollow or bent, so a ray that has left can enter again.
// uses: materials/solid/bounces, scenes/bvh

const BOUNCES = 6;
const IS_CONVEX = false;

fn next_wall(origin: vec3f, direction: vec3f, is_inside: bool) -> Wall {
    let found = first_crossing(origin, direction, select(FRONTS, BACKS, is_inside), false);
    return Wall(select(0, found.distance, found.distance < NOWHERE), smooth_normal(found));
}
