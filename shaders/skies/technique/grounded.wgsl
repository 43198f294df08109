// The sky with its lower half laid on the ground, through any lens.
// uses: skies/lens, skies/sky_lookup, scenes/projected_ground/shadow, common/display

@group(2) @binding(2) var<uniform> ground: ProjectedGround;
@group(2) @binding(3) var ground_shadow: texture_2d<f32>;
@group(2) @binding(4) var shadow_sampler: sampler;

@fragment
fn fs_grounded(point: ScreenPoint) -> @location(0) vec4f {
    let eye = lens.world_from_view[3].xyz;
    let ray = ray_at(point);
    let photo = sky_color(as_photographed(eye, ray.direction));
    return display(photo * (1 - shadow_along(eye, ray.direction, 0)) * ray.shown);
}
