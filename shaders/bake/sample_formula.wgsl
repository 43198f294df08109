// The light of a sky's function in one cell of any layout. The same shader makes both passes of
// app/sky/sampling.py. The function's file is joined to this one, with `user_` before its names.
// uses: Resampling, SkyInputs, Sampling, Target, layouts/spot, bake/image_triangle

@group(0) @binding(0) var<uniform> job: Resampling;
@group(0) @binding(1) var<uniform> sky: SkyInputs;
@group(0) @binding(2) var<uniform> sampling: Sampling;
@group(0) @binding(3) var first_look: texture_2d<u32>;  // one texel wide during the first pass

const NEAR_SUN_RAD = 0.01;
const FINE_CELL_RAD = 0.001;  // from centre to corner: no sun slips between cells this small
const BRIGHTEST = 1e20;  // leaves room for sums and for exposure

@fragment
fn fs_sample(texel: Texel) -> @location(0) vec4u {
    let cell = floor(texel.position.xy);
    var count = 1u;
    if textureDimensions(first_look).x > 1 {
        if !is_on_an_edge(cell) && !is_near_the_sun(cell) {
            return textureLoad(first_look, vec2i(cell), 0);
        }
        count = u32(sampling.edge_samples);  // Direct3D's compiler is slower with a constant
    }
    var sum = vec3f(0);
    for (var i = 0u; i < count; i++) {
        // A slanted grid, in which no two samples share a row or a column.
        let within = (vec2f(f32(i), f32((7 * i + 4) % count)) + 0.5) / f32(count);
        let direction = sample_direction(cell + within);
        if any(direction != vec3f(0)) {  // or else it is outside a lens's circle
            sum += contained(user_sky_color(normalize(direction)));
        }
    }
    return bitcast<vec4u>(vec4f(sum / f32(count), 1));
}

fn sample_direction(place: vec2f) -> vec3f {
    let uv = (job.tile_origin + place) / job.target_size;
    return (job.source_from_target * vec4f(target_direction(uv), 0)).xyz;
}

// NaN and infinity become black, or filtering would spread them. They are told by their bits, as
// a compiler may assume that no comparison ever meets one.
fn contained(light: vec3f) -> vec3f {
    let exponent = bitcast<vec3u>(light) & vec3u(0x7f800000);
    let finite = select(bitcast<vec3u>(light), vec3u(0), exponent == vec3u(0x7f800000));
    return clamp(bitcast<vec3f>(finite), vec3f(0), vec3f(BRIGHTEST));
}

fn is_on_an_edge(cell: vec2f) -> bool {
    var least = vec3f(BRIGHTEST);
    var most = vec3f(0);
    for (var i = 0; i < 9; i++) {
        let near = clamp(cell + vec2f(f32(i % 3), f32(i / 3)) - 1, vec2f(0), sampling.area_size - 1);
        let light = bitcast<vec4f>(textureLoad(first_look, vec2i(near), 0)).rgb;
        least = min(least, light);
        most = max(most, light);
    }
    return any(most - least > sampling.least_edge + 0.5 * least);
}

// In a draft the sun may fall between the first samples, so look closely where it should be.
fn is_near_the_sun(cell: vec2f) -> bool {
    let centre = normalize(sample_direction(cell + 0.5));
    let to_corner = distance(centre, normalize(sample_direction(cell)));
    return distance(centre, sky.to_sun) < 2 * to_corner + NEAR_SUN_RAD && to_corner > FINE_CELL_RAD;
}
