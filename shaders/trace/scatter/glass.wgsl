// Glass reflects or bends each ray, with the chances that Fresnel gives.
// uses: materials/fresnel, materials/spectrum

const HAS_MATTE_BASE = false;

var<private> band: i32 = -1;  // the part of the spectrum that this path follows, once it must choose

fn scatter_off(hit: Hit, to_light: vec3f) -> Scatter {
    return Scatter();
}

fn bounce_off(hit: Hit, choice: f32, point: vec2f) -> Bounce {
    let is_inside = hit.side == BACKS;
    var weight = left_after(select(0, distance(hit.origin, hit.position), is_inside));
    if (material.dispersion > 0) & (band < 0) {  // not `&&`: see `meets_ground`
        band = i32(6 * point.x);
        weight *= 6 * BANDS[band];
    }
    let ratio = select(1 / ior_of_band(band), ior_of_band(band), is_inside);
    let is_reflected = choice < fresnel(saturate(dot(hit.normal, hit.to_eye)), ratio);
    let bent = bend(-hit.to_eye, hit.normal, ratio);
    return Bounce(select(bent, reflect(-hit.to_eye, hit.normal), is_reflected), weight, 0, false);
}
