// A point of a mesh around the camera is its own direction.
// uses: common/view, skies/sky_lookup, common/display

struct SkyPoint {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@fragment
fn fs_sky(point: SkyPoint) -> @location(0) vec4f {
    return display(sky_color(point.direction));
}
