// A shader sky, from a picture that was sampled for this very view: see app/effects/closeup.py.
// uses: Closeup

@group(1) @binding(0) var<uniform> closeup: Closeup;
@group(1) @binding(1) var closeup_cells: texture_2d<u32>;

fn sky_color(direction: vec3f) -> vec3f {
    let seen = (closeup.picture_from_sky * vec4f(direction, 0)).xyz;
    let place = (0.5 + 0.5 * seen.xy / seen.z) * closeup.size - 0.5;
    let corner = floor(place);
    let weight = place - corner;
    let upper = mix(closeup_cell(corner), closeup_cell(corner + vec2f(1, 0)), weight.x);
    let lower = mix(closeup_cell(corner + vec2f(0, 1)), closeup_cell(corner + 1), weight.x);
    return mix(upper, lower, weight.y);
}

// No brighter than the half floats of a cube map, so that both show the same sky.
fn closeup_cell(cell: vec2f) -> vec3f {
    let inside = vec2i(clamp(cell, vec2f(0), closeup.size - 1));
    return min(bitcast<vec4f>(textureLoad(closeup_cells, inside, 0)).rgb, vec3f(65504));
}
