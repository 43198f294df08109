// One bounce: the cosine-weighted mean of the light that reaches each spot.

@group(0) @binding(0) var glow_map: texture_2d<f32>;

@fragment fn fs_room_gather(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let spot = spot_at_texel(pixel.xy, LIGHT_MAP_PX);
    let start = position_of(spot);
    let axes = side_axes(spot.side);
    var sum = vec3f(0);
    for (var i = 0.5; i < RAYS; i += 1.0) {
        // A spiral of golden angles, turned at random so that it leaves no bands.
        let angle = 2.0 * PI * fract(0.381966 * i + random(pixel.xy));
        let sideways = sqrt(i / RAYS) * vec2f(cos(angle), sin(angle));
        let ray = axes * vec3f(sideways, -sqrt(1.0 - i / RAYS));
        sum += textureSampleLevel(glow_map, blend, map_uv(trace(start, ray), GLOW_MAP_PX), 0.0).rgb;
    }
    // Deepen the corners, where real mouldings would trap light.
    let to_edges = (1.0 - abs(spot.uv)) * abs(HALF_SIZE * axes).xy;
    let open = 1.0 - 0.4 * exp(-to_edges / 0.7);
    return vec4f(sum / RAYS * open.x * open.y, 1);
}
