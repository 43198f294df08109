// Stephen Hill's fit of the ACES reference rendering and output transforms: filmic contrast.

// Each line is a row, so the vector stands on the left.
const ACES_FROM_SRGB = mat3x3f(
    0.59719, 0.35458, 0.04823,
    0.07600, 0.90834, 0.01566,
    0.02840, 0.13383, 0.83777,
);
const SRGB_FROM_ACES = mat3x3f(
    1.60475, -0.53108, -0.07367,
    -0.10208, 1.10813, -0.00605,
    -0.00327, -0.07276, 1.07602,
);

fn tonemap(light: vec3f) -> vec3f {
    // The fit is dark beside the other tone maps; three.js brightens it by the same 1 / 0.6.
    let x = (light / 0.6) * ACES_FROM_SRGB;
    let curved = (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.432951) + 0.238081);
    return saturate(curved * SRGB_FROM_ACES);
}
