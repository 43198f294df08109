// Metal. A mirror is a white, polished one.
// uses: trace/ggx

const HAS_MATTE_BASE = false;

fn scatter_off(hit: Hit, to_light: vec3f) -> Scatter {
    let gloss = glossy_scatter(hit, to_light);
    let lobe = lobe_at(dot(hit.normal, hit.to_eye), hit.roughness);
    let color = schlick(facet_cosine(hit.to_eye, to_light), material.color);
    return Scatter(gloss.share * color * further_bounces(lobe, material.color), gloss.density);
}

fn bounce_off(hit: Hit, choice: f32, point: vec2f) -> Bounce {
    if is_polished(hit) {
        let color = schlick(dot(hit.normal, hit.to_eye), material.color);
        return Bounce(reflect(-hit.to_eye, hit.normal), color, 0, false);
    }
    return rough_bounce(hit, reflect(-hit.to_eye, visible_facet(hit, point)), false);
}
