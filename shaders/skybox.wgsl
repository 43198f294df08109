// The sky: one triangle that covers the screen, at the far plane.
// uses: common/view, skies/sky_lookup, common/display

struct SkyPoint {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@vertex
fn vs_sky(@builtin(vertex_index) index: u32) -> SkyPoint {
    // The screen spans ±1, so this fits around it. No vertex buffer is needed.
    let corners = array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3));
    let clip = vec4f(corners[index], 1, 1);

    // Undo the projection and the camera's rotation. All of the far plane has the same w, so
    // dividing by it would only change the length, and a lookup ignores length.
    return SkyPoint(clip, (view.direction_from_clip * clip).xyz);
}

@fragment
fn fs_sky(point: SkyPoint) -> @location(0) vec4f {
    return display(sky_color(point.direction));
}
