// The floor: a compass rose under the eye, in a grid of limestone bands and terracotta tiles.

const IVORY = vec3f(0.66, 0.59, 0.47);
const SAND = vec3f(0.56, 0.45, 0.31);
const CLAY = vec3f(0.42, 0.22, 0.13);
const SLATE = vec3f(0.06, 0.105, 0.15);
const LAGOON = vec3f(0.06, 0.25, 0.28);
const GARNET = vec3f(0.42, 0.07, 0.04);
const ROSE_RADIUS = 2.5;
const PANEL = 2.9;  // One bay of the balustrade.
const BAND = 0.4;
const SETT = 0.0925;

struct Slab {
    color: vec3f,
    cell: vec2f,  // Tells one slab from the next.
    to_joint: f32,
}

fn grid_slab(color: vec3f, place: vec2f, size: vec2f) -> Slab {
    let to_joint = (0.5 - abs(fract(place / size) - 0.5)) * size;
    return Slab(color, floor(place / size), min(to_joint.x, to_joint.y));
}

fn ring_slab(color: vec3f, place: vec2f, inner: f32, outer: f32, slabs: f32) -> Slab {
    let radius = length(place);
    let around = atan2(place.x, -place.y) / (2.0 * PI) * slabs;
    let to_side = (0.5 - abs(fract(around) - 0.5)) * 2.0 * PI * radius / slabs;
    let to_rim = min(radius - inner, outer - radius);
    return Slab(color, vec2f(floor(around), 50.0 * inner), min(to_side, to_rim));
}

// A star of four points, each a light and a dark half. `to_joint` is negative outside it.
fn star(place: vec2f, turn: f32, reach: f32, dark: vec3f) -> Slab {
    let angle = atan2(place.x, -place.y) - turn;
    let point = round(angle / (0.5 * PI));
    let local = length(place) * vec2f(sin(angle - point * 0.5 * PI), cos(angle - point * 0.5 * PI));
    let inside = 0.2 * (reach - local.y) - abs(local.x);
    let north = point == 0.0 && turn == 0.0;
    let color = select(IVORY * 1.1, select(dark, GARNET, north), local.x > 0.0);
    return Slab(color, vec2f(abs(point) + 9.0 * reach, sign(local.x)), min(inside, abs(local.x)));
}

fn compass_rose(place: vec2f) -> Slab {
    let radius = length(place);
    if radius > 2.15 {
        return ring_slab(IVORY, place, 2.15, ROSE_RADIUS, 28.0);
    }
    if radius > 2.07 {
        return ring_slab(SLATE, place, 2.07, 2.15, 40.0);
    }
    if radius > 1.85 {
        var slab = ring_slab(IVORY, place, 1.85, 2.07, 64.0);
        slab.color = select(IVORY, LAGOON, fract(slab.cell.x / 2.0) > 0.25);
        return slab;
    }
    if radius < 0.13 {
        return Slab(vec3f(0.62, 0.40, 0.10), vec2f(0.0), 0.13 - radius);
    }
    // The ground is rings of small stones. Each star is laid over what came before.
    let ring = floor(radius / SETT);
    let color = select(SAND, CLAY, ring == 11.0);
    var slab = ring_slab(color, place, ring * SETT, (ring + 1.0) * SETT, 6.0 * ring + 3.0);
    var stars = array(star(place, 0.25 * PI, 1.4, LAGOON), star(place, 0.0, 1.83, SLATE));
    for (var i = 0; i < 2; i++) {
        slab.to_joint = min(slab.to_joint, abs(stars[i].to_joint));
        if stars[i].to_joint > 0.0 {
            slab = stars[i];
        }
    }
    return slab;
}

fn tiled_panel(place: vec2f) -> Slab {
    let panel = round(place / PANEL);
    let local = place - panel * PANEL;
    let to_band = 0.5 * (PANEL - BAND) - abs(local);
    var slab: Slab;
    if all(to_band < vec2f(0.0)) {
        slab = Slab(mix(SLATE, LAGOON, 0.4), floor(place / PANEL), 1.0);
    } else if any(to_band < vec2f(0.0)) {
        let along = select(place.x, place.y, to_band.x < 0.0);
        slab = grid_slab(IVORY, vec2f(along, 5.0), vec2f(PANEL / 4.0, 10.0));
        slab.cell.y = dot(floor(place / PANEL), vec2f(7.0, 31.0));
    } else {
        // Tiles are laid diagonally, five across a panel.
        let turned = vec2f(local.x + local.y, local.x - local.y) / sqrt(2.0);
        slab = grid_slab(CLAY, turned, vec2f((PANEL - BAND) / 5.0 / sqrt(2.0)));
        slab.cell += 20.0 * panel;
        slab.color = mix(CLAY, SAND, 0.6 * pow(hash(vec3f(slab.cell, 4.0)).x, 2.0));
    }
    slab.to_joint = min(slab.to_joint, min(abs(to_band.x), abs(to_band.y)));
    return slab;
}

fn paving(position: vec3f) -> Surface {
    let place = position.xz;
    var slab = tiled_panel(place);
    slab.to_joint = min(slab.to_joint, length(place) - ROSE_RADIUS);
    if length(place) < ROSE_RADIUS {
        slab = compass_rose(place);
    }
    let chance = hash(vec3f(slab.cell, 1.0));
    // Every slab is cut from another part of the rock.
    let within = vec3f(place, 0.0) + 9.0 * chance;
    let grain = fractal(within * 4.3);
    let mottle = 0.055 * fractal(within * 0.9) + 0.03 * grain + 0.045 * fractal(position / 7.0);
    let stone = slab.color * (0.88 + 0.22 * chance.x) * exp(mottle * vec3f(0.9, 1.05, 1.25));
    let to_joint = slab.to_joint + 0.0007 * grain;
    let worn = stone * mix(0.84, 1.0, smoothstep(0.0, 0.025, to_joint));
    let albedo = mix(vec3f(0.17, 0.14, 0.11), worn, smoothstep(0.001, 0.005, to_joint));
    let tilted = UP + 0.025 * (chance - 0.5);
    return Surface(albedo, roughened(tilted, within * 1.3, 0.012), 0.3 + 0.12 * chance.y);
}
