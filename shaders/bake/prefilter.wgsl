// Blurs a cube map with a lobe, given as weighted taps around +Z (app/scene/ggx.py).
// uses: bake/image_triangle, common/cube_filter

struct Tap {
    direction: vec3f,
    weight: f32,
    level: f32,  // the mip whose texels fill the gap to the next tap, so that no sun is missed
}

@group(0) @binding(0) var source: texture_cube<f32>;
@group(0) @binding(1) var trilinear: sampler;
@group(0) @binding(2) var<storage> taps: array<Tap>;

@fragment
fn fs_prefilter(texel: Texel) -> @location(0) vec4f {
    let axis = normalize(cube_from_world(texel.direction));
    let side = normalize(cross(select(vec3f(0, 1, 0), vec3f(1, 0, 0), abs(axis.y) > 0.999), axis));
    let cube_from_lobe = mat3x3f(side, cross(axis, side), axis);

    var sum = vec4f(0);
    for (var i = 0u; i < arrayLength(&taps); i++) {
        let tap = taps[i];
        let direction = cube_from_lobe * tap.direction;
        // Towards a face's edge texels look smaller, and a coarser level keeps the gap filled.
        let size = abs(direction);
        let level = tap.level - 1.5 * log2(max(size.x, max(size.y, size.z)));
        sum += tap.weight * sample_cube_level(source, trilinear, direction, max(level, 0));
    }
    return min(sum, vec4f(65504));
}
