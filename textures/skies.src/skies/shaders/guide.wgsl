// Borrows bounced light from nearby texels that show the same surface.

@group(0) @binding(0) var bounce_shapes: texture_2d<f32>;
@group(0) @binding(0) var bounced_light: texture_2d<f32>;

const COURT_RADIUS = 100.0;

// A cross-bilateral mean over 3×3 texels that lie `stride` apart.
fn bounced_light_at(uv: vec2f, from_eye: vec3f, normal: vec3f, stride: f32) -> vec4f {
    let size = vec2f(textureDimensions(bounced_light));
    let tolerance = 0.003 * length(from_eye);
    var sum = vec4f(0.0);
    var total = 1e-12;
    for (var i = 0; i < 9; i++) {
        let offset = vec2f(f32(i % 3 - 1), f32(i / 3 - 1)) * stride;
        let texel = clamp(floor(uv * size) + offset, vec2f(0.0), size - 1.0) + 0.5;
        let shape = textureLoad(bounce_shapes, vec2i(texel), 0);
        let off_plane = dot(ray_through(texel / size) * shape.w - from_eye, normal) / tolerance;
        let apart = (texel - uv * size) / stride;
        let unlike = off_plane * off_plane + 14.0 * (1.0 - dot(shape.xyz, normal));
        // The floor under the likeness lets a twig that matches nothing take the plain mean.
        let weight = (exp(-unlike) + 1e-4) * exp(-0.693 * dot(apart, apart))
            * f32(shape.w > 0.0 && shape.w < COURT_RADIUS);
        sum += weight * textureLoad(bounced_light, vec2i(texel), 0);
        total += weight;
    }
    return sum / total;
}
