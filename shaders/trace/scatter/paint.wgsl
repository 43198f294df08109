// A matte base, which gets and gives what the clear coat above it does not reflect.
// uses: trace/ggx

const HAS_MATTE_BASE = true;

fn scatter_off(hit: Hit, to_light: vec3f) -> Scatter {
    let base = matte_scatter(hit, to_light);
    // What the coat reflects back down gets out in the end, which the divisor allows for.
    let through = (1 - coat_share(hit, to_light)) * (1 - coat_share(hit, hit.to_eye))
        / (1 - mean_coat_share(hit));
    let coat = glossy_scatter(hit, to_light);
    let reflected = fresnel(facet_cosine(hit.to_eye, to_light), 1 / COAT_IOR);
    let share = base.share * material.color * through + coat.share * reflected;
    return Scatter(share, mix(base.density, coat.density, coat_chance(hit)));
}

fn bounce_off(hit: Hit, choice: f32, point: vec2f) -> Bounce {
    if choice >= coat_chance(hit) {
        return rough_bounce(hit, matte_direction(hit, point), true);
    }
    if is_polished(hit) {
        let weight = coat_share(hit, hit.to_eye) / coat_chance(hit);
        return Bounce(reflect(-hit.to_eye, hit.normal), vec3f(weight), 0, false);
    }
    return rough_bounce(hit, reflect(-hit.to_eye, visible_facet(hit, point)), false);
}

fn coat_share(hit: Hit, direction: vec3f) -> f32 {
    return coat_share_at(hit, saturate(dot(hit.normal, direction)));
}

fn coat_share_at(hit: Hit, cosine: f32) -> f32 {
    let rough = lobe_at(cosine, hit.roughness).coat;
    return select(rough, fresnel(cosine, 1 / COAT_IOR), is_polished(hit));
}

// Over light from all sides, by Gauss's rule of three points, as a path may have blurred the coat.
fn mean_coat_share(hit: Hit) -> f32 {
    let shares = vec3f(
        coat_share_at(hit, 0.2123), coat_share_at(hit, 0.5905), coat_share_at(hit, 0.9114),
    );
    return dot(shares, vec3f(0.1397, 0.4585, 0.4018));
}

// The darker the base, the more the coat's reflection shows, and the more paths it needs.
fn coat_chance(hit: Hit) -> f32 {
    let coat = coat_share(hit, hit.to_eye);
    let base = (1 - coat) * (material.color.r + material.color.g + material.color.b) / 3;
    return clamp(coat / (coat + base), 0.125, 0.875);
}
