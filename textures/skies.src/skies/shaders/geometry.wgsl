// Rasterises the triangles into two images that the other passes read.

struct Vertex {
    @builtin(position) clip: vec4f,
    @location(0) from_eye: vec3f,
    @location(1) normal: vec3f,
    @location(2) @interpolate(flat) paint: vec4f,
}

struct Visible {
    @location(0) shape: vec4f,  // The normal, and the distance in metres: 0 for the sky.
    @location(1) paint: vec4f,  // The albedo, and the kind of surface.
}

@vertex
fn vs_mesh(
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) paint: vec4f,
) -> Vertex {
    let view = (position - EYE) * frame.world_from_view;
    let clip = view.xy / frame.reach - 2.0 * frame.jitter_px / frame.size_px * view.z;
    // Reversed depth with no far plane resolves both the paving and the mountains.
    return Vertex(vec4f(clip.x, -clip.y, 0.5, view.z), position - EYE, normal, paint);
}

@fragment
fn fs_geometry(vertex: Vertex) -> Visible {
    return Visible(vec4f(normalize(vertex.normal), length(vertex.from_eye)), vertex.paint);
}
