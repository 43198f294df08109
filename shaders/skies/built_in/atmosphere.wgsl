// The Earth's sky at any hour: air, sun, clouds, stars and a plain ground.
// It reads sky.to_sun, sky.haze, sky.clouds and sky.seed. Places are in kilometres from the ground
// under the eye. The air is that of Hillaire, "A Scalable and Production Ready Sky and Atmosphere
// Rendering Technique" (2020), with formulas in place of his tables.

const PI = 3.14159265;
const EARTH_RADIUS_KM = 6360.0;
const EYE = vec3f(0, 0.1, 0);

// Irradiance above the air. White paper at noon comes to about 1, and the disc fits a half float.
const SUN_IRRADIANCE = 4.4;
const SUN_RADIUS_RAD = 0.00465;
const NIGHT_GLOW = vec3f(0.0007, 0.0011, 0.0022);
const GROUND_ALBEDO = vec3f(0.17, 0.16, 0.13);

// Molecules (Rayleigh) scatter blue most. Haze (Mie) scatters all colours, mostly forwards. Each
// thins by a factor of e over its height. Ozone only absorbs, and keeps the twilight blue.
const RAYLEIGH_PER_KM = vec3f(0.0062, 0.0135, 0.0320);
const RAYLEIGH_HEIGHT_KM = 8.0;
const HAZE_HEIGHT_KM = 1.2;
const OZONE_PER_KM = vec3f(0.00105, 0.00100, 0.00005);
const OZONE_BASE_KM = 10.0;
const OZONE_TOP_KM = 40.0;
const AIR_TOP_KM = 80.0;

const CUMULUS_BASE_KM = 1.5;
const CUMULUS_TOP_KM = 3.6;
const CUMULUS_REACH_KM = 70.0;
const CUMULUS_PER_KM = 30.0;
const CIRRUS_HEIGHT_KM = 8.0;

// Something half transparent: the light it adds, and the share it keeps of the light behind it.
struct Veil {
    added: vec3f,
    kept: vec3f,
}

fn sky_color(direction: vec3f) -> vec3f {
    // Below the horizon we look through level air, so that the far ground fades into the sky.
    let ray = normalize(vec3f(direction.x, max(direction.y, 1e-6), direction.z));
    var distance_km = km_to_height(EYE, ray, AIR_TOP_KM);
    var light = sun_disc(direction) + stars(direction);
    if direction.y < 0 {
        distance_km = min(distance_km, 0.8 / max(-direction.y, 1e-6));
        light = ground();
    }
    light = seen_through(air(ray, distance_km, 16), light);
    if direction.y > 0 && sky.clouds > 0 {
        light = behind_cloud(cirrus(ray), ray, light);
        light = behind_cloud(cumulus(ray), ray, light);
    }
    return light;
}

fn seen_through(veil: Veil, behind: vec3f) -> vec3f {
    return veil.added + veil.kept * behind;
}

// ---- The round Earth

fn from_centre(place: vec3f) -> vec3f {
    return place + vec3f(0, EARTH_RADIUS_KM, 0);
}

fn height_km(place: vec3f) -> f32 {
    return place.y + dot(place.xz, place.xz) / (2 * EARTH_RADIUS_KM + place.y);
}

// How far a ray from `start` runs below the given height.
fn km_to_height(start: vec3f, ray: vec3f, top_km: f32) -> f32 {
    let start_km = height_km(start);
    let nearest_km = -dot(from_centre(start), ray);
    let room = (top_km - start_km) * (2 * EARTH_RADIUS_KM + top_km + start_km);
    let half_chord_km = sqrt(max(nearest_km * nearest_km + room, 0));
    return clamp(nearest_km + half_chord_km, 0, 2 * half_chord_km);
}

// ---- Sunlight

fn haze_per_km() -> vec3f {
    return vec3f(0.88, 1, 1.16) * (0.005 + 0.5 * sky.haze * sky.haze);
}

// The air on a rising ray, as kilometres of air at ground level. This is Chapman's function, with
// Ren and MacKenzie's (2007) approximation of the error function in it.
fn rising_column_km(start_km: f32, rise: f32, scale_km: f32) -> f32 {
    let curvature = 5.395 * scale_km / (EARTH_RADIUS_KM + start_km);
    let slant = 2.911 / (1.911 * rise + sqrt(rise * rise + curvature));
    return scale_km * exp(min(-start_km / scale_km, 20)) * slant;
}

// A falling ray meets the air on both sides of its lowest point, less what lies behind its start.
// If that point is underground the column is huge, and that makes the Earth's shadow.
fn column_km(start_km: f32, rise: f32, scale_km: f32) -> f32 {
    let rising = rising_column_km(start_km, abs(rise), scale_km);
    let lowest_km = start_km - (EARTH_RADIUS_KM + start_km) * min(rise * rise, 1) / 2;
    return select(rising, 2 * rising_column_km(lowest_km, 0, scale_km) - rising, rise < 0);
}

// The sine of the sun's height, for someone at that place.
fn sun_rise(place: vec3f) -> f32 {
    return dot(normalize(from_centre(place)), sky.to_sun);
}

// Real twilight fades a millionfold, more than a half float holds. So the sun is made stronger as
// it sinks, much as our eyes adapt. By day this changes nothing.
fn sun_strength() -> f32 {
    return SUN_IRRADIANCE * exp(34 * clamp(-sky.to_sun.y, 0, 0.17));
}

// The irradiance that is left of the sun at a place, by the Beer–Lambert law.
fn sunlight(place: vec3f) -> vec3f {
    let rise = sun_rise(place);
    let ozone_km = km_to_height(place, sky.to_sun, OZONE_TOP_KM)
        - km_to_height(place, sky.to_sun, OZONE_BASE_KM);
    let optical_depth = RAYLEIGH_PER_KM * column_km(height_km(place), rise, RAYLEIGH_HEIGHT_KM)
        + haze_per_km() * column_km(height_km(place), rise, HAZE_HEIGHT_KM)
        + OZONE_PER_KM * ozone_km;
    return sun_strength() * exp(-optical_depth);
}

// The mean light of the sky round a place. This estimate stands in for multiple scattering.
fn skylight(place: vec3f) -> vec3f {
    let rise = sun_rise(place);
    let day = log(1 + exp(45 * rise)) / 45;  // `rise` by day, and a fading tail after sunset
    let color = vec3f(0.022, 0.034, 0.060) + 0.05 * sky.haze * saturate(3 * rise);
    return sun_strength() * color * day / (day + 0.2) + NIGHT_GLOW;
}

fn sun_disc(direction: vec3f) -> vec3f {
    let radii = distance(direction, sky.to_sun) / SUN_RADIUS_RAD;
    let solid_angle = PI * SUN_RADIUS_RAD * SUN_RADIUS_RAD;
    return vec3f(1 - smoothstep(0.9, 1.1, radii)) * SUN_IRRADIANCE / solid_angle;
}

// ---- Air and ground

// Henyey and Greenstein's share of scattered light for each steradian. `forward` is from -1 to 1.
fn phase(cos_to_sun: f32, forward: f32) -> f32 {
    let spread = 1 + forward * forward - 2 * forward * cos_to_sun;
    return (1 - forward * forward) / (4 * PI * spread * sqrt(spread));
}

// How much of the low air and the ground the clouds shade.
fn overcast() -> f32 {
    return smoothstep(0.45, 0.95, sky.clouds);
}

fn light_under_clouds() -> vec3f {
    let above = vec3f(0, CUMULUS_TOP_KM, 0);
    return 0.09 * sunlight(above) * (saturate(sky.to_sun.y) + 0.05) + 0.45 * skylight(above);
}

// The air between the eye and a distance. Steps are shortest near the eye, where it is densest.
fn air(ray: vec3f, distance_km: f32, steps: i32) -> Veil {
    let cos_to_sun = dot(ray, sky.to_sun);
    let rayleigh_phase = 3 / (16 * PI) * (1 + cos_to_sun * cos_to_sun);
    let haze_phase = 0.75 * phase(cos_to_sun, 0.6) + 0.15 * phase(cos_to_sun, 0.88);
    let shaded_light = light_under_clouds();
    var veil = Veil(vec3f(0), vec3f(1));
    for (var i = 0; i < steps; i++) {
        let along = (f32(i) + 0.5) / f32(steps);
        let step_km = distance_km * 2 * along / f32(steps);
        let place = EYE + ray * distance_km * along * along;
        let up_km = height_km(place);
        let molecules = RAYLEIGH_PER_KM * exp(-up_km / RAYLEIGH_HEIGHT_KM);
        let haze = haze_per_km() * exp(-up_km / HAZE_HEIGHT_KM);
        let ozone = OZONE_PER_KM * saturate(min(up_km - OZONE_BASE_KM, OZONE_TOP_KM - up_km) / 8 + 0.5);

        let sunlit = sunlight(place) * (molecules * rayleigh_phase + haze * haze_phase)
            + skylight(place) * (molecules + 0.9 * haze);
        let shade = overcast() * (1 - smoothstep(CUMULUS_TOP_KM, 2 * CUMULUS_TOP_KM, up_km));
        let scattered = mix(sunlit, shaded_light * (molecules + haze), shade);
        let lost_per_km = molecules + haze + ozone;
        let kept = exp(-lost_per_km * step_km);
        veil.added += veil.kept * scattered * (1 - kept) / lost_per_km;
        veil.kept *= kept;
    }
    veil.added += NIGHT_GLOW * 0.3 * veil.kept * saturate(distance_km / AIR_TOP_KM);
    return veil;
}

fn ground() -> vec3f {
    let sunlit = sunlight(EYE) * saturate(sky.to_sun.y) / PI + skylight(EYE);
    return GROUND_ALBEDO * mix(sunlit, light_under_clouds(), overcast());
}

// ---- Noise

// Three numbers from 0 to 1 for a cell: the pcg3d hash of Jarzynski and Olano (2020).
fn random(cell: vec3f) -> vec3f {
    var bits = (bitcast<vec3u>(vec3i(cell)) + vec3u(0, 0, 977 * u32(i32(sky.seed)))) * 1664525 + 1013904223;
    bits += bits.yzx * bits.zxy;
    bits ^= bits >> vec3u(16);
    bits += bits.yzx * bits.zxy;
    return vec3f(bits >> vec3u(8)) / 16777216;
}

// Smooth hills from -1 to 1, about one unit wide: a blend of random heights at a cell's corners.
fn noise(at: vec2f) -> f32 {
    let cell = bitcast<vec2u>(vec2i(floor(at)));
    var bits = (cell.x + vec4u(0, 1, 0, 1)) * 0x9e3779b1 + (cell.y + vec4u(0, 0, 1, 1)) * 0x85ebca77;
    bits += u32(i32(sky.seed)) * 0x27d4eb2f;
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
        weight *= 0.5;
    }
    return sum;
}

// ---- Clouds

struct Cloud {
    light: vec3f,  // already multiplied by the opacity
    opacity: f32,
    distance_km: f32,
}

fn behind_cloud(cloud: Cloud, ray: vec3f, behind: vec3f) -> vec3f {
    let in_front = air(ray, cloud.distance_km, 4);
    return behind * (1 - cloud.opacity) + in_front.added * cloud.opacity + in_front.kept * cloud.light;
}

// Thin streaks of ice, so high that they still catch the sun after it has set.
fn cirrus(ray: vec3f) -> Cloud {
    let distance_km = km_to_height(EYE, ray, CIRRUS_HEIGHT_KM);
    let place = EYE + ray * distance_km;
    let patches = rough_noise(place.xz / 19 + 40, 3, 0.5);
    let downwind = mat2x2f(0.06, 0.2, -0.04, 0.3) * place.xz + 1.6 * patches;
    let streaks = rough_noise(downwind, 6, 0.66);
    let thickness = max(patches + 0.6 * streaks + 0.5 * sky.clouds - 0.2, 0);
    let opacity = (1 - exp(-0.7 * thickness * thickness)) * saturate(5 * sky.clouds)
        * smoothstep(0, 0.08, ray.y);
    let light = sunlight(place) * (0.16 + 0.5 * phase(dot(ray, sky.to_sun), 0.7)) + skylight(place);
    return Cloud(light * opacity, opacity, distance_km);
}

// Roughly how far inside a cumulus a place is, and negative outside. A map of hills says where
// the clouds stand and how tall they grow. Billows roughen them, and the base is cut flat.
fn inside_cumulus_km(place: vec3f, octaves: i32) -> f32 {
    let above_base_km = height_km(place) - CUMULUS_BASE_KM;
    let along = above_base_km / (CUMULUS_TOP_KM - CUMULUS_BASE_KM);
    let cover = rough_noise(place.xz / 3.6 + 11.5, 3, 0.5) + mix(-0.7, 0.85, sky.clouds);
    let bumps = billows(place * 0.36, octaves);
    let side_km = 1.3 * (min(cover, 0.9) - along * (0.25 + 0.9 * along)) + 0.75 * bumps;
    return min(side_km, 0.8 * above_base_km - 0.1 + 0.2 * bumps + 0.1 * min(side_km, 1));
}

// The optical depth of the cloud between a place and the sun, from a few ever longer steps.
fn shadow_depth(place: vec3f) -> f32 {
    var depth = 0.0;
    var step_km = 0.06;
    for (var i = 0; i < 4; i++) {
        let inside_km = inside_cumulus_km(place + sky.to_sun * step_km, 4 - i);
        depth += CUMULUS_PER_KM * step_km * smoothstep(-0.3, 0.9, inside_km / (step_km * 0.4 + 0.03));
        step_km *= 2.8;
    }
    return depth;
}

fn cumulus_light(place: vec3f, cos_to_sun: f32) -> vec3f {
    let depth = shadow_depth(place);
    // Light that is scattered once makes the silver lining. The rest seeps much deeper.
    let once = phase(cos_to_sun, 0.75) * exp(-0.6 * depth);
    let many_times = (0.26 + 0.6 * phase(cos_to_sun, 0.4)) / (1 + 0.16 * depth);
    let along = saturate((height_km(place) - CUMULUS_BASE_KM) / 1.0);
    let around = skylight(place) * mix(0.6, 1.1, along) + ground() * 0.4 * (1 - along);
    return sunlight(place) * (once + many_times) + around;
}

// Walks along the ray, in strides through clear air and in short steps through cloud.
fn cumulus(ray: vec3f) -> Cloud {
    var at_km = km_to_height(EYE, ray, CUMULUS_BASE_KM);
    let end_km = min(km_to_height(EYE, ray, CUMULUS_TOP_KM), CUMULUS_REACH_KM);
    var cloud = Cloud(vec3f(0), 0, 0);
    while at_km < end_km && cloud.opacity < 0.98 {
        let step_km = 0.02 + 0.003 * at_km;
        var inside_km = -1.0;
        while at_km < end_km && inside_km < 0 {
            inside_km = inside_cumulus_km(EYE + ray * at_km, 5);
            at_km += max(-0.9 * inside_km, 0.5 * step_km);
        }
        let place = EYE + ray * (at_km - 0.5 * step_km);
        let density = smoothstep(0, 0.03 + step_km, inside_km);
        let share = (1 - cloud.opacity) * (1 - exp(-CUMULUS_PER_KM * density * step_km));
        cloud.light += share * cumulus_light(place, dot(ray, sky.to_sun));
        cloud.distance_km += share * at_km;
        cloud.opacity += share;
        at_km += 0.5 * step_km;
    }
    // The walk stops at 98%, but the sun would still blaze through the rest.
    let so_far = max(cloud.opacity, 1e-6);
    let distance_km = cloud.distance_km / so_far;
    let fade = 1 - smoothstep(0.5 * CUMULUS_REACH_KM, CUMULUS_REACH_KM, distance_km);
    let opacity = min(cloud.opacity / 0.98, 1) * fade;
    return Cloud(cloud.light / so_far * opacity, opacity, distance_km);
}

// ---- Stars

// Space is cut into cubes. Each holds one star, which is dropped if a wall would cut it.
fn stars(direction: vec3f) -> vec3f {
    let cell = floor(direction * 36);
    let star = normalize(cell + random(cell));
    let is_whole = all(abs(star * 36 - cell - 0.5) < vec3f(0.41));
    let luck = random(cell + 500);
    let radii = distance(direction, star) / 0.0008;
    let color = mix(vec3f(1, 0.8, 0.6), vec3f(0.7, 0.85, 1), luck.y);
    let brightness = 0.0007 / pow(luck.x + 0.002, 0.9) * (1 - smoothstep(-0.12, 0, sky.to_sun.y));
    return select(vec3f(0), color * brightness * exp(-radii * radii / 2), is_whole);
}
