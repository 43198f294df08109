// Flat shapes, and mouldings along their outlines. Relief is only shaded, so the room stays a box.

// A shape, as seen from a point: the distance to its outline, negative inside, and the way out.
struct Shape { gap: f32, outward: vec2f }

fn disc(p: vec2f, radius: f32) -> Shape {
    return Shape(length(p) - radius, p / max(length(p), 1e-6));
}

fn rectangle(p: vec2f, half_size: vec2f) -> Shape {
    let gaps = abs(p) - half_size;
    return Shape(max(gaps.x, gaps.y), sign(p) * select(vec2f(0, 1), vec2f(1, 0), gaps.x > gaps.y));
}

// Half a disc on a rectangle that reaches down by `drop`.
fn arch(p: vec2f, radius: f32, drop: f32) -> Shape {
    if p.y > 0.0 { return disc(p, radius); }
    return rectangle(p, vec2f(radius, drop));
}

// The offset from the nearest multiple of `period`.
fn repeated(x: f32, period: f32) -> f32 {
    return x - period * round(x / period);
}

// Lay a rounded moulding round the outside of a shape, with its shadow on what lies under it.
fn moulded(under: vec3f, shape: Shape, width: f32, color: vec3f) -> vec3f {
    let lit = dot(shape.outward, vec2f(-0.45, 0.9));
    let across = 2.0 * shape.gap / width - 1.0;
    if abs(across) < 1.0 {
        let reeds = select(0.0, 0.16 * sin(9.4 * across), width > 0.12);
        return color * (1.0 + 0.38 * lit * across - 0.22 * across * across + reeds);
    }
    let away = (abs(across) - 1.0) * width / 2.0;
    return under * (1.0 - (0.36 - 0.2 * lit * sign(across)) * exp(-away / (0.015 + 0.22 * width)));
}

fn filled(under: vec3f, shape: Shape, color: vec3f) -> vec3f {
    return select(under, color, shape.gap < 0.0);
}

// A number in 0..1 for each cell of the unit grid.
fn random(cell: vec2f) -> f32 {
    let v = bitcast<vec2u>(vec2i(floor(cell)));
    var bits = v.x * 1664525u + v.y * 2654435761u + 1013904223u;
    bits = (bits ^ (bits >> 15u)) * 2246822519u;
    bits = (bits ^ (bits >> 13u)) * 3266489917u;
    return f32(bits >> 8u) / 16777216.0;
}

fn noise(p: vec2f) -> f32 {
    let t = smoothstep(vec2f(0), vec2f(1), fract(p));
    let cell = floor(p);
    let lower = mix(random(cell), random(cell + vec2f(1, 0)), t.x);
    return mix(lower, mix(random(cell + vec2f(0, 1)), random(cell + 1.0), t.x), t.y);
}

fn fractal(p: vec2f) -> f32 {
    return 0.57 * noise(p) + 0.29 * noise(2.3 * p + 7.0) + 0.14 * noise(5.1 * p + 3.0);
}
