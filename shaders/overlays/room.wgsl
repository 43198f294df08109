// The twelve edges of the room's box.
// uses: skies/lens, scenes/projected_ground/room, overlays/line

@group(2) @binding(2) var<uniform> ground: ProjectedGround;

@fragment
fn fs_room(point: ScreenPoint) -> @location(0) vec4f {
    let ray = ray_at(point);
    let eye = lens.world_from_view[3].xyz;
    let on_wall = (room_exit(eye, ray.direction).point - room_centre()) * sky_from_room();
    let half_size = ground.room_size / 2;

    // The nearest edge runs along the axis on which this point is farthest from the walls.
    let gaps = half_size - abs(on_wall);
    let x_or_z = select(vec3f(0, 0, 1), vec3f(1, 0, 0), gaps.x > gaps.z);
    let along = select(x_or_z, vec3f(0, 1, 0), gaps.y > max(gaps.x, gaps.z));
    let corner = sky_from_room() * (select(-half_size, half_size, on_wall > vec3f(0))) + room_centre();

    // The rays that meet that edge lie in one plane. Count the pixels to it.
    let normal = cross(corner - eye, sky_from_room() * along);
    let rate = vec2f(dot(normal, dpdx(ray.direction)), dot(normal, dpdy(ray.direction)));
    let to_edge_px = abs(dot(normal, ray.direction)) / max(length(rate), 1e-9);
    return line(to_edge_px, 2, vec3f(0.3, 1, 0.6)) * ray.shown;
}
