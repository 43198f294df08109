// The pool's rim: matte slabs on a low wall. The model's space has the ground at y = 0.
// uses: materials/common, materials/light, scenes/pattern, scenes/ground/rim

const SLAB_LENGTH = 0.75;  // a whole number of them fits each side
const GROUND_TINT = 0.3;  // how far the stone takes the hue of the ground around it

@fragment
fn fs_stone(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let hit = hit_on(surface, is_front);
    let point = (model.model_from_world * vec4f(hit.position, 1)).xyz;
    return display(stone_color(point) * light_on_rim(point, hit.normal));
}

fn stone_color(point: vec3f) -> vec3f {
    // Joints run across the rim only, so the count of slabs stops at each corner stone.
    let last = material.half_size / SLAB_LENGTH + 0.5;
    let along = clamp(point.xz / SLAB_LENGTH, -last, last);
    let is_long_side = abs(point.x) - material.half_size.x > abs(point.z) - material.half_size.y;
    let each_way = vec2f(joints(vec2f(along.x, 0.5), 0.025), joints(vec2f(0.5, along.y), 0.025));
    let joint = select(each_way.x, each_way.y, is_long_side);
    let slab = select(vec2f(along.x, sign(point.z) * 99), vec2f(sign(point.x) * 99, along.y), is_long_side);
    let tone = 0.8 + 0.2 * random(floor(slab));

    let ground = sky_light(vec3f(0, -1, 0)) + 1e-6;
    let hue = mix(vec3f(1), ground / max(ground.r, max(ground.g, ground.b)), GROUND_TINT);
    return material.color * hue * tone * mottling(point.xz + point.y) * (1 - 0.6 * joint);
}

// Blotches of three sizes. Each fades out before it is smaller than a pixel.
fn mottling(point: vec2f) -> f32 {
    let pixel = length(fwidth(point));
    var sum = 1.0;
    for (var size = 0.3; size > 0.02; size /= 3) {
        sum += 0.22 * (noise(point / size) - 0.5) * saturate(1.5 - pixel / size);
    }
    return sum;
}

fn noise(point: vec2f) -> f32 {
    let cell = floor(point);
    let blend = smoothstep(vec2f(0), vec2f(1), point - cell);
    let near = mix(random(cell), random(cell + vec2f(1, 0)), blend.x);
    let far = mix(random(cell + vec2f(0, 1)), random(cell + 1), blend.x);
    return mix(near, far, blend.y);
}

fn light_on_rim(point: vec3f, normal: vec3f) -> vec3f {
    // The slabs overhang the wall. They hide much of the sky from it, and the sun unless it is low.
    let below_slabs = RIM_HEIGHT - 2 * NOSE_RADIUS - point.y;
    let is_wall = below_slabs > 0;
    let facing_sun = dot(normal, light.to_sun);
    let shadow_depth = NOSE_RADIUS * (light.to_sun.y / max(facing_sun, 0.01) - 0.5);
    let sun_seen = select(1, smoothstep(-0.02, 0.02, below_slabs - shadow_depth), is_wall);
    let sky_seen = select(1, mix(0.3, 0.7, saturate(below_slabs / NOSE_RADIUS)), is_wall);

    let overhead = material.added_sun * clipped_light() * max(normal.y, 0);
    return sky_light(normal) * sky_seen + light.sun * sun_share(facing_sun) * sun_seen + overhead;
}
