// A square view of 90°, from any point inside.

struct Camera { right: vec4f, down: vec4f, centre: vec4f, eye: vec3f, size_px: f32 }
@group(0) @binding(0) var<uniform> camera: Camera;

// Nothing shines, and the view outside lies on the glass: a spot looks the same from everywhere.
fn radiance(spot: Spot) -> vec3f {
    let glass = clear_glass(spot, 0.004);
    if glass == 0.0 { return scattered(spot); }
    // The landscape's own sun is kept behind the wall, as it is not the one that lights the room.
    let place = (on_wall(spot) - vec2f(1.8, 2.6)) / 3.6;
    let zenith = vec3f(0.32, 0.58, 1.1);
    let view = landscape(place, zenith, vec3f(1.1, 1.05, 0.9), vec3f(0.16, 0.3, 0.1), 21.0);
    return mix(0.3 * CREAM, 1.25 * view, glass);
}

@fragment fn fs_room_view(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    var sum = vec3f(0);
    for (var i = 0.5; i < SAMPLES; i += 1.0) {
        let offset = vec2f(i / SAMPLES, fract(0.618034 * i)) - 0.5;
        let screen = 2.0 * (pixel.xy + offset) / camera.size_px - 1.0;
        let ray = camera.centre + screen.x * camera.right + screen.y * camera.down;
        sum += radiance(trace(camera.eye, ray.xyz));
    }
    return vec4f(sum / SAMPLES, 1);
}
