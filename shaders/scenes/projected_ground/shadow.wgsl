// Reads what cast.wgsl drew. Whoever uses this declares `ground_shadow` and `shadow_sampler`.
// uses: scenes/projected_ground/plane

// The share of the light that the model keeps from the ground where a ray meets it. `spread_rad`
// widens the ray to a cone.
fn shadow_along(origin: vec3f, direction: vec3f, spread_rad: f32) -> vec3f {
    let point = ground_point(origin, direction);
    let on_map = (point.xz - ground.shadow_centre) / max(ground.shadow_radius, 1e-6);
    let pixel = min(length(dpdx(point.xz)), length(dpdy(point.xz)));
    let width = max(pixel, spread_rad * distance(origin, point));
    let texels = width * f32(textureDimensions(ground_shadow).x) / max(2 * ground.shadow_radius, 1);
    // The finest level would show the steps of a sharp sun's outline.
    let level = log2(max(texels, 2));
    let blocked = textureSampleLevel(ground_shadow, shadow_sampler, 0.5 + 0.5 * on_map, level).rgb;
    let fade = 1 - smoothstep(0.75, 1.0, length(on_map));
    let is_shaded = ends_on_ground(origin, direction) && ground.shadow_radius > 0;
    return saturate(blocked) * select(0, fade, is_shaded);
}
