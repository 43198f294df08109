// A pool's surface. The pool below has no triangles: the refracted ray is traced against a box.
// The model's space has the still water at y = 0.
// uses: Model, Material, common/view, skies/sky_lookup, materials/light, materials/fresnel
// uses: scenes/pattern, common/display
// uses: scenes/ground/waves, scenes/ground/mirror_image, scenes/ground/rim

@group(2) @binding(0) var<uniform> model: Model;
@group(2) @binding(1) var<uniform> material: Material;

const DEPTH = 1.3;
const ABSORPTION = vec3f(0.6, 0.17, 0.11);  // for each unit of length; red goes first
const RIPPLE_SCALE = 9.0;  // how many times shorter the ripples are than the waves
const GLINT_SOFTNESS = 3.0;  // a glint this many times as bright as white goes half way to white

struct Water {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
}

@vertex
fn vs_water(@location(0) flat: vec3f) -> Water {
    let point = flat.xz * material.half_size;
    let position = vec3f(point.x, waves(point, material.time_s, 6).height, point.y);
    let clip = view.clip_from_world * model.world_from_model * vec4f(position, 1);
    return Water(clip, position);
}

@fragment
fn fs_water(water: Water) -> @location(0) vec4f {
    let slope = waves(water.position.xz, material.time_s, 14).slope;
    let normal = normalize(vec3f(-slope.x, 1, -slope.y));
    let incoming = normalize(water.position - (model.model_from_world * vec4f(view.eye, 1)).xyz);

    let ripple_uv = vec2f(dot(slope, vec2f(incoming.z, -incoming.x)), dot(slope, incoming.xz));
    let in_world = (model.world_from_model * vec4f(water.position, 1)).xyz;
    let models = mirrored_models(in_world, 0.12 * ripple_uv);
    let above = over_sky(models, sky_color(bounced(incoming, slope)));

    let below = pool(water.position, refract(incoming, normal, 1 / material.ior));
    let reflected = fresnel(saturate(-dot(incoming, normal)), 1 / material.ior);
    let glint = reflected * (1 - models.a) * sparkle(water.position.xz, incoming, slope);
    return display(with_glint(mix(below, above, reflected), glint));
}

// A ray that a wave sends downwards would meet the next wave, and go up from there.
fn bounced(incoming: vec3f, slope: vec2f) -> vec3f {
    let ray = reflect(incoming, normalize(vec3f(-slope.x, 1, -slope.y)));
    return to_world(vec3f(ray.x, abs(ray.y), ray.z));
}

// The sun's reflection, which fine ripples break up. Where they are too small for a pixel to
// show, they widen it instead.
fn sparkle(point: vec2f, incoming: vec3f, slope: vec2f) -> vec3f {
    let shown = saturate(2 - RIPPLE_SCALE * length(fwidth(point)));
    let ripples = waves(RIPPLE_SCALE * point, sqrt(RIPPLE_SCALE) * material.time_s, 6).slope;
    let exponent = 1 / mix(1.0 / 250, 1.0 / 2500, shown);
    return light.sun * sun_lobe(bounced(incoming, slope + shown * ripples), exponent);
}

// A glint is many times brighter than white, and clipping it would leave a flat blotch. So it
// only approaches white, as on film.
fn with_glint(color: vec3f, glint: vec3f) -> vec3f {
    let white = 1 / view.exposure;
    return color + max(white - color, vec3f(0)) * glint / (glint + GLINT_SOFTNESS * white);
}

fn pool(origin: vec3f, direction: vec3f) -> vec3f {
    let ahead = select(vec3f(-1), vec3f(1), direction > vec3f(0));
    let box = vec3f(material.half_size.x, DEPTH, material.half_size.y);
    let distances = (box - ahead * origin) / max(abs(direction), vec3f(1e-6));
    let distance = min(distances.x, min(distances.y, distances.z));
    let point = origin + distance * direction;
    let normal = select(vec3f(0), -ahead, distances == vec3f(distance));

    let lit = pool_tiles(point, normal) * light_in_pool(point, normal);
    let haze = vec3f(0.0, 0.07, 0.12) * diffuse_light(vec3f(0, 1, 0));
    return mix(haze, lit, exp(-ABSORPTION * distance));
}

fn pool_tiles(point: vec3f, normal: vec3f) -> vec3f {
    let tiles = 4 * select(select(point.xy, point.zy, normal.x != 0), point.xz, normal.y != 0);
    let cell = floor(tiles);
    let is_lane = normal.y != 0 && abs(cell.x) < 10 && abs(cell.y + 2) % 8 == 0;
    let is_band = normal.y == 0 && cell.y == -1;
    let pale = mix(vec3f(0.5, 0.76, 0.85), vec3f(0.72, 0.88, 0.9), random(cell));
    let tile = select(pale, vec3f(0.03, 0.12, 0.35), is_lane || is_band);
    return mix(tile, vec3f(0.3, 0.42, 0.48), joints(tiles, 0.07));
}

fn light_in_pool(point: vec3f, normal: vec3f) -> vec3f {
    // Follow the sunlight back to the surface, as if that were flat.
    let to_sun = (model.model_from_world * vec4f(light.to_sun, 0)).xyz;
    let up = -refract(-normalize(vec3f(to_sun.x, max(to_sun.y, 0.02), to_sun.z)), vec3f(0, 1, 0), 0.75);
    let path = max(-point.y, 0) / up.y;
    let entry = point.xz + path * up.xz;
    let over_rim = entry + RIM_HEIGHT * to_sun.xz / max(to_sun.y, 0.02);
    let margin = material.half_size - max(abs(entry), abs(over_rim));
    let unshaded = smoothstep(0.0, 0.08, min(margin.x, margin.y));

    // Each wave is a lens. Light gathers where a patch of the surface maps to a small area.
    let lens = 1.5 * path * waves(entry, material.time_s, 9).curvature;
    let area = (1 + lens.x) * (1 + lens.z) - lens.y * lens.y;
    let caustic = 0.35 + 0.3 * inverseSqrt(area * area + 0.012);

    let entering = max(to_sun.y, 0) * (1 - fresnel(saturate(to_sun.y), 0.75)) / up.y;
    let sun = light.sun * entering * unshaded * caustic * max(dot(normal, up), 0);
    let overhead = sky_light(vec3f(0, 1, 0)) + material.added_sun * clipped_light();
    let sky = overhead * (0.7 + 0.25 * normal.y);
    return (sun + sky) * exp(-ABSORPTION * path);
}

fn to_world(direction: vec3f) -> vec3f {
    return (model.world_from_model * vec4f(direction, 0)).xyz;
}
