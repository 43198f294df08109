// The Earth's sky at any hour: air, sun, clouds, stars and a plain ground. Start at `sky_color`.
// It reads sky.to_sun, sky.haze, sky.clouds and sky.seed. Places are in kilometres from the ground
// under the eye. The air is that of Hillaire, "A Scalable and Production Ready Sky and Atmosphere
// Rendering Technique" (2020), with formulas in place of his tables.

const PI = 3.14159265;
const EARTH_RADIUS_KM = 6360.0;
const EARTH_CENTRE = vec3f(0, -EARTH_RADIUS_KM, 0);
const EYE = vec3f(0, 0.1, 0);

// Irradiance above the air. White paper at noon comes to about 1, and the disc fits a half float.
const SUN_IRRADIANCE = 4.4;
const SUN_RADIUS_RAD = 0.00465;
const TWILIGHT_GAIN = 400.0;
const STAR_RADIUS_RAD = 0.0008;
const NIGHT_GLOW = vec3f(0.0011, 0.0013, 0.0020);
const GROUND_ALBEDO = vec3f(0.16, 0.14, 0.09);
const GROUND_FADE_KM = 0.5;  // the ground is as hazy as if seen from this height

// Molecules (Rayleigh) scatter blue most. Haze (Mie) scatters all colours, mostly forwards. Each
// thins by a factor of e over its height. Ozone only absorbs, and keeps the twilight blue.
const RAYLEIGH_PER_KM = vec3f(0.0062, 0.0135, 0.0320);
const RAYLEIGH_HEIGHT_KM = 8.0;
const HAZE_HEIGHT_KM = 1.2;
const OZONE_PER_KM = vec3f(0.00170, 0.00135, 0.00007);
const OZONE_BASE_KM = 10.0;
const OZONE_TOP_KM = 40.0;
const AIR_TOP_KM = 120.0;

const CUMULUS_BASE_KM = 1.5;
const CUMULUS_TOP_KM = 3.6;
const CUMULUS_REACH_KM = 70.0;
const CUMULUS_PER_KM = 36.0;  // optical depth
const OPAQUE = 0.98;  // counts as 1, or the sun would blaze through the rest
const CIRRUS_HEIGHT_KM = 8.0;

fn sky_color(direction: vec3f) -> vec3f {
    var distance_km = km_to_height(EYE, level_or_rising(direction), AIR_TOP_KM);
    var light = sun_disc(direction) + stars(direction) + 0.25 * NIGHT_GLOW;
    if direction.y < 0 {
        distance_km = min(distance_km, GROUND_FADE_KM / max(-direction.y, 1e-6));
        light = ground();
    }
    let veil = air(direction, distance_km, 32, overcast());
    light = veil.added + veil.kept * light;
    // One test for both: Mesa compiles the shader again for each value of a uniform tested alone.
    if min(direction.y, sky.clouds) > 0 {
        light = behind_cloud(cirrus(direction), direction, light);
        light = behind_cloud(cumulus(direction), direction, light);
    }
    return light;
}

// ---- The round Earth

// Nearly the distance from the centre less the radius, which a float would round too coarsely.
fn height_km(place: vec3f) -> f32 {
    return place.y + dot(place.xz, place.xz) / (2 * EARTH_RADIUS_KM + place.y);
}

// How far a ray from `start` runs below the given height.
fn km_to_height(start: vec3f, ray: vec3f, top_km: f32) -> f32 {
    let start_km = height_km(start);
    let nearest_km = dot(EARTH_CENTRE - start, ray);
    let room = (top_km - start_km) * (2 * EARTH_RADIUS_KM + top_km + start_km);
    let half_chord_km = sqrt(max(nearest_km * nearest_km + room, 0));
    return clamp(nearest_km + half_chord_km, 0, 2 * half_chord_km);
}

// ---- Sunlight

fn haze_per_km() -> vec3f {
    return vec3f(0.88, 1, 1.16) * (0.004 + sky.haze * (0.09 + 0.25 * sky.haze * sky.haze));
}

// The air on a ray, as kilometres of air at ground level. `rise` is the sine of the ray's pitch.
// This is Chapman's function, with Ren and MacKenzie's (2007) formula for the error function.
fn rising_column_km(start_km: f32, rise: f32, scale_km: f32) -> f32 {
    let curvature = 5.395 * scale_km / (EARTH_RADIUS_KM + start_km);
    let slant = 2.911 / (1.911 * rise + sqrt(rise * rise + curvature));
    return scale_km * exp(min(-start_km / scale_km, 20)) * slant;
}

fn lowest_km(start_km: f32, rise: f32) -> f32 {
    return start_km - (EARTH_RADIUS_KM + start_km) * min(rise, 0) * rise / 2;
}

// A falling ray meets the air on both sides of its lowest point, less what lies behind its start.
// If that point is underground the column is huge, and that makes the Earth's shadow.
fn column_km(start_km: f32, rise: f32, scale_km: f32) -> f32 {
    let rising = rising_column_km(start_km, abs(rise), scale_km);
    let both_sides = 2 * rising_column_km(lowest_km(start_km, rise), 0, scale_km);
    return select(rising, both_sides - rising, rise < 0);
}

// Real twilight fades a millionfold, more than a half float holds. So the sun is made stronger as
// it sinks, much as our eyes adapt. By day this changes nothing.
fn sun_strength() -> f32 {
    return SUN_IRRADIANCE * exp(log(TWILIGHT_GAIN) * smoothstep(0, 0.21, -sky.to_sun.y));
}

// The irradiance that is left of the sun at a place, by the Beer–Lambert law.
fn sunlight(place: vec3f) -> vec3f {
    let rise = dot(normalize(place - EARTH_CENTRE), sky.to_sun);
    let ozone_km = km_to_height(place, sky.to_sun, OZONE_TOP_KM)
        - km_to_height(place, sky.to_sun, OZONE_BASE_KM);
    // Without a soft top, the ozone layer would draw arcs in the twilight.
    let soft_top = 1 - smoothstep(0.6, 1, lowest_km(height_km(place), rise) / OZONE_TOP_KM);
    let optical_depth = RAYLEIGH_PER_KM * column_km(height_km(place), rise, RAYLEIGH_HEIGHT_KM)
        + haze_per_km() * column_km(height_km(place), rise, HAZE_HEIGHT_KM)
        + OZONE_PER_KM * ozone_km * soft_top;
    return sun_strength() * exp(-optical_depth);
}

// The mean light of the sky round a place. This estimate stands in for multiple scattering.
fn skylight(place: vec3f) -> vec3f {
    let rise = dot(normalize(place - EARTH_CENTRE), sky.to_sun);
    let day = log(1 + exp(53 * rise)) / 53;  // `rise` by day, and a fading tail after sunset
    let color = mix(vec3f(0.062, 0.066, 0.102), vec3f(0.046, 0.080, 0.130), saturate(3 * rise));
    return sun_strength() * color * day / (day + 0.25) + NIGHT_GLOW;
}

fn sun_disc(direction: vec3f) -> vec3f {
    let radii = distance(direction, sky.to_sun) / SUN_RADIUS_RAD;
    let solid_angle = PI * SUN_RADIUS_RAD * SUN_RADIUS_RAD;
    // Clouds are not drawn right down to the horizon, yet an overcast must hide a low sun too.
    let hidden = overcast() * (1 - smoothstep(0.04, 0.1, direction.y));
    return vec3f(1 - smoothstep(0.9, 1.1, radii)) * (1 - hidden) * SUN_IRRADIANCE / solid_angle;
}

// ---- Air and ground

// Henyey and Greenstein's share of scattered light for each steradian. `forward` is from -1 to 1.
fn phase(cos_to_sun: f32, forward: f32) -> f32 {
    let spread = 1 + forward * forward - 2 * forward * cos_to_sun;
    return (1 - forward * forward) / (4 * PI * spread * sqrt(spread));
}

// How much of the low air and the ground the clouds shade.
fn overcast() -> f32 {
    return smoothstep(0.4, 0.85, sky.clouds);
}

// Daylight that cloud or haze has scattered until it comes from everywhere.
fn grey_light() -> vec3f {
    let above = vec3f(0, CUMULUS_TOP_KM, 0);
    return 0.08 * sunlight(above) * (saturate(sky.to_sun.y) + 0.1) + 0.45 * skylight(above);
}

// Below the horizon we look through level air, so that the far ground fades into the sky.
fn level_or_rising(direction: vec3f) -> vec3f {
    return normalize(vec3f(direction.x, max(direction.y, 1e-6), direction.z));
}

struct Veil {
    added: vec3f,  // the light that the air scatters towards the eye
    kept: vec3f,  // the share that it lets through from behind
}

// The air up to a distance, where clouds `shade` a share of it. Steps are shortest near the eye.
fn air(direction: vec3f, distance_km: f32, steps: i32, shade: f32) -> Veil {
    let cosine = dot(direction, sky.to_sun);
    // The two gains are by eye, for a bright blue day and a low sun that does not drown in glare.
    let rayleigh_phase = 1.6 * 3 / (16 * PI) * (1 + cosine * cosine);
    let haze_gain = mix(0.6, 1.85, saturate(1.2 * sky.to_sun.y));
    let haze_phase = haze_gain * (0.92 * phase(cosine, 0.68) + 0.08 * phase(cosine, 0.95));
    var veil = Veil(vec3f(0), vec3f(1));
    for (var i = 0; i < steps; i++) {
        let along = (f32(i) + 0.5) / f32(steps);
        let step_km = distance_km * 2 * along / f32(steps);
        let place = EYE + level_or_rising(direction) * distance_km * along * along;
        let up_km = height_km(place);
        let molecules = RAYLEIGH_PER_KM * exp(-up_km / RAYLEIGH_HEIGHT_KM);
        let haze = haze_per_km() * exp(-up_km / HAZE_HEIGHT_KM);
        let in_ozone = smoothstep(-5, 5, min(up_km - OZONE_BASE_KM, OZONE_TOP_KM - up_km));

        let sunlit = sunlight(place) * (molecules * rayleigh_phase + haze * haze_phase)
            + skylight(place) * (molecules + 0.4 * haze) + 0.8 * grey_light() * haze;
        let under_clouds = 1 - smoothstep(CUMULUS_TOP_KM, 2 * CUMULUS_TOP_KM, up_km);
        let scattered = mix(sunlit, grey_light() * (molecules + haze), shade * under_clouds);
        let lost_per_km = molecules + haze + OZONE_PER_KM * in_ozone;
        let kept = exp(-lost_per_km * step_km);
        veil.added += veil.kept * scattered * (1 - kept) / lost_per_km;
        veil.kept *= kept;
    }
    return veil;
}

fn ground() -> vec3f {
    let sunlit = sunlight(EYE) * saturate(sky.to_sun.y) / PI + skylight(EYE);
    return GROUND_ALBEDO * mix(sunlit, grey_light(), overcast());
}

// ---- Noise

// Three numbers from 0 to 1 for a cell: the pcg3d hash of Jarzynski and Olano (2020).
fn random(cell: vec3f) -> vec3f {
    var bits = bitcast<vec3u>(vec3i(cell)) * 1664525 + 1013904223;
    bits += bits.yzx * bits.zxy;
    bits ^= bits >> vec3u(16);
    bits += bits.yzx * bits.zxy;
    return vec3f(bits >> vec3u(8)) / 16777216;
}

// Smooth hills from -1 to 1, about one unit wide: a blend of random heights at a cell's corners.
fn noise(at: vec2f) -> f32 {
    let cell = bitcast<vec2u>(vec2i(floor(at)));
    var bits = (cell.x + vec4u(0, 1, 0, 1)) * 0x9e3779b1 + u32(i32(sky.seed)) * 0x27d4eb2f;
    bits += (cell.y + vec4u(0, 0, 1, 1)) * 0x85ebca77;
    bits = (bits ^ (bits >> vec4u(15))) * 0x2c1b3c6d;
    let corners = vec4f(bitcast<vec4i>(bits)) / 2147483648;
    let blend = smoothstep(vec2f(0), vec2f(1), fract(at));
    let sides = mix(corners.xz, corners.yw, blend.x);
    return mix(sides[0], sides[1], blend.y);
}

// Each octave is half the size of the last, and turned so that their grids do not line up.
fn rough_noise(start: vec2f, octaves: i32, roughness: f32) -> f32 {
    var at = start;
    var sum = 0.0;
    var weight = 0.6;
    for (var i = 0; i < octaves; i++) {
        sum += weight * noise(at);
        at = mat2x2f(1.7, 1.2, -1.2, 1.7) * at + 7.3;
        weight *= roughness;
    }
    return sum;
}

// A cauliflower: a grid of balls, with ever smaller grids of balls on them. Its mean is near 0.
fn billows(start: vec3f, octaves: i32) -> f32 {
    var at = start;
    var sum = 0.0;
    var weight = 1.0;
    for (var i = 0; i < octaves; i++) {
        at = mat3x3f(0.7, 1.5, 1.5, -2.0, 1.0, -0.1, -0.75, -1.3, 1.65) * at;
        let from_ball = abs(fract(at) - 0.5);
        sum += weight * (0.25 - dot(from_ball, from_ball));
        at += 0.3 * from_ball.yzx;  // bends the next grid, to hide its rows
        weight *= 0.55;
    }
    return sum;
}

// ---- Clouds. Their shapes and their light are tuned by eye, so try other numbers.

struct Cloud {
    light: vec3f,
    opacity: f32,
    distance_km: f32,
}

fn behind_cloud(cloud: Cloud, ray: vec3f, behind: vec3f) -> vec3f {
    // Towards the sun, the air in front of a cloud lies in that cloud's shadow.
    let shadow = cloud.opacity * smoothstep(0.88, 1, dot(ray, sky.to_sun)) * min(5 * ray.y, 0.9);
    let veil = air(ray, cloud.distance_km, 4, max(overcast(), shadow));
    return mix(behind, veil.added + veil.kept * cloud.light, cloud.opacity);
}

// Thin streaks of ice, so high that they still catch the sun after it has set.
fn cirrus(ray: vec3f) -> Cloud {
    let distance_km = km_to_height(EYE, ray, CIRRUS_HEIGHT_KM);
    let place = EYE + ray * distance_km;
    let patches = rough_noise(place.xz / 19 + 40, 3, 0.5);
    let downwind = mat2x2f(0.06, 0.2, -0.04, 0.3) * place.xz + 1.6 * patches;
    let streaks = rough_noise(downwind, 6, 0.66);
    let thickness = max(patches + 0.6 * streaks + 0.5 * sky.clouds - 0.2, 0);
    let fade = saturate(5 * sky.clouds) * smoothstep(0, 0.08, ray.y);
    let light = sunlight(place) * (0.16 + 0.5 * phase(dot(ray, sky.to_sun), 0.7)) + skylight(place);
    return Cloud(light, fade * (1 - exp(-0.7 * thickness * thickness)), distance_km);
}

// Roughly how far inside a cumulus a place is, and negative outside. A map of hills says where
// the clouds stand and how tall they grow. Billows roughen them, and the base is cut flat.
fn inside_cumulus_km(place: vec3f, octaves: i32) -> f32 {
    let above_base_km = height_km(place) - CUMULUS_BASE_KM;
    let along = above_base_km / (CUMULUS_TOP_KM - CUMULUS_BASE_KM);
    let hills = rough_noise(place.xz / 2.7 + 11.5, 3, 0.5);
    let clearing = 0.35 * (1 - sky.clouds) / (1 + dot(place.xz, place.xz) / 12);  // over the eye
    let cover = min(hills + mix(-1.6, 0.58, sqrt(sky.clouds)) - clearing, 0.9);
    let bumps = billows(0.36 * place + 0.07 * hills, octaves);
    let side_km = 1.1 * (cover - along * (0.1 + 0.9 * along)) + 0.8 * bumps;
    return min(side_km, 0.8 * above_base_km - 0.18 + 0.3 * bumps + 0.14 * min(side_km, 1));
}

// The optical depth of the cloud between a place and the sun, from a few ever longer steps.
fn shadow_depth(place: vec3f) -> f32 {
    var depth = 0.0;
    var step_km = 0.04;
    for (var i = 0; i < 4; i++) {
        let inside_km = inside_cumulus_km(place + sky.to_sun * step_km, 6 - i);
        let density = smoothstep(-0.4, 1, inside_km / (0.3 * step_km + 0.06));
        depth += CUMULUS_PER_KM * density * step_km;
        step_km *= 3.2;
    }
    return depth;
}

fn cumulus_light(place: vec3f, cos_to_sun: f32) -> vec3f {
    let depth = shadow_depth(place);
    // Light that is scattered once makes the silver lining. The rest seeps much deeper.
    let once = 0.35 * phase(cos_to_sun, 0.8) * exp(-0.8 * depth);
    let seeping = 0.72 * exp(-0.3 * depth) + 0.28 / (1 + 0.11 * depth);
    let many_times = (0.245 + 0.15 * phase(cos_to_sun, 0.4)) * seeping;
    // The more cloud there is just above a place, the less of the sky it sees.
    let roofed = smoothstep(-0.3, 0.45, inside_cumulus_km(place + vec3f(0, 0.4, 0), 3));
    let around = mix(1.1, 0.3, roofed) * mix(skylight(place), 1.7 * grey_light(), overcast());
    return sunlight(place) * (once + many_times) + around + 0.2 * ground();
}

// Walks along the ray, in strides through clear air and in short steps through cloud.
fn cumulus(ray: vec3f) -> Cloud {
    var at_km = km_to_height(EYE, ray, CUMULUS_BASE_KM);
    let end_km = min(km_to_height(EYE, ray, CUMULUS_TOP_KM), CUMULUS_REACH_KM);
    var cloud = Cloud(vec3f(0), 0, 0);
    while at_km < end_km && cloud.opacity < OPAQUE {
        let step_km = 0.012 + 0.002 * at_km;
        var inside_km = -1.0;
        while at_km < end_km && inside_km < 0 {
            inside_km = inside_cumulus_km(EYE + ray * at_km, 7);
            at_km += max(-0.5 * inside_km, 0.5 * step_km);
        }
        let place = EYE + ray * (at_km - 0.5 * step_km);
        let density = smoothstep(0, 0.13, inside_km);
        let share = (1 - cloud.opacity) * (1 - exp(-CUMULUS_PER_KM * density * step_km));
        cloud.light += share * cumulus_light(place, dot(ray, sky.to_sun));
        cloud.distance_km += share * at_km;
        cloud.opacity += share;
        at_km += 0.5 * step_km;
    }
    let total = max(cloud.opacity, 1e-6);
    let fade = 1 - smoothstep(0.5, 1, cloud.distance_km / total / CUMULUS_REACH_KM);
    return Cloud(cloud.light / total, min(total / OPAQUE, 1) * fade, cloud.distance_km / total);
}

// ---- Stars

// Space is cut into cubes, 48 to a unit. Each holds one star, unless a wall would cut it.
fn stars(direction: vec3f) -> vec3f {
    let cell = floor(direction * 48);
    let star = normalize(cell + random(cell));
    let is_whole = all(abs(star * 48 - cell - 0.5) < vec3f(0.36));
    let luck = random(cell + 500);
    let radii = distance(direction, star) / STAR_RADIUS_RAD;
    let color = mix(vec3f(1, 0.8, 0.6), vec3f(0.7, 0.85, 1), luck.y);
    let darkness = 1 - smoothstep(-0.2, -0.04, sky.to_sun.y);
    let brightness = 0.003 * darkness / pow(saturate(luck.x) + 0.004, 0.85);  // few are bright
    return select(vec3f(0), color * brightness * exp(-radii * radii / 2), is_whole);
}
