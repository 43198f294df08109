// The sky's light, and how to aim at its bright parts. app/scene/sky_cells.py makes the table:
// the six faces one below the other, with each cell's colour and running sums of its chance.
// uses: TracedSky, skies/sky_lookup

@group(0) @binding(2) var<uniform> sky: TracedSky;
@group(0) @binding(3) var<storage> cells: array<vec4f>;

struct Aim {
    direction: vec3f,
    density: f32,  // how likely that direction was, for each steradian
}

// Pick a row by its light, and then a cell in the row.
fn aim_at_sky(origin: vec3f, point: vec2f) -> Aim {
    let size = u32(sky.cells_across);
    let row = pick(point.x, size, size + 1, 6 * size);
    let column = pick(point.y, row.index * (size + 1), 1, size);
    let uv = vec2f(f32(column.index) + column.within, f32(row.index % size) + row.within);
    let in_photo = normalize(direction_from_face(row.index / size, uv / sky.cells_across));
    let direction = towards_photographed(origin, in_photo);
    let density = per_steradian(row.chance * column.chance, in_photo);
    let is_hidden = meets_ground(origin, direction);
    return Aim(direction, select(density * growth_in_photo(origin, direction), 0, is_hidden));
}

fn sky_density(origin: vec3f, direction: vec3f) -> f32 {
    let size = u32(sky.cells_across);
    let in_photo = where_in_photo(origin, direction);
    let cell = cell_at(in_photo);
    let row = span(size, size + 1, cell.y);
    let column = span(cell.y * (size + 1), 1, cell.x);
    let density = per_steradian((row.y - row.x) * (column.y - column.x), in_photo);
    return density * growth_in_photo(origin, direction);
}

// A room's walls are near, so what a ray finds there depends on where it starts.
fn where_in_photo(origin: vec3f, direction: vec3f) -> vec3f {
    return select(direction, wall_as_photographed(origin, direction), has_room());
}

// For a lobe wider than a cell, the cell's own colour will do. A sun is then picked exactly as
// often as it is bright, and leaves no noise.
fn soft_sky(direction: vec3f, hit: Hit) -> vec3f {
    let in_photo = where_in_photo(hit.position, direction);
    let cell = cell_at(in_photo);
    let color = cells[cell.y * (u32(sky.cells_across) + 1) + cell.x].rgb;
    let is_wide = HAS_MATTE_BASE || hit.roughness * hit.roughness * sky.cells_across >= 2;
    return select(sharp_sky(in_photo, false), color, is_wide || hit.what == GROUND);
}

// A path from a matte surface through glass would seldom meet a small sun. It gets a blurred sky,
// less so with every sample, so that caustics start soft and sharpen.
fn sharp_sky(direction: vec3f, is_diffused: bool) -> vec3f {
    let blur_rad = select(0, 1.2 * pow(max(f32(sample_index), 1), -0.2), is_diffused);
    let level = log2(max(blur_rad * f32(textureDimensions(sky_texture).x) / 2, 1));
    let color = sample_cube_level(sky_texture, sky_sampler, cube_from_world(direction), level).rgb;

    // The same added sun as the cells hold. Clear glass and mirrors show only the picture's own.
    let radius = max(sky.sun_radius, blur_rad / 2);
    let sharpness = 2 / (radius * radius);
    let lobe = sharpness / 2 * exp(sharpness * (dot(direction, sky.to_sun) - 1));
    return color + sky.added_sun * lobe * select(material.added_sun, sky.has_ground, is_diffused);
}

// Never quite black, so that light can be given as a multiple of it.
fn photo_at(hit: Hit) -> vec3f {
    let direction = cube_from_world(as_photographed(hit.origin, -hit.to_eye));
    return max(sample_cube_level(sky_texture, sky_sampler, direction, 0).rgb, vec3f(1e-8));
}

struct Pick {
    index: u32,
    chance: f32,
    within: f32,  // where in that chance the number fell, from 0 to 1
}

// A binary search for the first of `count` running sums that passes `number`.
fn pick(number: f32, first: u32, stride: u32, count: u32) -> Pick {
    var low = 0u;
    var high = count - 1;
    while low < high {
        let middle = (low + high) / 2;
        let has_passed = cells[first + middle * stride].a > number;
        high = select(high, middle, has_passed);
        low = select(middle + 1, low, has_passed);
    }
    let ends = span(first, stride, low);
    return Pick(low, ends.y - ends.x, clamp((number - ends.x) / (ends.y - ends.x), 1e-3, 0.999));
}

// The running sums before and after an entry.
fn span(first: u32, stride: u32, index: u32) -> vec2f {
    let before = cells[first + (max(index, 1) - 1) * stride].a;
    return vec2f(select(before, 0, index == 0), cells[first + index * stride].a);
}

fn cell_at(direction: vec3f) -> vec2u {
    let face = face_from_direction(direction);
    let on_face = direction * face_axes(face);
    let size = sky.cells_across;
    let texel = clamp((0.5 + 0.5 * on_face.xy / on_face.z) * size, vec2f(0), vec2f(size - 1));
    return vec2u(texel) + vec2u(0, face * u32(size));
}

// A cell looks smaller towards the corners of its face.
fn per_steradian(chance: f32, direction: vec3f) -> f32 {
    let major = max(abs(direction.x), max(abs(direction.y), abs(direction.z)));
    return chance * sky.cells_across * sky.cells_across / (4 * major * major * major);
}
