// Any mesh around the camera, pushed to the far plane: z = w gives depth 1 after the division.
// The direction is interpolated, not a uv, so a coarse sphere gives the same picture as a fine one.
// uses: skies/technique/sky_mesh

@vertex
fn vs_far_mesh(@location(0) position: vec3f) -> SkyPoint {
    return SkyPoint((view.clip_from_direction * vec4f(position, 1)).xyww, position);
}
