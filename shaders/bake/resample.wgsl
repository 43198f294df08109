// One texel of a cube face, a view or a panorama, filtered from another cube or panorama.
// uses: Resampling, bake/target, bake/source, bake/filter, bake/image_triangle, common/tonemap

@group(0) @binding(0) var<uniform> job: Resampling;
@group(1) @binding(0) var tile: texture_storage_2d<rgba32float, write>;

// As a render pass. Unlike a storage texture, its target can be sRGB.
@fragment
fn fs_resample(texel: Texel) -> @location(0) vec4f {
    return min(resampled(texel.position.xy), vec4f(65504));  // the most that 16 bits hold
}

// As a compute shader, with one thread for each texel.
@compute @workgroup_size(8, 8)
fn cs_resample(@builtin(global_invocation_id) thread: vec3u) {
    if all(thread.xy < textureDimensions(tile)) {
        textureStore(tile, thread.xy, resampled(vec2f(thread.xy) + 0.5));
    }
}

// `pixel` counts from the corner of the tile, and has its centre at + 0.5.
fn resampled(pixel: vec2f) -> vec4f {
    let uv = (job.tile_origin + pixel) / job.target_size;
    let direction = source_direction(uv);
    let step_x = source_direction(uv + vec2f(1, 0) / job.target_size) - direction;
    let step_y = source_direction(uv + vec2f(0, 1) / job.target_size) - direction;

    // Most sources have one view of each direction. Two fisheye lenses overlap.
    var light = job.fill;
    for (var view = 0u; view < VIEWS; view++) {
        let spot = locate(direction, step_x, step_y, view);
        if spot.coverage > 0 {
            light += (filtered(spot) - job.fill) * spot.coverage;
        }
    }
    return vec4f(tonemap(light * job.exposure), 1);
}

fn source_direction(uv: vec2f) -> vec3f {
    return (job.source_from_target * vec4f(target_direction(uv), 0)).xyz;
}

struct Spot {
    texel: vec2f,
    footprint: vec2f,  // the size of a target texel, in source texels
    face: u32,
    coverage: f32,  // this view's share; 0 where it has no picture
}
