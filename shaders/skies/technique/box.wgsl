// The classic skybox: a cube around the camera, seen from inside. It is drawn first and writes no
// depth, so that everything else covers it, however far away.
// uses: skies/technique/sky_mesh

// Its corners, at 4√3, must be nearer than the far plane at 10.
const HALF_SIZE = 4.0;

@vertex
fn vs_box(@location(0) position: vec3f) -> SkyPoint {
    return SkyPoint(view.clip_from_direction * vec4f(position * HALF_SIZE, 1), position);
}
