// The sea and the mountains. They are too large to trace, so shadows come from a height map.

@group(0) @binding(0) var land_heights: texture_2d<f32>;

const GRASS = vec3f(0.10, 0.135, 0.035);
const STRAW = vec3f(0.21, 0.185, 0.075);
const FOREST = vec3f(0.028, 0.062, 0.02);
const ROCK = vec3f(0.36, 0.32, 0.27);
const DEEP_WATER = vec3f(0.003, 0.05, 0.09);
const SHALLOWS = vec3f(0.025, 0.2, 0.19);

// The map is the polar grid of `coast.py`.
fn ground_height(place: vec2f) -> f32 {
    let size = textureDimensions(land_heights);
    let around = fract(atan2(place.x, place.y) / (2.0 * PI));
    let outward = log(length(place) / LAND_RADII.x) / log(LAND_RADII.y / LAND_RADII.x);
    let uv = vec2f(between_centres(around, size.x), between_centres(outward, size.y));
    return textureSampleLevel(land_heights, tiling, uv, 0.0).r;
}

// The fraction of a narrow cone of rays that clears the mountains.
fn clears_land(position: vec3f, ray: vec3f, jitter: f32) -> f32 {
    var clearance = 1.0;
    var along = 40.0 * pow(1.6, jitter);
    for (var i = 0; i < 10; i++) {
        let probe = position + ray * along;
        clearance = min(clearance, (probe.y + 6.0 - ground_height(probe.xz)) / along);
        along *= 1.6;
    }
    return smoothstep(-0.02, 0.02, clearance);
}

fn distant_sunlight(position: vec3f, jitter: f32) -> vec3f {
    return SUNLIGHT * clears_land(position, SUN, jitter) * cloud_shadow(position / 1000.0);
}

fn ground(position: vec3f, normal: vec3f) -> Surface {
    let altitude = position.y - SEA_LEVEL;
    let broad = fractal(position / 2300.0);
    let fine = fractal(position / 310.0);
    let trees = billow(position / 130.0);
    let crags = roughened(normal, position / vec3f(420.0, 900.0, 420.0), 0.2);

    let meadow = mix(GRASS, STRAW, saturate(0.4 + 0.3 * fine));
    let forest = FOREST * (1.0 + 0.3 * trees);
    let wooded = smoothstep(-0.4, 0.4, broad + 0.6 * fine + 0.4 * trees + 1.2 - altitude / 400.0);
    let rock = ROCK * (1.0 + 0.14 * fractal(position / vec3f(900.0, 200.0, 900.0)));
    let steepness = 1.0 - mix(normal.y, crags.y, 0.4) + altitude / 5500.0 + 0.03 * fine;
    let shore = 1.0 - smoothstep(4.0, 16.0, altitude + 5.0 * fine);
    let bare = max(smoothstep(0.37, 0.46, steepness), shore);
    let albedo = mix(mix(meadow, forest, wooded), rock, bare);
    return Surface(albedo, normalize(mix(normal, crags, 0.4 + 0.6 * bare)), 1.0);
}

fn land_radiance(paint: vec3f, position: vec3f, normal: vec3f, jitter: f32) -> vec3f {
    var surface = Surface(paint, normal, 1.0);
    if paint.r == 0.0 {
        surface = ground(position, normal);
    }
    let sunlit = distant_sunlight(position, jitter) * saturate(dot(surface.normal, SUN)) / PI;
    return surface.albedo * (sunlit + skylight_on(surface.normal) * (0.6 + 0.4 * surface.normal.y));
}

fn sea_radiance(position: vec3f, ray: vec3f, jitter: f32) -> vec3f {
    let place = position.xz;
    let breeze = fractal(vec3f(place / vec2f(2600.0, 5200.0), 0.2));
    // Waves much smaller than a pixel count as roughness instead.
    let resolved = 1.0 / (1.0 + length(place) / 2500.0);
    // A slanting slice through the noise never repeats.
    let slice = vec3f(place, dot(place, vec2f(0.23, 0.37)));
    let waves = fractal(slice / 90.0) * resolved + 0.35 * fractal(slice / 800.0);
    // At a glancing angle, only the wave faces that lean towards the eye are seen.
    let level = normalize(vec3f(ray.x, 0.0, ray.z));
    let facing = normalize(UP - level * (0.15 + 0.016 * breeze + 0.026 * waves));
    let open_sky = clears_land(position, normalize(level + 0.14 * UP), jitter);
    let reflection = soft_sky(reflect(ray, facing)) * mix(0.45, 1.0, open_sky);

    let depth = SEA_LEVEL - ground_height(place);
    let water = mix(DEEP_WATER, SHALLOWS, exp(-max(depth, 0.0) / 14.0));
    let sunlight = distant_sunlight(position, jitter);
    let glow = water * (sunlight * SUN.y / PI + skylight_on(UP));
    let ripples = Surface(water, normalize(UP - level * 0.03 * waves), 0.17 + 0.012 * breeze);
    let glitter = 0.25 * sunlight * sun_glint(ripples, ray);
    return mix(glow, reflection, fresnel(dot(facing, -ray))) + glitter;
}
