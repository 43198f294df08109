// The look of walls and stonework, and how any surface reflects the sun.

struct Surface {
    albedo: vec3f,
    normal: vec3f,
    roughness: f32,  // GGX's α.
}

fn fresnel(cosine: f32) -> f32 {
    return 0.03 + 0.97 * pow(saturate(1.0 - cosine), 5.0);  // Schlick (1994).
}

// GGX (Walter et al., 2007) with Hammon's (2017) fit for masking, times the sun's cosine.
fn sun_glint(surface: Surface, ray: vec3f) -> f32 {
    let halfway = normalize(SUN - ray);
    let lit = saturate(dot(surface.normal, SUN));
    let seen = max(dot(surface.normal, -ray), 0.01);
    let alpha = surface.roughness;
    let aligned = dot(surface.normal, halfway);
    let spread = 1.0 + aligned * aligned * (alpha * alpha - 1.0);
    let masking = 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
    return alpha * alpha / (PI * spread * spread) * masking * fresnel(dot(halfway, SUN)) * lit;
}

fn roughened(normal: vec3f, point: vec3f, amount: f32) -> vec3f {
    let tilt = vec3f(fractal(point), fractal(point + 0.31), fractal(point + 0.67));
    return normalize(normal + amount * tilt);
}

// Blotches, streaks left by rain, and damp near the ground.
fn weathered(albedo: vec3f, position: vec3f) -> vec3f {
    let blotches = fractal(position / 4.3);
    let streaks = fractal(position * vec3f(0.7, 0.06, 0.7));
    let damp = 1.0 - smoothstep(0.0, 0.7, position.y + 0.12 * blotches);
    let grain = fractal(position * 1.7);
    let dirt = 0.07 * max(streaks, 0.0) + 0.045 * blotches + 0.13 * damp + 0.03 * grain;
    return albedo * exp(-dirt * vec3f(0.9, 1.05, 1.25));
}

fn masonry(albedo: vec3f, position: vec3f, normal: vec3f) -> vec3f {
    let course = position.y / 0.34;
    let along = select(position.x, position.z, abs(normal.x) > 0.7) / 0.7 + 0.43 * floor(course);
    let to_joint = (0.5 - abs(fract(vec2f(along, course)) - 0.5)) * vec2f(0.7, 0.34);
    let block = hash(vec3f(along, course, 0.0));
    let tone = (0.78 + 0.4 * block.x) * mix(vec3f(1.0), vec3f(1.05, 0.95, 0.86), block.y);
    return albedo * tone * mix(0.5, 1.0, smoothstep(0.004, 0.02, min(to_joint.x, to_joint.y)));
}

fn built_surface(paint: vec4f, position: vec3f, normal: vec3f) -> Surface {
    if paint.a == LEAF {
        return Surface(paint.rgb, normal, 0.45);
    }
    if paint.a == GLOSSY || paint.a == LAMP {
        return Surface(paint.rgb * (1.0 + 0.08 * fractal(position * 0.8)), normal, 0.16);
    }
    var albedo = weathered(paint.rgb, position);
    if paint.a == MASONRY {
        albedo = masonry(albedo, position, normal);
    }
    let unevenness = select(0.035, 0.02, paint.a == PLASTER);
    return Surface(albedo, roughened(normal, position * 1.1, unevenness), 0.6);
}
