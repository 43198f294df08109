// uses: common/directions

fn target_direction(uv: vec2f) -> vec3f {
    return direction_from_panorama(uv);
}
