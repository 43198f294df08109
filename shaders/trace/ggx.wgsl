// A glossy surface for the tracer, before Fresnel has its say.
// uses: materials/ggx, materials/split_sum, materials/fresnel, trace/matte

@group(0) @binding(4) var split_sum: texture_2d<f32>;

// Below this, a lobe is narrower than anything that a sky can show.
fn is_polished(hit: Hit) -> bool {
    return hit.roughness < 0.02;
}

fn glossy_scatter(hit: Hit, to_light: vec3f) -> Scatter {
    let cosine = dot(hit.normal, to_light);
    if is_polished(hit) || cosine <= 0 {
        return Scatter();
    }
    let alpha = hit.roughness * hit.roughness;
    let density = reflection_density(hit.normal, hit.to_eye, to_light, alpha);
    return Scatter(vec3f(density * unhidden(cosine, alpha)), density / cap_kept(hit));
}

// One of the tiny mirrors that the ray can see. Stretched by 1 / alpha, they make a hemisphere
// (Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps").
fn visible_facet(hit: Hit, point: vec2f) -> vec3f {
    let alpha = hit.roughness * hit.roughness;
    let to_eye = flattened(hit.to_eye, hit.normal, alpha);
    let lowest = 1 - 0.9999 * (1 + dot(to_eye, hit.normal)) * cap_kept(hit);
    return flattened(to_eye + on_cap(hit.normal, lowest, point), hit.normal, alpha);
}

// The cap's rim would send the ray into the surface, wasting half of the roughest paths. This
// share of it is enough (Eto and Tokuyoshi, "Bounded VNDF Sampling for Smith-GGX Reflections").
fn cap_kept(hit: Hit) -> f32 {
    let alpha = hit.roughness * hit.roughness;
    let cosine = saturate(dot(hit.normal, hit.to_eye));
    let slope = alpha * cosine / (1 + sqrt(1 - cosine * cosine));
    let depth = dot(flattened(hit.to_eye, hit.normal, alpha), hit.normal);
    return (1 + depth * (1 - alpha * alpha) / (1 + slope * slope)) / (1 + depth);
}

fn flattened(direction: vec3f, normal: vec3f, alpha: f32) -> vec3f {
    return normalize(mix(dot(direction, normal) * normal, direction, alpha));
}

// The path goes on in a direction that could have been any other.
fn rough_bounce(hit: Hit, direction: vec3f, is_matte: bool) -> Bounce {
    let scatter = scatter_off(hit, direction);
    return Bounce(direction, scatter.share / max(scatter.density, 1e-9), scatter.density, is_matte);
}
