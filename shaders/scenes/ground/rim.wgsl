// The pool's rim, and the light around it: what its stone, its shadow and the water share.
// uses: materials/light

// As in scene/pool.py.
const RIM_WIDTH = 0.7;
const RIM_HEIGHT = 0.3;
const NOSE_RADIUS = 0.08;

const PALEST_GROUND = 0.4;  // the share of its light that pale rock or concrete sends back

// How far a point is beyond the rim's outer edge, seen from above. It is negative inside.
fn beyond_rim(point: vec2f, half_size: vec2f) -> f32 {
    return length(max(abs(point) - half_size - NOSE_RADIUS, vec2f(0))) + NOSE_RADIUS - RIM_WIDTH;
}

// An 8-bit photo clips its sun and lamps, but its ground still shows their light. Whatever the
// ground needs to be so bright, and the sky does not give, is taken to come from overhead.
fn clipped_light() -> vec3f {
    return max(sky_light(vec3f(0, -1, 0)) / PALEST_GROUND - diffuse_light(vec3f(0, 1, 0)), vec3f(0));
}
