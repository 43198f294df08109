// GGX by Karis's split sum: the blurred sky, times what the surface reflects of a white one.
// The blur assumes a head-on view, which a sun would give away, so that is taken out of it.
// uses: skies/prefiltered, materials/split_sum, materials/glint, materials/fresnel

@group(3) @binding(3) var split_sum: texture_2d<f32>;

fn metal_light(hit: Hit, head_on: vec3f) -> vec3f {
    let lobe = lobe_at(hit.cosine, material.roughness);
    let sky = (head_on * lobe.scale + lobe.bias) * blurred_sky(hit, lobe);
    let sun = schlick(glint_cosine(hit), head_on) * rough_glint(hit);
    return (sky + sun) * further_bounces(lobe, head_on);
}

fn coat_light(hit: Hit) -> vec3f {
    let lobe = lobe_at(hit.cosine, material.roughness);
    let sun = fresnel(glint_cosine(hit), 1 / COAT_IOR) * rough_glint(hit);
    return lobe.coat * blurred_sky(hit, lobe) + sun;
}

fn coat_share(cosine: f32) -> f32 {
    return lobe_at(cosine, material.roughness).coat;
}

fn blurred_sky(hit: Hit, lobe: Lobe) -> vec3f {
    // The surface cuts off part of a wide lobe, so what is left leans towards the normal.
    let angle = acos(hit.cosine) * (1 - lobe.lean);
    let along = hit.incoming - hit.normal * dot(hit.incoming, hit.normal);
    let direction = cos(angle) * hit.normal + sin(angle) * along / max(length(along), 1e-6);

    let roughness = material.roughness;
    let blur = sky_roughness(hit.position, direction, roughness);
    let sky = rough_sky(sky_direction(hit.position, direction, roughness), blur);
    let sunless = max(sky.rgb - sun_taken_out() * sky.a * light.sun_tint, vec3f(0));
    return surrounded(sunless, hit.position, direction, roughness);
}

fn rough_glint(hit: Hit) -> vec3f {
    return glint(hit, sun_taken_out() * pictured_sun() + added_sun());
}

// A lobe no wider than the sun shows its shape, which only the picture knows.
fn sun_taken_out() -> f32 {
    let alpha = material.roughness * material.roughness;
    return smoothstep(1.0, 3.0, alpha / max(light.sun_radius, 0.015));
}
