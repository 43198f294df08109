// What is painted on the box. On a wall, p is measured from the middle of its foot.

const CREAM = vec3f(0.80, 0.75, 0.64);
const GOLD = vec3f(0.72, 0.47, 0.13);
const WALNUT = vec3f(0.20, 0.085, 0.035);
const SLATE = vec3f(0.045, 0.07, 0.075);
const TERRACOTTA = vec3f(0.42, 0.13, 0.07);
const SILK = vec3f(0.13, 0.30, 0.31);
const BAY = 5.4;  // From one window to the next.

// A landscape with its horizon at y = 0: the view from the windows, and the paintings.
fn landscape(p: vec2f, zenith: vec3f, horizon: vec3f, land: vec3f, seed: f32) -> vec3f {
    // Below the shore, a lake mirrors what is above.
    let ripple = 0.03 * (noise(p * vec2f(5, 70)) - 0.5) * step(p.y, -0.25);
    let q = vec2f(p.x + ripple, abs(p.y + 0.25) - 0.25);
    var color = mix(horizon, zenith, smoothstep(0.0, 0.9, q.y));
    let cloud = fractal(q * vec2f(1.6, 5.0) + seed);
    color = mix(color, 0.5 * horizon + 0.45, 0.8 * smoothstep(0.5, 0.75, cloud));
    let to_sun = length(q - vec2f(0.25, 0.42));
    color += horizon * (0.5 * exp(-6.0 * to_sun) + smoothstep(0.07, 0.06, to_sun));
    let woods = land * (0.3 + 1.4 * fractal(q * vec2f(14, 22)));
    for (var i = 0.0; i < 4.0; i += 1.0) {
        let ridge = fractal(vec2f(q.x * (1.3 + 0.5 * i), seed + 9.0 * i));
        let top = 0.2 - 0.15 * i + 0.55 * (ridge - 0.5) + 0.05 * i * min(abs(q.x), 1.5);
        if q.y < top { color = mix(mix(horizon, zenith, 0.55), woods, 0.25 + 0.25 * i); }
    }
    return color * select(1.0, 0.72, p.y < -0.25);
}

fn from_window(x: f32) -> f32 {
    return x - BAY * clamp(round(x / BAY), -1.0, 1.0);
}

fn window_opening(p: vec2f) -> Shape {
    return arch(vec2f(from_window(p.x), p.y - 5.3), 1.15, 4.2);
}

// How much of the light passes the window's bars, whose edges are blurred over `blur`.
fn glazing(p: vec2f, blur: f32) -> f32 {
    let q = vec2f(from_window(p.x), p.y - 5.3);
    var bars = min(abs(repeated(q.x, 0.575)), abs(repeated(q.y, 0.84)));
    if q.y > 0.0 {
        let spokes = abs(repeated(atan2(q.y, q.x), PI / 4.0)) * length(q);
        bars = min(spokes, abs(length(q) - 0.575));
    }
    let frame = min(-window_opening(p).gap - 0.07, min(abs(q.x), abs(q.y)) - 0.055);
    return smoothstep(-blur, blur, min(bars - 0.022, frame));
}

// What all four walls share: silk above a panelled dado, under a cornice.
fn panelling(p: vec2f, panel_width: f32) -> vec3f {
    let damask = cos(p.x * 10.0) + cos(p.y * 6.5) + 0.5 * cos(p.x * 30.0) * cos(p.y * 19.5);
    var color = SILK * (1.0 + 0.14 * smoothstep(0.3, 0.5, abs(damask)));
    if p.y < 1.6 || p.y > 7.0 { color = CREAM; }
    let panel = vec2f(repeated(p.x, panel_width), p.y - 0.95);
    color = moulded(color, rectangle(panel, vec2f(panel_width / 2.0 - 0.25, 0.33)), 0.08, CREAM);
    color = moulded(color, Shape(p.y, vec2f(0, 1)), 0.32, 1.8 * SLATE);
    color = moulded(color, Shape(p.y - 1.55, vec2f(0, 1)), 0.16, CREAM);
    color = moulded(color, Shape(p.y - 6.95, vec2f(0, 1)), 0.1, GOLD);
    let dentil = rectangle(vec2f(repeated(p.x, 0.3), p.y - 7.45), vec2f(0.06, 0.1));
    color = moulded(color, dentil, 0.03, CREAM);
    return moulded(color, Shape(p.y - 7.65, vec2f(0, 1)), 0.35, CREAM);
}

fn pilaster(under: vec3f, p: vec2f) -> vec3f {
    let shaft = rectangle(p - vec2f(0, 3.6), vec2f(0.26, 3.25));
    let flutes = 0.9 + 0.13 * sin(p.x * 48.0) * step(1.75, p.y);
    let color = moulded(filled(under, shaft, CREAM * flutes), shaft, 0.07, CREAM);
    let capital = rectangle(p - vec2f(0, 6.7), vec2f(0.28, 0.12));
    let leaves = 0.85 + 0.25 * sin(p.x * 40.0) * sin(p.y * 30.0);
    return moulded(filled(color, capital, GOLD * leaves), capital, 0.13, GOLD);
}

fn framed(under: vec3f, shape: Shape, picture: vec3f) -> vec3f {
    return moulded(filled(under, shape, picture), shape, 0.22, GOLD);
}

// West: three arched windows between curtains.
fn window_wall(p: vec2f) -> vec3f {
    let opening = window_opening(p);
    var color = moulded(filled(panelling(p, 1.8), opening, CREAM), opening, 0.24, CREAM);
    let x = abs(from_window(p.x));
    // Each curtain is gathered at a cord, so its folds run together there.
    let width = 0.34 + 0.42 * smoothstep(2.3, 6.0, p.y) + 0.18 * smoothstep(2.3, 1.0, p.y);
    let across = (1.95 - x) / width;
    if p.y > 0.06 && p.y < 6.8 {
        color *= 1.0 - 0.45 * exp(-9.0 * width * max(abs(across - 0.5) - 0.5, 0.0));
        if abs(across - 0.5) < 0.5 {
            let folds = sin(across * 25.0 + 1.5 * sin(across * 9.0 + 0.4 * p.y));
            color = select(vec3f(0.55, 0.10, 0.06), GOLD, abs(p.y - 2.3) < 0.06);
            color *= 0.75 + 0.35 * folds;
        }
    }
    return moulded(color, rectangle(vec2f(x, p.y - 6.8), vec2f(2.05, 0)), 0.05, GOLD);
}

// North: a sunset over a fireplace, between two round paintings.
fn fireplace_wall(p: vec2f) -> vec3f {
    var color = pilaster(panelling(p, 1.75), vec2f(abs(p.x) - 3.3, p.y));
    let is_side = abs(p.x) > 3.3;
    let q = p - select(vec2f(0, 4.75), vec2f(5.2 * sign(p.x), 4.5), is_side);
    let zenith = select(vec3f(0.12, 0.17, 0.40), vec3f(0.15, 0.35, 0.55), is_side);
    let horizon = select(vec3f(0.95, 0.42, 0.12), vec3f(0.75, 0.70, 0.45), is_side);
    let place = select(q / 1.5 + vec2f(0, 0.15), q + vec2f(0.6 * sign(p.x), 0.2), is_side);
    let picture = landscape(place, zenith, horizon, vec3f(0.04, 0.05, 0.04), 4.0);
    color = framed(color, rectangle(p - vec2f(0, 4.75), vec2f(2.3, 1.4)), picture);
    color = framed(color, disc(vec2f(abs(p.x) - 5.2, p.y - 4.5), 0.9), picture);

    let surround = rectangle(p, vec2f(1.7, 2.4));
    let marble = vec3f(0.82, 0.8, 0.76) * veins(2.0 * p);
    color = moulded(filled(color, surround, marble), surround, 0.1, marble);
    let hearth = arch(p - vec2f(0, 0.85), 1.05, 2.0);
    let brick = vec2f(p.x / 0.36 + 0.5 * floor(p.y / 0.15), p.y / 0.15);
    let mortar = step(0.07, fract(brick.x)) * step(0.16, fract(brick.y));
    let soot = 0.3 * TERRACOTTA * (0.3 + mortar * random(brick)) * exp(-1.2 * p.y) + 0.006;
    color = moulded(filled(color, hearth, soot), hearth, 0.18, marble);
    color = moulded(color, disc(vec2f(abs(p.x) - 1.35, p.y - 2.0), 0.05), 0.1, GOLD);
    return moulded(color, rectangle(p - vec2f(0, 2.52), vec2f(1.85, 0)), 0.13, marble);
}

// East: three landscapes between pilasters.
fn picture_wall(p: vec2f) -> vec3f {
    let color = pilaster(panelling(p, 1.8), vec2f(repeated(p.x - 3.0, 6.0), p.y));
    let bay = i32(clamp(round(p.x / 6.0), -1.0, 1.0)) + 1;
    var zeniths = array(vec3f(0.1, 0.3, 0.65), vec3f(0.3, 0.42, 0.5), vec3f(0.02, 0.04, 0.17));
    var horizons = array(vec3f(0.7, 0.75, 0.7), vec3f(0.9, 0.68, 0.3), vec3f(0.3, 0.36, 0.55));
    var lands = array(vec3f(0.05, 0.18, 0.03), vec3f(0.32, 0.07, 0.02), vec3f(0.01, 0.015, 0.04));
    let q = vec2f(repeated(p.x, 6.0), p.y - 4.3);
    let place = q / 1.5 + vec2f(0, 0.15);
    let picture = landscape(place, zeniths[bay], horizons[bay], lands[bay], 11.0 * f32(bay));
    return framed(color, rectangle(q, select(vec2f(1.8, 1.3), vec2f(1.4, 1.8), bay == 1)), picture);
}

fn books(p: vec2f) -> vec3f {
    let uneven = 1.3 * noise(vec2f(p.x * 4.0, 5.0 * floor(p.y / 0.7)));
    let shelf = vec2f(p.x / 0.13 + uneven, p.y / 0.7);
    let up = fract(shelf.y);
    if up < 0.1 { return WALNUT * (1.0 + 6.0 * up); }
    let height = 0.62 + 0.28 * random(shelf);
    if up > height { return 0.15 * WALNUT; }
    var leathers = array(TERRACOTTA, 0.6 * SILK, WALNUT, 0.6 * GOLD, vec3f(0.05, 0.08, 0.2));
    var color = leathers[i32(5.0 * random(vec2f(shelf.x / 2.0, shelf.y + 40.0)))];
    if abs(abs(up - height + 0.17) - 0.06) < 0.015 { color = GOLD; }
    return color * (0.3 + 0.8 * sin(PI * fract(shelf.x))) * (1.15 - 0.6 * up);
}

// South: a double door under a clock, between bookcases.
fn door_wall(p: vec2f) -> vec3f {
    let wood = 1.3 * WALNUT * (0.7 + 0.6 * fractal(p * vec2f(22, 1)));
    let shelves = rectangle(vec2f(abs(p.x) - 4.5, p.y - 3.85), vec2f(1.5, 2.45));
    var color = moulded(filled(panelling(p, 1.75), shelves, books(p)), shelves, 0.2, wood);
    let door = rectangle(p, vec2f(1.35, 4.6));
    color = filled(color, door, wood * (0.3 + 0.7 * smoothstep(0.0, 0.03, abs(p.x))));
    let leaf = vec2f(abs(p.x) - 0.68, p.y);
    color = moulded(color, rectangle(leaf - vec2f(0, 3.2), vec2f(0.36, 1.0)), 0.09, 1.5 * wood);
    color = moulded(color, rectangle(leaf - vec2f(0, 1.0), vec2f(0.36, 0.55)), 0.09, 1.5 * wood);
    color = moulded(color, disc(leaf - vec2f(-0.53, 1.88), 0.0), 0.07, GOLD);
    color = moulded(color, door, 0.32, CREAM);

    let q = p - vec2f(0, 5.93);
    let hours = abs(repeated(atan2(q.y, q.x), PI / 6.0)) < 0.05 && length(q) > 0.38;
    let hands = rectangle(q - vec2f(0, 0.17), vec2f(0.016, 0.22)).gap < 0.0
        || rectangle(q - vec2f(0.11, 0), vec2f(0.15, 0.022)).gap < 0.0;
    return framed(color, disc(q, 0.52), select(CREAM, SLATE, hours || hands));
}

fn veins(p: vec2f) -> f32 {
    let swirl = fractal(p + 1.5 * noise(1.7 * p));
    return 0.9 + 0.2 * swirl - 0.16 * exp(-45.0 * abs(swirl - 0.5));
}

// Marble squares on the diagonal inside a border, and a compass rose where a model stands.
fn tiled_floor(p: vec2f) -> vec3f {
    let grid = vec2f(p.x + p.y, p.x - p.y) / 2.0;
    let is_dark = fract((floor(grid.x) + floor(grid.y)) / 2.0) > 0.25;
    var color = select(CREAM, vec3f(0.13, 0.16, 0.16), is_dark) * (0.9 + 0.16 * random(grid));
    var joint = 1.41 * min(abs(repeated(grid.x, 1.0)), abs(repeated(grid.y, 1.0)));
    var slab = random(grid + 50.0);

    let border = rectangle(p, HALF_SIZE.xz - 1.0).gap;
    let ring = 2.7 - length(p);
    let inlay = max(border, ring);
    if inlay > 0.0 {
        color = select(TERRACOTTA, CREAM, inlay > 0.5);
        if abs(abs(inlay - 0.25) - 0.21) < 0.04 { color = SLATE; }
        joint = inlay;
        slab = 0.0;
    }
    if ring > 0.5 {
        let angle = atan2(p.y, p.x);
        for (var i = 0.0; i < 2.0; i += 1.0) {
            let turn = repeated(angle + (1.0 - i) * PI / 4.0, PI / 2.0);
            if length(p) * (cos(turn) + 4.0 * abs(sin(turn))) < 1.7 + 0.45 * i {
                color = select(mix(GOLD, 1.2 * SILK, i), mix(TERRACOTTA, SLATE, i), turn > 0.0);
            }
        }
    }
    return color * veins(1.3 * p + 40.0 * slab) * (0.6 + 0.4 * smoothstep(0.004, 0.016, joint));
}

fn coffered_ceiling(p: vec2f) -> vec3f {
    let q = vec2f(repeated(p.x, 2.8), repeated(p.y - 1.5, 3.0));
    let coffer = rectangle(q, vec2f(0.85, 0.95));
    let blue = vec3f(0.30, 0.46, 0.58) * (1.0 - 0.4 * exp(4.0 * coffer.gap));
    var color = filled(CREAM, coffer, blue);
    color = moulded(color, Shape(coffer.gap - 0.07, coffer.outward), 0.26, CREAM);
    color = moulded(color, coffer, 0.07, GOLD);
    let petals = abs(cos(4.0 * atan2(q.y, q.x)));
    color = moulded(color, disc(q, 0.08), 0.18 + 0.14 * petals, GOLD);
    color = moulded(color, disc(q, 0.0), 0.08, GOLD);
    return moulded(color, disc(abs(q) - vec2f(1.4, 1.5), 0.0), 0.11, GOLD);
}
