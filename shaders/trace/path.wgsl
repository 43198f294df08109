// A path tracer. Each draw follows one more path from every pixel, and adds up what they find.
// uses: Model, Material, skies/lens, trace/random, trace/hit, trace/sky, trace/scatter, trace/matte
// uses: trace/sums

@group(0) @binding(0) var<uniform> model: Model;
@group(0) @binding(1) var<uniform> material: Material;
@group(0) @binding(5) var<storage, read_write> sums: array<Sum>;

const MOST_BOUNCES = 48;

// What a surface does with light from one direction.
struct Scatter {
    share: vec3f,  // how much of it goes towards the eye, for each steradian
    density: f32,  // how likely `bounce_off` is to pick that direction, for each steradian
}

// The direction that a surface picks for the path to go on in.
struct Bounce {
    direction: vec3f,
    weight: vec3f,  // the share over the density
    density: f32,  // 0 for a sharp reflection or refraction, which no other way could find
    is_matte: bool,
}

@fragment
fn fs_trace(point: ScreenPoint) -> @location(0) vec4f {
    let index = sum_index(point.pixel.xy, arrayLength(&sums));
    var sum = sums[index];
    start_random(vec2u(point.pixel.xy), sum.tries);

    let eye = lens.world_from_view[3].xyz;
    let ray = ray_at(ScreenPoint(point.pixel, point.clip + (2 * random() - 1) / lens.size_px));
    let hit = first_hit(eye, ray.direction, BOTH_SIDES);
    let light = follow(hit) * ray.shown;
    sum.tries += 1;
    if is_finite(light) {  // one NaN would spoil the pixel for good, so such a sample is dropped
        if hit.what == MODEL {
            sum.light += light;
        } else {
            sum.backdrop += select(vec3f(1), light / photo_at(hit), hit.what == GROUND);
        }
        sum.count += 1;
    }
    sums[index] = sum;
    return vec4f(0);
}

// It tests the exponent's bits, as a compiler may assume that no float is ever NaN or infinite.
fn is_finite(light: vec3f) -> bool {
    let exponent_bits = vec3u(0x7f800000);
    return all((bitcast<vec3u>(light) & exponent_bits) != exponent_bits);
}

// The light that leaves a hit towards the eye, by one random path.
fn follow(first: Hit) -> vec3f {
    var hit = first;
    var light = vec3f(0);
    var carried = vec3f(1);  // the share of the light at this hit that reaches the eye
    var is_diffused = false;
    for (var bounces = 1; hit.what != SKY; bounces++) {
        // The ground's photo already shows it under the open sky. So start from that, and take
        // away whatever skylight the model turns out to block.
        let counted = f32(hit.what == GROUND);
        if hit.what == GROUND {
            light += carried * photo_at(hit);
            carried *= photo_at(hit) / sky.open_ground_light;
        }

        // One ray goes where the sky is bright, which finds a small sun...
        let aim = aim_at_sky(hit.position, random());
        let scatter = scatter_at(hit, aim.direction);
        if scatter.density > 0 && aim.density > 0 {
            let weight = scatter.share / aim.density * trust(aim.density, scatter.density);
            let is_open = f32(sees_sky(hit, aim.direction));
            light += carried * weight * soft_sky(aim.direction, hit) * (is_open - counted);
        }

        // ...and one goes where the surface reflects most, which finds a sharp reflection.
        let bounce = bounce_at(hit);
        carried *= bounce.weight;
        var next = next_hit(hit, bounce.direction);
        next.what = select(next.what, SKY, bounces == MOST_BOUNCES);
        var found = sharp_sky(where_in_photo(hit.position, bounce.direction), is_diffused);
        if bounce.density > 0 {
            found = soft_sky(bounce.direction, hit)
                * trust(bounce.density, sky_density(hit.position, bounce.direction));
        }
        light += carried * found * (f32(next.what == SKY) - counted);

        // Russian roulette: end most faint paths, and let the others count for more.
        let survival = saturate(8 * max(carried.r, max(carried.g, carried.b)));
        if random().x >= survival {
            break;
        }
        carried = min(carried / survival, vec3f(8));  // a photo may be brighter than its sky allows
        // Sunlight that comes by a mirror to a matte surface is too rare a find: blur that mirror.
        is_diffused |= bounce.is_matte;
        next.roughness = max(next.roughness, select(0, 0.4, is_diffused));
        hit = next;
    }
    return light;
}

// Both rays can find the same light. Each counts for more where it was the likelier to (Veach's
// power heuristic), and the two weights sum to 1.
fn trust(density: f32, other_density: f32) -> f32 {
    let ratio = min(other_density / density, 1e9);
    return 1 / (1 + ratio * ratio);
}

fn scatter_at(hit: Hit, to_light: vec3f) -> Scatter {
    if hit.what == GROUND {
        return matte_scatter(hit, to_light);
    }
    return scatter_off(hit, to_light);
}

fn bounce_at(hit: Hit) -> Bounce {
    let choice = random().x;
    let point = random();
    if hit.what == GROUND {
        let direction = matte_direction(hit, point);
        return Bounce(direction, vec3f(1), matte_scatter(hit, direction).density, true);
    }
    return bounce_off(hit, choice, point);
}
