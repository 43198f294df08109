// One round of an edge-avoiding à-trous filter (Dammertz, Sewtz, Hanika and Lensch, 2010).

@fragment
fn fs_smooth(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let shape = textureLoad(bounce_shapes, vec2i(pixel.xy), 0);
    if shape.w == 0.0 {
        return vec4f(0.0);
    }
    let uv = pixel.xy / frame.size_px;
    return bounced_light_at(uv, ray_through(uv) * shape.w, shape.xyz, exp2(frame.index));
}
