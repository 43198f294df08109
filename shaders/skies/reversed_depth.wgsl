// skybox.wgsl for a program whose depth runs from 1 at the near plane to 0 at the far one.
// uses: common/view, skies/sky_lookup, common/display

struct SkyPoint {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@vertex
fn vs_sky(@builtin(vertex_index) index: u32) -> SkyPoint {
    let corners = array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3));
    let clip = vec4f(corners[index], 0, 1);
    return SkyPoint(clip, (view.direction_from_clip * clip).xyz);
}

@fragment
fn fs_sky(point: SkyPoint) -> @location(0) vec4f {
    return display(sky_color(point.direction));
}
