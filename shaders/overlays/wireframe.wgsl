// The edges of the sky's box or sphere. Each triangle has its own three vertices.
// uses: common/view, overlays/line

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) barycentric: vec3f,
}

@vertex
fn vs_wire(@builtin(vertex_index) index: u32, @location(0) position: vec3f) -> Corner {
    let clip = view.clip_from_direction * vec4f(position, 1);
    return Corner(clip.xyww, vec3f(vec3u(index % 3) == vec3u(0, 1, 2)));
}

@fragment
fn fs_wire(corner: Corner) -> @location(0) vec4f {
    let b = corner.barycentric;
    let to_edges_px = b / max(sqrt(dpdx(b) * dpdx(b) + dpdy(b) * dpdy(b)), vec3f(1e-9));
    return line(min(to_edges_px.x, min(to_edges_px.y, to_edges_px.z)), 1.2, vec3f(0.3, 1, 0.6));
}
