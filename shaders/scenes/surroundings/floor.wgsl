// The neighbours, and behind them the floor, which a ray can meet exactly.
// uses: scenes/surroundings/neighbours, scenes/ground/floor_surface

fn surrounded(sky: vec3f, position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    let distance = (ground.height - position.y) / min(direction.y, -1e-4);
    let point = position.xz + distance * direction.xz;
    let blur = max(roughness * roughness * 4, min(length(fwidth(direction)), 0.1));

    // Compare elevations, not radii, so that a rough surface can blur the floor's edge.
    let heading = direction.xz / max(length(direction.xz), 1e-4);
    let along = dot(position.xz, heading);
    let inside = ground.radius * ground.radius - dot(position.xz, position.xz);
    let to_edge = sqrt(max(along * along + inside, 0)) - along;
    let edge_y = normalize(vec2f(to_edge, ground.height - position.y)).y;
    let coverage = smoothstep(-blur - 1e-4, blur + 1e-4, edge_y - direction.y);

    let up = cube_from_world(direction * vec3f(1, -1, 1));
    let texels = blur * f32(textureDimensions(sky_texture).x) / 2;
    let above = sample_cube_level(sky_texture, sky_sampler, up, log2(max(texels, 1))).rgb;
    // A plain mip would smear a bright sun into a square.
    let polish = min(above, vec3f(mix(64, 2, saturate(blur * 8))));
    let width = min(blur * distance, 10);
    let color = floor_color(point, width, abs(direction.y), polish * floor_openness(point).y);
    return with_neighbours(mix(sky, color, coverage), position, direction, roughness);
}
