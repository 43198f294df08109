// The far root of |origin + t · direction| = 1.
// uses: materials/solid/bounces

const IS_CONVEX = true;

// A ray that got into a ball is never trapped, so little is left after the first wall.
fn bounce_count() -> i32 {
    return 3;
}

fn next_wall(origin: vec3f, direction: vec3f, is_inside: bool) -> Wall {
    let a = dot(direction, direction);
    let b = dot(origin, direction);
    let distance = (sqrt(max(b * b - a * (dot(origin, origin) - 1), 0)) - b) / a;
    return Wall(max(distance, 0), origin + distance * direction);
}
