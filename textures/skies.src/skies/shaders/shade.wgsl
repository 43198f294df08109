// Adds one sample to every pixel of the picture.

@group(0) @binding(0) var shapes: texture_2d<f32>;
@group(0) @binding(0) var paints: texture_2d<f32>;

const SUN_RADIUS = 0.0047;  // Radians.
const DRAWN_SUN_RADIUS = 0.007;  // Spread wider than life, its light fits a half float.
const HORIZON_KM = 30.0;  // The flat sea runs on, but a round one would end about here.

fn sample_uv(pixel: vec2f) -> vec2f {
    return (pixel + frame.jitter_px) / frame.size_px;
}

fn sky_radiance(ray: vec3f) -> vec3f {
    let angle = length(ray - SUN);
    let disc = f32(angle < DRAWN_SUN_RADIUS) / (PI * DRAWN_SUN_RADIUS * DRAWN_SUN_RADIUS);
    // Dust scatters forward more sharply than the tables of the air can hold.
    let aureole = 1.6 / pow(1.0 + angle * angle / 0.0003, 1.25);
    return sharp_sky(ray) + SUNLIGHT * (disc + aureole);
}

// The fraction of the sun's disc that a point sees.
fn sun_seen_from(position: vec3f, normal: vec3f, kind: f32, pixel: vec2f) -> f32 {
    // Pixels that all aim at the same spot give penumbras without grain. Underfoot, those are so
    // wide that the separate shadows would show, so there each pixel scatters several rays.
    let underfoot = kind == FLOOR && length(position.xz) < 6.0;
    let rays = select(1.0, UNDERFOOT_RAYS, underfoot);
    let shift = select(vec2f(0.5, 0.0), dither(pixel), underfoot);
    var seen = 0.0;
    for (var i = 0.0; i < rays; i += 1.0) {
        let on_disc = sample_disc(lattice(frame.index * rays + i, frame.count * rays, shift));
        let to_sun = normalize(frame_around(SUN) * vec3f(SUN_RADIUS * on_disc, 1.0));
        seen += unblocked(lift_off(position, normal, to_sun, kind), to_sun, FAR);
    }
    return seen / rays;
}

fn court_radiance(pixel: vec2f, ray: vec3f, shape: vec4f, paint: vec4f) -> vec3f {
    let position = EYE + ray * shape.w;
    var surface: Surface;
    if paint.a == FLOOR {
        surface = paving(position);
    } else {
        surface = built_surface(paint, position, shape.xyz);
    }

    let facing = dot(surface.normal, SUN);
    let sunlit = max(facing, 0.0) + select(0.0, 0.55 * max(-facing, 0.0) + 0.1, paint.a == LEAF);
    var sunlight = vec3f(0.0);
    if sunlit > 0.0 {
        sunlight = SUNLIGHT * sun_seen_from(position, shape.xyz, paint.a, pixel);
    }
    let bounced = bounced_light_at(sample_uv(pixel), ray * shape.w, shape.xyz, 1.0);
    let diffuse = surface.albedo * (sunlight * sunlit / PI + bounced.rgb);

    // Reflections are not traced: the sky is dimmed by how much of it the point sees.
    let polish = pow(saturate(1.0 - surface.roughness), 3.0) * fresnel(abs(dot(surface.normal, ray)));
    let sheen = soft_sky(reflect(ray, surface.normal)) * bounced.a * polish;
    let glow = LAMPLIGHT * select(0.0, 0.7, paint.a == LAMP);
    return diffuse + sunlight * sun_glint(surface, ray) + sheen + glow;
}

@fragment
fn fs_shade(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let ray = ray_through(sample_uv(pixel.xy));
    let shape = textureLoad(shapes, vec2i(pixel.xy), 0);
    let paint = textureLoad(paints, vec2i(pixel.xy), 0);
    let jitter = sample_square(pixel.xy).x;
    let position = EYE + ray * shape.w;

    var radiance: vec3f;
    if paint.a >= FLOOR {
        radiance = court_radiance(pixel.xy, ray, shape, paint);
    } else if paint.a == LAND {
        let land = land_radiance(paint.rgb, position, shape.xyz, jitter);
        radiance = through_air(land, ray, shape.w / 1000.0);
    } else if paint.a == SEA {
        let distance_km = HORIZON_KM * tanh(min(0.5 * shape.w / 1000.0 / HORIZON_KM, 5.0));
        radiance = through_air(sea_radiance(position, ray, jitter), ray, distance_km);
    } else {
        radiance = sky_radiance(ray);
    }
    return vec4f(radiance, 1.0) / frame.count;
}
