// Glass bends each colour differently. These are how much red, green and blue each part of the
// spectrum gives, from red to violet.

const BANDS = array(
    vec3f(0.5, 0, 0), vec3f(0.4, 0.15, 0), vec3f(0.1, 0.35, 0),
    vec3f(0, 0.35, 0.1), vec3f(0, 0.15, 0.4), vec3f(0, 0, 0.5),
);

fn ior_of_band(band: i32) -> f32 {
    return max(material.ior + material.dispersion * (f32(band) - 2.5) / 4, 0.01);
}

// Beer's law: `color` is what is left after two units of glass.
fn left_after(distance: f32) -> vec3f {
    return pow(max(material.color, vec3f(1e-4)), vec3f(distance / 2));
}
