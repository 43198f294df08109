// One texel of a shader sky: the mean of its square of cells, which sample_formula.wgsl has filled.
// The entry points are those of resample.wgsl. `job.source_size` is the size of that square.
// uses: Resampling, bake/image_triangle, common/tonemap

@group(0) @binding(0) var<uniform> job: Resampling;
@group(0) @binding(1) var cells: texture_2d<u32>;
@group(1) @binding(0) var tile: texture_storage_2d<rgba32float, write>;

@fragment
fn fs_average(texel: Texel) -> @location(0) vec4f {
    return min(averaged(vec2u(texel.position.xy)), vec4f(65504));
}

@compute @workgroup_size(8, 8)
fn cs_average(@builtin(global_invocation_id) thread: vec3u) {
    if all(thread.xy < textureDimensions(tile)) {
        textureStore(tile, thread.xy, averaged(thread.xy));
    }
}

fn averaged(pixel: vec2u) -> vec4f {
    let side = u32(job.source_size.x);
    var sum = vec3f(0);
    for (var i = 0u; i < side * side; i++) {
        sum += bitcast<vec4f>(textureLoad(cells, pixel * side + vec2u(i % side, i / side), 0)).rgb;
    }
    return vec4f(tonemap(sum / f32(side * side) * job.exposure), 1);
}
