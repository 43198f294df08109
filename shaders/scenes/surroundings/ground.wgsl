// The projected ground, as seen from each point of the model, with the model's shadow on it.
// uses: scenes/projected_ground/shadow

@group(2) @binding(6) var<uniform> ground: ProjectedGround;
@group(2) @binding(7) var ground_shadow: texture_2d<f32>;
@group(2) @binding(8) var shadow_sampler: sampler;

// Outdoors, a wide lobe takes in sky and ground alike, and no one ray's parallax suits it.
fn sky_direction(position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    let width = select(smoothstep(0.2, 0.8, roughness), 0, has_room());
    return mix(as_photographed(position, direction), direction, width);
}

// A lobe covers little of a wall that is close by, so less of the photo is blurred together.
fn sky_roughness(position: vec3f, direction: vec3f, roughness: f32) -> f32 {
    let point = room_exit(position, direction).point;
    let nearness = distance(point, position) / max(distance(point, shot_from()), 1e-4);
    return select(roughness, min(roughness * sqrt(nearness), 1), has_room());
}

// In a room, the brightest light is a lamp or a window, and is near.
fn light_direction(position: vec3f, in_photo: vec3f) -> vec3f {
    return towards_photographed(position, in_photo);
}

fn surrounded(sky: vec3f, position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    let alpha = roughness * roughness;
    // How much of the lobe lies below the horizon, which way that part points, and what it sees.
    let below = saturate(0.5 - 0.5 * direction.y / max(sqrt(alpha), 1e-4));
    let downward = normalize(direction - vec3f(0, 1.01 * sqrt(alpha), 0));
    let color = mix(sky, ground.mean_color, smoothstep(0.2, 0.6, roughness));
    return sky - min(below * color, sky) * shadow_along(position, downward, 1.5 * alpha);
}

// A matte surface gathers light as widely as the roughest metal.
fn shaded(diffuse: vec3f, position: vec3f, normal: vec3f) -> vec3f {
    return surrounded(diffuse, position, normal, 1);
}
