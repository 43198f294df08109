// Where the cumulus clouds stand. Lengths are kilometres.

// Positive under a cloud, and the larger the taller it grows.
fn cloudiness(place: vec3f) -> f32 {
    let cells = fractal(vec3f(place.xz / 15.0, WEATHER_SEED));
    let fronts = fractal(vec3f(place.zx / 71.0, WEATHER_SEED + 0.5));
    // A lane along the sun's ray stays clear, so that the court is always lit.
    let run = SUN.xz / SUN.y;
    let nearest_height = dot(place.xz, run) / dot(run, run);
    let crossing = run * clamp(nearest_height, 0.8 * CUMULUS_KM.x, CUMULUS_KM.y);
    let lane = 1.0 - smoothstep(0.3, 1.2 + 0.06 * length(place.xz), distance(place.xz, crossing));
    return 0.9 * cells + 0.4 * fronts - CUMULUS_THRESHOLD - 3.0 * lane;
}

// The fraction of sunlight that reaches a point on the ground.
fn cloud_shadow(place: vec3f) -> f32 {
    let overhead = place + SUN * (CUMULUS_KM.x + 0.2 - place.y) / SUN.y;
    return 1.0 - 0.8 * smoothstep(0.0, 0.6, cloudiness(overhead));
}
