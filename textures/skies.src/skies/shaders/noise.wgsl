// Noise of mean 0 and deviation 1 that repeats at every whole number, from `noise.py`.

@group(0) @binding(0) var noise_volume: texture_3d<f32>;

// Fractal, with about three hills to a period.
fn fractal(point: vec3f) -> f32 {
    return textureSampleLevel(noise_volume, tiling, point, 0.0).x;
}

// Round bumps, six to a period.
fn billow(point: vec3f) -> f32 {
    return textureSampleLevel(noise_volume, tiling, point, 0.0).y;
}

// Three unrelated numbers in 0..1 for a cell (after the pcg3d hash of Jarzynski and Olano, 2020).
fn hash(cell: vec3f) -> vec3f {
    var v = bitcast<vec3u>(vec3i(floor(cell))) * 1664525u + 1013904223u;
    for (var i = 0; i < 2; i++) {
        v.x += v.y * v.z;
        v.y += v.z * v.x;
        v.z += v.x * v.y;
        v ^= v >> vec3u(16u);
    }
    return vec3f(v >> vec3u(8u)) / 16777216.0;
}
