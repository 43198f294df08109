// One texel of any layout, filtered from any other.
//
// app/bake/resample.py writes `Layouts`, which calls the two layouts' files in shaders/layouts/:
//   target_direction(uv)     is the target's NAME_direction: where a place in its image looks
//   source_spot(ray, view)   is the source's NAME_spot: where that direction is in its image
//   VIEWS                    is the source's `view_count`
// uses: Resampling, Layouts, bake/source, bake/filter, bake/image_triangle, common/tonemap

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
        let spot = source_spot(Ray(direction, step_x, step_y), view);
        if spot.coverage > 0 {
            light += (filtered(spot) - job.fill) * spot.coverage;
        }
    }
    return vec4f(tonemap(light * job.exposure), 1);
}

fn source_direction(uv: vec2f) -> vec3f {
    return (job.source_from_target * vec4f(target_direction(uv), 0)).xyz;
}

// What one texel of the target sees. None of these need be of unit length.
struct Ray {
    direction: vec3f,
    step_x: vec3f,  // the change in direction to the next texel on the right
    step_y: vec3f,  // and to the next one down
}

// Where a ray lands in the source.
struct Spot {
    texel: vec2f,
    footprint: vec2f,  // the size of a target texel, in source texels
    face: u32,  // 0 unless the source is a cube
    coverage: f32,  // this view's share of the colour; 0 where it has no picture
}
