// One texel of any layout, filtered from any other.
//
// app/bake/resample.py writes `Layouts`, which calls the two layouts' files in shaders/layouts/:
//   target_direction(uv)     is the target's NAME_direction: where a place in its image looks
//   source_spot(ray, view)   is the source's NAME_spot: where that direction is in its image
//   moved_tap(centre, tap)   is the source's `tap_function`
//   VIEWS, TARGET_HAS_BREAKS are the source's `view_count` and the target's `has_breaks`
// uses: Resampling, Layouts, layouts/spot, bake/source, bake/filter, bake/image_triangle, common/tonemap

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
    if TARGET_HAS_BREAKS && all(direction == vec3f(0)) {
        return vec4f(0, 0, 0, 1);  // outside a circle
    }
    let ray = Ray(direction, step_at(uv, vec2f(1, 0), direction), step_at(uv, vec2f(0, 1), direction));

    // Most sources have one view of each direction. Two fisheye lenses overlap.
    var light = vec4f(0);
    var covered = 0.0;
    for (var view = 0u; view < VIEWS; view++) {
        let spot = source_spot(ray, view);
        let share = select(spot.coverage, f32(spot.coverage >= 0.499 && covered == 0), IS_NEAREST);
        if share > 0 {
            light += filtered(spot) * share;
            covered += share;
        }
    }
    light += vec4f(job.fill, 1) * (1 - covered);

    if job.divides_by_alpha > 0 && light.a > 0 {
        light = vec4f(light.rgb / light.a, light.a);
    }
    return vec4f(tonemap(light.rgb * job.exposure), select(0.0, light.a, light.a > 1e-9));
}

// The change in direction over one texel. Beside a break, the step the other way is the true one.
fn step_at(uv: vec2f, way: vec2f, direction: vec3f) -> vec3f {
    let ahead = source_direction(uv + way / job.target_size) - direction;
    if !TARGET_HAS_BREAKS {
        return ahead;
    }
    let behind = direction - source_direction(uv - way / job.target_size);
    return select(ahead, behind, dot(behind, behind) < dot(ahead, ahead));
}

fn unmoved_tap(centre: vec2f, tap: vec2f) -> vec2f {
    return tap;
}

fn source_direction(uv: vec2f) -> vec3f {
    return (job.source_from_target * vec4f(target_direction(uv), 0)).xyz;
}
