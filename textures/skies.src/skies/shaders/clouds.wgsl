// Bakes the sky map: clear air, a veil of cirrus, and ray-marched cumulus. Lengths are kilometres.

const EXTINCTION_PER_KM = 45.0;
const FRINGE = 0.1;  // Puffs stand out from a body by no more than this.
const OPAQUE = 0.02;  // A ray stops when so little of it is left.
const FARTHEST_CLOUD_KM = 70.0;

// The Earth curves away as a parabola, which is close enough within sight.
fn height_of(place: vec3f) -> f32 {
    return place.y + dot(place.xz, place.xz) / (2.0 * EARTH_RADIUS_KM);
}

fn distance_to_height(ray: vec3f, height: f32) -> f32 {
    let bend = dot(ray.xz, ray.xz) / (2.0 * EARTH_RADIUS_KM);
    return 2.0 * height / (ray.y + sqrt(ray.y * ray.y + 4.0 * bend * height));
}

// Henyey and Greenstein (1941).
fn phase(cosine: f32, asymmetry: f32) -> f32 {
    let spread = 1.0 + asymmetry * asymmetry - 2.0 * asymmetry * cosine;
    return (1.0 - asymmetry * asymmetry) / (4.0 * PI * spread * sqrt(spread));
}

// Roughly how far a point lies inside a cloud: a mound with a flat base and big lumps.
fn cloud_body(place: vec3f) -> f32 {
    let above_base = height_of(place) - CUMULUS_KM.x;
    let rise = above_base / (CUMULUS_KM.y - CUMULUS_KM.x);
    let lumps = billow(place / 4.1) * (0.05 + 0.05 * saturate(rise * 4.0));
    let mound = 0.36 * min(cloudiness(place), 2.0) - rise * (0.6 + 0.5 * rise) + lumps;
    return min(mound, above_base * 1.3 + 0.08 * mound);
}

fn cloud_density(place: vec3f, body: f32) -> f32 {
    let puffs = 0.028 * billow(place.zxy / 1.1) + 0.016 * fractal(place / 0.43)
        + 0.006 * billow(place / 0.21);
    let inside = saturate((body + puffs + 0.02) / 0.1);
    return EXTINCTION_PER_KM * inside * inside;
}

fn depth_towards_sun(place: vec3f) -> f32 {
    var depth = 0.0;
    var along_km = 0.02;
    // Each probe stands for a stretch about as long as its distance. Near ones see the puffs.
    for (var i = 0; i < 2; i++) {
        let probe = place + SUN * along_km;
        depth += 1.3 * along_km * cloud_density(probe, cloud_body(probe));
        along_km *= 3.0;
    }
    for (var i = 0; i < 3; i++) {
        let inside = saturate(cloud_body(place + SUN * along_km) / 0.2 + 0.1);
        depth += 0.7 * along_km * EXTINCTION_PER_KM * inside;
        along_km *= 2.2;
    }
    return depth;
}

// Light that has scattered many times reaches deeper and forgets its direction, so it is
// imitated by weaker copies of single scattering (Wrenninge, Kulla and Lundqvist, 2013).
fn sunlit_fraction(depth: f32, cosine: f32) -> f32 {
    return phase(cosine, 0.7) * exp(-depth) * 0.6
        + phase(cosine, 0.25) * exp(-0.25 * depth) * 1.6
        + phase(cosine, 0.0) * exp(-0.055 * depth) * 1.3;
}

fn behind_cirrus(sky: vec3f, ray: vec3f, skylight: vec3f) -> vec3f {
    let distance_km = distance_to_height(ray, CIRRUS_KM);
    let place = mat2x2f(0.8, 0.6, -0.6, 0.8) * ray.xz * distance_km;
    let patches = fractal(vec3f(place / vec2f(150.0, 80.0), WEATHER_SEED + 0.2));
    let swirl = place + 0.55 * fractal(vec3f(place / 60.0, 0.7));
    let fibres = fractal(vec3f(swirl / vec2f(55.0, 9.0), 0.1));
    let strands = fractal(vec3f(swirl / vec2f(13.0, 2.3), 0.6));
    let flecks = fractal(vec3f(place / 3.1, 0.4));
    let thickness = max(0.42 * patches + 0.25 * fibres + 0.12 * strands + 0.09 * flecks, 0.0);
    let fade = smoothstep(0.01, 0.12, ray.y);
    let opacity = CIRRUS_OPACITY * (1.0 - exp(-thickness * thickness)) * fade;
    let lit = CLOUD_SUNLIGHT * (0.24 + 0.45 * phase(dot(ray, SUN), 0.6)) + skylight;
    return mix(sky, through_air(lit, ray, distance_km), opacity);
}

fn stride_at(along_km: f32) -> f32 {
    return 0.012 + 0.0018 * along_km;
}

// Hurries through empty air, in whole strides so as to keep the jitter.
fn next_cloud(ray: vec3f, first_km: f32, last_km: f32) -> f32 {
    var along_km = first_km;
    while along_km < last_km {
        let gap = -cloud_body(ray * along_km) - FRINGE;
        if gap < 0.0 {
            break;
        }
        along_km += stride_at(along_km) * ceil(0.9 * gap / stride_at(along_km) + 0.01);
    }
    return along_km;
}

fn behind_cumulus(sky: vec3f, ray: vec3f, skylight: vec3f, jitter: f32) -> vec3f {
    let first_km = distance_to_height(ray, CUMULUS_KM.x - FRINGE);
    let last_km = min(distance_to_height(ray, CUMULUS_KM.y), FARTHEST_CLOUD_KM);
    var along_km = next_cloud(ray, first_km + jitter * stride_at(first_km), last_km);
    var clear = 1.0;
    var radiance = vec3f(0.0);
    var mean_km = 0.0;
    while along_km < last_km && clear > OPAQUE {
        let place = ray * along_km;
        let depth = cloud_density(place, cloud_body(place)) * stride_at(along_km);
        let stopped = clear * (1.0 - exp(-depth));
        if stopped > 0.0 {
            let exposed = 0.6 + 0.5 * saturate((height_of(place) - CUMULUS_KM.x) / 0.8);
            let sunlit = sunlit_fraction(depth_towards_sun(place), dot(ray, SUN));
            radiance += stopped * (CLOUD_SUNLIGHT * sunlit + skylight * exposed);
            mean_km += stopped * along_km;
            clear -= stopped;
        }
        along_km = next_cloud(ray, along_km + stride_at(along_km), last_km);
    }
    let cover = 1.0 - clear;
    if cover < 1e-4 {
        return sky;
    }
    let fade = 1.0 - smoothstep(0.5, 1.0, mean_km / cover / FARTHEST_CLOUD_KM);
    let cloud = through_air(radiance / cover, ray, mean_km / cover);
    return mix(sky, cloud, saturate(cover / (1.0 - OPAQUE)) * fade);
}

@fragment
fn fs_clouds(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let offset = (frame.index + 0.5) / frame.count - 0.5;
    let ray = sky_direction((pixel.xy + offset) / frame.size_px);
    let skylight = 0.5 * clear_sky(UP) + 0.5 * clear_sky(normalize(vec3f(SUN.z, 0.2, -SUN.x)));
    let veiled = behind_cirrus(clear_sky(ray), ray, skylight);
    let radiance = behind_cumulus(veiled, ray, skylight, sample_square(pixel.xy).x);
    return vec4f(radiance, 1.0) / frame.count;
}
