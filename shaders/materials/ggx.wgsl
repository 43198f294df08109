// A rough surface as tiny mirrors that face many ways: GGX, with `alpha` the roughness squared
// (Walter and others, "Microfacet Models for Refraction through Rough Surfaces").
// uses: common/directions

// How densely the mirrors face along `facet`.
fn facet_density(normal: vec3f, facet: vec3f, alpha: f32) -> f32 {
    let off_axis = cross(normal, facet);  // 1 − cos² would lose a narrow lobe to rounding
    let cosine = dot(normal, facet);
    let root = alpha / (dot(off_axis, off_axis) + alpha * alpha * cosine * cosine);
    return root * root / PI;
}

// The share of them that is not hidden by the others, seen at this cosine (Smith).
fn unhidden(cosine: f32, alpha: f32) -> f32 {
    let c = max(cosine, 0);
    return 2 * c / (c + sqrt(mix(c * c, 1, alpha * alpha)));
}

// How densely, for each steradian, the mirrors that the eye sees send its ray to `to_light`.
fn reflection_density(normal: vec3f, to_eye: vec3f, to_light: vec3f, alpha: f32) -> f32 {
    let cosine = max(dot(normal, to_eye), 1e-4);
    let facet = normalize(to_eye + to_light + 1e-7 * normal);
    return facet_density(normal, facet, alpha) * unhidden(cosine, alpha) / (4 * cosine);
}

// The cosine at which the ray meets those mirrors, for Fresnel.
fn facet_cosine(to_eye: vec3f, to_light: vec3f) -> f32 {
    return length(to_eye + to_light) / 2;
}
