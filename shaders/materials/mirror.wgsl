// The tutorial's mirror, but it also shows what surrounds it.
// uses: materials/common

@fragment
fn fs_mirror(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return display(mirrored(hit_on(surface, is_front)));
}
