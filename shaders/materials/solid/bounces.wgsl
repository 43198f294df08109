// Follows a ray inside a solid. At each wall the light parts, and only one part can be followed:
// the reflected one, unless most of the light leaves and then enters the solid again.

const FAINT = 0.004;

struct Wall {
    distance: f32,  // 0 if the ray finds none
    normal: vec3f,  // outward
}

fn light_from_inside(entry: vec3f, bent: vec3f, ior: f32, max_level: f32) -> vec3f {
    var position = entry;
    var direction = bent;
    var remaining = vec3f(1);
    var sum = vec3f(0);
    // Every pixel takes every turn, as choosing a mip level needs its neighbours to be in step.
    for (var bounce = 1; bounce <= bounce_count(); bounce++) {
        let is_bright = any(remaining > vec3f(FAINT));
        let wall = wall_ahead(position, direction, true, is_bright);
        position += wall.distance * direction;
        remaining *= left_after(wall.distance);

        // The last wall lets out all that is left, so that no light is lost.
        let goes_on = wall.distance > 0 && bounce < bounce_count();
        var kept = select(0, fresnel(abs(dot(direction, wall.normal)), ior), goes_on);
        var leaving = bend(direction, wall.normal, ior);
        // A part too faint to show goes the way of the other, not to upset its neighbours' mips.
        direction = select(reflect(direction, wall.normal), leaving, kept < FAINT);

        let again = wall_ahead(position, leaving, false, !IS_CONVEX && goes_on && kept < 0.5);
        if again.distance > 0 {
            position += again.distance * leaving;
            kept = (1 - kept) * (1 - fresnel(abs(dot(leaving, again.normal)), 1 / ior));
            direction = bend(leaving, again.normal, 1 / ior);
            leaving = select(reflect(leaving, again.normal), direction, 1 - kept < FAINT);
        }
        sum += remaining * (1 - kept) * seen_along(position, leaving, max_level);
        remaining *= kept;
    }
    return sum;
}

// `next_wall`, in the world's space. Where there is none, the normal lets the ray pass unbent.
fn wall_ahead(position: vec3f, direction: vec3f, is_inside: bool, is_wanted: bool) -> Wall {
    var wall = Wall(0, vec3f(0));
    if is_wanted {
        let origin = (model.model_from_world * vec4f(position, 1)).xyz;
        wall = next_wall(origin, (model.model_from_world * vec4f(direction, 0)).xyz, is_inside);
    }
    let outward = (vec4f(wall.normal, 0) * model.model_from_world).xyz;
    return Wall(wall.distance, normalize(select(direction, outward, wall.distance > 0)));
}
