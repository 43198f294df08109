// The nearest of the three faces that lie ahead.
// uses: materials/solid/bounces

const IS_CONVEX = true;

fn bounce_count() -> i32 {
    return 5;
}

fn next_wall(origin: vec3f, direction: vec3f, is_inside: bool) -> Wall {
    let ahead = select(vec3f(-1), vec3f(1), direction > vec3f(0));
    let distances = (1 - ahead * origin) / max(abs(direction), vec3f(1e-9));
    let distance = min(distances.x, min(distances.y, distances.z));
    return Wall(max(distance, 1e-6), select(vec3f(0), ahead, distances == vec3f(distance)));
}
