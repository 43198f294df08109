// Troy Sobotka's AgX, with Benjamin Wrensch's polynomial for its curve: bright colours fade
// towards white instead of changing hue.

const AGX_FROM_SRGB = mat3x3f(
    0.84247906, 0.04232824, 0.04237565,
    0.07843360, 0.87846864, 0.07843360,
    0.07922375, 0.07916613, 0.87914297,
);
const SRGB_FROM_AGX = mat3x3f(
    1.19687901, -0.05289685, -0.05297164,
    -0.09802088, 1.15190313, -0.09804345,
    -0.09902974, -0.09896118, 1.15107367,
);

fn tonemap(light: vec3f) -> vec3f {
    // From 10 stops below middle grey to 6.5 above.
    let stops = log2(max(AGX_FROM_SRGB * light, vec3f(1e-10)) / 0.18);
    let x = saturate((stops + 10) / 16.5);
    let curved =
        (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    return pow(saturate(SRGB_FROM_AGX * curved), vec3f(2.2));
}
