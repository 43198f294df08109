// Gathers all light but the sun's own rays: sky, one traced bounce, and lanterns.
// The result is the radiance of a white surface, and the fraction of the sky that it sees.

@group(0) @binding(0) var bounce_shapes: texture_2d<f32>;
@group(0) @binding(0) var bounce_paints: texture_2d<f32>;
@group(0) @binding(0) var lamps: texture_2d<f32>;

fn radiance_of_hit(origin: vec3f, ray: vec3f, hit: Hit) -> vec3f {
    let corner = table_row(bvh_triangles, 3 * hit.triangle);
    let edge_u = table_row(bvh_triangles, 3 * hit.triangle + 1);
    let edge_v = table_row(bvh_triangles, 3 * hit.triangle + 2);
    let either_side = normalize(cross(edge_u.xyz, edge_v.xyz));
    let normal = faceForward(either_side, ray, either_side);
    var sunlit = max(dot(normal, SUN), 0.0);
    if sunlit > 0.0 {
        sunlit *= unblocked(origin + ray * hit.distance + CLEARANCE * normal, SUN, FAR);
    }
    // Further bounces are a guess: some sky and some sunlit paving, and less of both in crevices.
    let paving_glow = SUNLIGHT * SUN.y * vec3f(0.04, 0.03, 0.022) * (1.0 - 0.6 * normal.y);
    let guess = (0.55 * skylight_on(normal) + paving_glow) * mix(0.4, 1.0, saturate(hit.distance));
    return vec3f(corner.w, edge_u.w, edge_v.w) * (SUNLIGHT * sunlit / PI + guess);
}

// Tests the shadow of one lantern only, chosen in proportion to its share of the light.
fn lamplight_on(position: vec3f, normal: vec3f, choice: f32) -> vec3f {
    var total = 0.0;
    var chosen = UP;
    var left = choice;
    for (var i = 0u; i < textureDimensions(lamps).x; i++) {
        let to_lamp = textureLoad(lamps, vec2u(i, 0u), 0).xyz - position;
        let share = max(dot(normal, normalize(to_lamp)), 1e-4) / (dot(to_lamp, to_lamp) + 0.2);
        total += share;
        let odds = share / total;
        chosen = select(chosen, to_lamp, left < odds);
        left = select((left - odds) / (1.0 - odds), left / odds, left < odds);
    }
    let outside_lantern = max(length(chosen) - 0.3, 0.0);
    let lit = unblocked(position + CLEARANCE * normal, normalize(chosen), outside_lantern);
    return LAMPLIGHT * total / PI * lit;
}

@fragment
fn fs_bounce(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let shape = textureLoad(bounce_shapes, vec2i(pixel.xy), 0);
    let kind = textureLoad(bounce_paints, vec2i(pixel.xy), 0).a;
    var light = vec4f(0.0);
    if kind >= FLOOR {
        let position = EYE + ray_through(pixel.xy / frame.size_px) * shape.w;
        let square = sample_square(pixel.xy);
        let ray = frame_around(shape.xyz) * vec3f(sample_disc(square), sqrt(1.0 - square.x));
        let origin = lift_off(position, shape.xyz, ray, kind);
        let hit = trace(origin, ray, FAR, false);
        light = vec4f(soft_sky(ray), 1.0);
        if hit.triangle >= 0 {
            light = vec4f(radiance_of_hit(origin, ray, hit), 0.0);
        }
        if LAMPLIGHT.r > 0.0 {
            light += vec4f(lamplight_on(position, shape.xyz, square.x), 0.0);
        }
    }
    return light / frame.count;
}
