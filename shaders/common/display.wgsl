// From the scene's linear light to what is written to the target.
// uses: common/view, common/tonemap, common/encoding

fn display(light: vec3f) -> vec4f {
    return vec4f(encode(tonemap(light * view.exposure)), 1);
}
