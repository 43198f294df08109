// Follows a ray inside a solid. At each wall some light leaves, and the rest is reflected on.
// A ray that has left does not enter again.

struct Wall {
    distance: f32,  // 0 if the ray finds none
    normal: vec3f,  // outward, in the model's space
}

fn light_from_inside(entry: vec3f, bent: vec3f, ior: f32, max_level: f32) -> vec3f {
    var position = entry;
    var direction = bent;
    var remaining = vec3f(1);
    var sum = vec3f(0);
    // Every pixel takes every turn, as choosing a mip level needs its neighbours to be in step.
    for (var bounce = 1; bounce <= BOUNCES; bounce++) {
        var wall = Wall(0, vec3f(0));
        if any(remaining > vec3f(0.004)) {
            let local_position = (model.model_from_world * vec4f(position, 1)).xyz;
            wall = next_wall(local_position, (model.model_from_world * vec4f(direction, 0)).xyz);
        }
        let outward = (vec4f(wall.normal, 0) * model.model_from_world).xyz;
        let normal = normalize(select(direction, outward, wall.distance > 0));
        position += wall.distance * direction;
        // Beer's law: `color` is what is left after two units of glass.
        remaining *= pow(max(material.color, vec3f(1e-4)), vec3f(wall.distance / 2));

        // The last wall lets out all that is left, so that no light is lost.
        let goes_on = wall.distance > 0 && bounce < BOUNCES;
        let reflected = select(0, fresnel(abs(dot(direction, normal)), ior), goes_on);
        let leaving = bend(direction, normal, ior);
        sum += remaining * (1 - reflected) * seen_along(position, leaving, max_level);
        remaining *= reflected;
        direction = reflect(direction, normal);
    }
    return sum;
}
