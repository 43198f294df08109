// Deep space: stars, the band of a galaxy with its lanes of dust, and nebulae.
// It reads sky.seed. Every pattern fills three dimensions, and the sky is the part of it that lies
// on a ball round the eye. So there is no seam, and no pinch at the poles.

const STAR_RADIUS_RAD = 0.0008;  // the standard deviation of a star's spot
const STAR_LAYERS = 12;
const NEBULAE = 4;

const EMPTY_SPACE = vec3f(0.007, 0.008, 0.012);
const CORE_COLOR = vec3f(1.0, 0.78, 0.58);
const ARM_COLOR = vec3f(0.48, 0.62, 1.0);
const DUST_ABSORPTION = vec3f(0.86, 1.0, 1.16);  // most in blue, so thin dust looks brown

// The colours of glowing gas.
const ROSE = vec3f(1.0, 0.22, 0.32);
const AMBER = vec3f(1.0, 0.40, 0.20);
const VIOLET = vec3f(0.45, 0.28, 0.9);
const BLUE = vec3f(0.20, 0.36, 0.9);
const TEAL = vec3f(0.30, 0.80, 0.95);
const ICE = vec3f(0.70, 0.75, 1.0);

fn sky_color(direction: vec3f) -> vec3f {
    let galactic = galactic_from_world() * direction;
    let through_dust = exp(-DUST_ABSORPTION * dust_depth(galactic));
    let crowding = star_crowding(galactic);

    var light = EMPTY_SPACE + galaxy_glow(galactic, crowding) * through_dust;
    light += far_stars(direction) * (0.6 + 2.8 * crowding) * through_dust;
    for (var i = 0; i < NEBULAE; i++) {
        light = behind_nebula(i, galactic, light);
    }
    return light + near_stars(direction);
}

// ---- Noise

// Three numbers from 0 to 1 for a cell, after the pcg3d hash of Jarzynski and Olano (2020).
fn random(cell: vec3f) -> vec3f {
    let seed = bitcast<u32>(i32(sky.seed)) * vec3u(0x9e3779b1, 0x85ebca77, 0x27d4eb2f);
    var bits = (bitcast<vec3u>(vec3i(cell)) + seed) * 1664525 + 1013904223;
    bits += bits.yzx * bits.zxy;
    bits ^= bits >> vec3u(16);
    bits += bits.yzx * bits.zxy;
    return vec3f(bits >> vec3u(8)) / 16777216;
}

// Three random numbers that hold for the whole sky. Each topic has its own.
fn choice(topic: i32) -> vec3f {
    return random(vec3f(f32(topic), 1000, 2000));
}

// Three separate patterns of smooth hills from -1 to 1, each about one unit wide.
fn noise(at: vec3f) -> vec3f {
    let cell = floor(at);
    let blend = smoothstep(vec3f(0), vec3f(1), at - cell);
    let near = noise_on_square(cell, blend.xy);
    let far = noise_on_square(cell + vec3f(0, 0, 1), blend.xy);
    return 2 * mix(near, far, blend.z) - 1;
}

fn noise_on_square(corner: vec3f, blend: vec2f) -> vec3f {
    let low = mix(random(corner), random(corner + vec3f(1, 0, 0)), blend.x);
    let high = mix(random(corner + vec3f(0, 1, 0)), random(corner + vec3f(1, 1, 0)), blend.x);
    return mix(low, high, blend.y);
}

// Adds ever finer noise, down to features of a given size. Each octave is turned, and pushed about
// by the one before, which hides the grid and draws the hills out into wisps.
fn wisps(direction: vec3f, coarsest_rad: f32, finest_rad: f32, roughness: f32) -> vec3f {
    let turn = mat3x3f(2, 2, -1, -1, 2, 2, 2, -1, 2) * (1.0 / 3);
    var at = direction / coarsest_rad + 17.3;
    var sum = vec3f(0);
    var weight = 0.6;
    for (var size_rad = coarsest_rad; size_rad > finest_rad; size_rad /= 2) {
        let hills = noise(at);
        sum += weight * hills;
        at = 2 * (turn * at) + 0.3 * hills;
        weight *= roughness;
    }
    return sum;
}

// A Gaussian: 1 at 0, and nearly nothing beyond 3.
fn bell(x: f32) -> f32 {
    return exp(-x * x / 2);
}

// ---- The galaxy

// In galactic space the core lies along +X, and +Y is the pole. The core is always roughly ahead.
fn galactic_from_world() -> mat3x3f {
    let luck = 2 * choice(0) - 1;
    let core = normalize(vec3f(0.6 * luck.x, 0.1 + 0.2 * luck.y, -1));
    let tilt_rad = 1.1 * luck.z;
    let along = normalize(cross(core, vec3f(sin(tilt_rad), cos(tilt_rad), 0)));
    return transpose(mat3x3f(core, cross(along, core), along));
}

// 1 towards the core, and nearly 0 opposite it.
fn coreward(galactic: vec3f) -> f32 {
    return exp(2.2 * (galactic.x - 1));
}

// How thickly the far stars lie: a thin disc with a bulge at its core, clumped into clouds.
fn star_crowding(galactic: vec3f) -> f32 {
    let clumps = wisps(galactic, 0.25, 0.004, 0.68);
    let width = 0.075 + 0.035 * coreward(galactic);
    let disc = exp(-length(vec2f(galactic.y + 0.03 * clumps.y, 0.04)) / width);
    let bulge = exp(-length((galactic - vec3f(1, 0, 0)) * vec3f(1, 1.6, 1)) / 0.16);
    return disc * (0.75 + 0.55 * coreward(galactic)) * exp(1.1 * clumps.x) + 2 * bulge;
}

fn galaxy_glow(galactic: vec3f, crowding: f32) -> vec3f {
    let warmth = saturate(0.3 * coreward(galactic) + 0.7 * crowding);
    return 0.42 * crowding * mix(ARM_COLOR, CORE_COLOR, warmth);
}

// The optical depth of the dust, which winds along the middle of the band.
fn dust_depth(galactic: vec3f) -> f32 {
    let swirls = wisps(galactic * vec3f(1, 1.5, 1) + 3, 0.3, 0.002, 0.66);
    let lane = bell((galactic.y + 0.12 * swirls.x) / 0.035);
    let strays = bell(galactic.y / 0.16) * smoothstep(0, 0.7, swirls.y);
    return 3.4 * lane * smoothstep(-0.7, 0.5, swirls.z) + 2.6 * strays;
}

// ---- Nebulae

// The colours of a nebula's thin rim and its hot heart.
fn nebula_color(luck: f32, heat: f32) -> vec3f {
    var rims = array(ROSE, VIOLET, AMBER, BLUE);
    var hearts = array(ICE, ROSE, TEAL, TEAL);
    let pair = i32(luck * 4) % 4;
    return mix(rims[pair], hearts[pair], heat);
}

// The nebulae are spread along the band, on alternate sides, and leave its core in view.
fn nebula_centre(index: i32) -> vec3f {
    let luck = choice(10 + index);
    let longitude_rad = 0.35 + 0.6 * luck.x + 6.283 * f32(index) / NEBULAE;
    let side = select(-1.0, 1.0, index % 2 == 0);
    return normalize(vec3f(cos(longitude_rad), side * (0.3 + 0.7 * luck.y), sin(longitude_rad)));
}

// Glowing gas, with dark dust in front of it. The edges of the dust catch the glow.
fn behind_nebula(index: i32, galactic: vec3f, behind: vec3f) -> vec3f {
    let centre = nebula_centre(index);
    let radius_rad = mix(0.22, 0.4, choice(20 + index).x);
    let shape = wisps(galactic + centre, 0.7 * radius_rad, 0.001, 0.62);
    let radii = length((galactic - centre) / radius_rad + 0.7 * shape);

    let gas = bell(radii / 0.55) * exp(1.3 * shape.x) + 0.07 * bell(radii / 1.3);
    let lit_edges = 0.6 + 1.0 * exp(-7 * abs(shape.z - 0.08));
    let heat = smoothstep(0.1, 0.9, bell(radii / 0.5) + 0.3 * shape.y);
    let glow = 0.62 * gas * lit_edges * nebula_color(choice(1).x + f32(index) / 4, heat);
    let dust = 2.6 * smoothstep(0.08, 0.5, shape.z) * bell(radii);
    return (behind + glow) * exp(-DUST_ABSORPTION * dust);
}

// ---- Stars

// From cool orange stars, through white, to hot blue ones.
fn star_color(heat: f32) -> vec3f {
    let cool = mix(vec3f(1, 0.55, 0.28), vec3f(1, 0.95, 0.9), saturate(2 * heat));
    return mix(cool, vec3f(0.55, 0.7, 1), saturate(2 * heat - 1));
}

// Space is cut into cubes, `cells` of them to a unit. Each holds one star, which is dropped if a
// wall would cut it. So a direction needs to look in only one cube.
fn star_layer(direction: vec3f, cells: f32, halo_rad: f32) -> vec3f {
    let shift = choice(i32(cells));  // so that no two layers share their walls
    let cell = floor(direction * cells + shift);
    let star = normalize(cell + random(cell + 3 * cells) - shift);
    let reach_rad = max(4 * STAR_RADIUS_RAD, halo_rad);
    let from_middle = abs(star * cells + shift - cell - 0.5);
    let is_whole = all(from_middle < vec3f(0.5 - reach_rad * cells));

    let luck = random(cell - 3 * cells);
    let brightness = pow(saturate(luck.x) + 0.02, -0.8);  // many are faint, and few bright
    let apart_rad = distance(direction, star);
    let radii = apart_rad / STAR_RADIUS_RAD;
    let glare = 0.25 * saturate(1 - apart_rad / reach_rad) / (6 + radii * radii);
    return select(vec3f(0), star_color(luck.y) * brightness * (bell(radii) + glare), is_whole);
}

// The few bright stars, in front of all the dust.
fn near_stars(direction: vec3f) -> vec3f {
    return 2.0 * star_layer(direction, 6, 0.025) + 0.35 * star_layer(direction, 16, 0.008);
}

fn far_stars(direction: vec3f) -> vec3f {
    var light = vec3f(0);
    for (var i = 0; i < STAR_LAYERS; i++) {
        light += 0.075 / f32(i + 2) * star_layer(direction, f32(40 + 5 * i), 0);
    }
    return light;
}
