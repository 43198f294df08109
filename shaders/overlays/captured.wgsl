// Triangles can only be drawn in perspective. For any other lens the models are first drawn into
// a cube map around the camera, and this lays that over the sky.
// uses: skies/lens, common/directions, common/cube_filter

@group(1) @binding(0) var captured: texture_cube<f32>;
@group(1) @binding(1) var trilinear: sampler;

@fragment
fn fs_captured(point: ScreenPoint) -> @location(0) vec4f {
    let ray = ray_at(point);
    return sample_cube(captured, trilinear, cube_from_world(ray.direction)) * ray.shown;
}
