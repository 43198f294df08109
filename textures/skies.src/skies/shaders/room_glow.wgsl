// A map of the light that leaves each spot.

// Far brighter than the windows are drawn, as a photographer would hold them back.
const DAYLIGHT = vec3f(7.6, 8.1, 9.2);
// Stands for lamps, so that the window wall is not left in the dark.
const FILL = vec3f(0.15, 0.125, 0.095);

@fragment fn fs_room_glow(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let spot = spot_at_texel(pixel.xy, GLOW_MAP_PX);
    return vec4f(mix(scattered(spot) + FILL, DAYLIGHT, clear_glass(spot, 0.05)), 1);
}
