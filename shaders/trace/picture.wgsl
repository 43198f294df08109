// The average of the paths so far, over the backdrop.
// uses: trace/sums, common/display

@group(1) @binding(0) var<storage> sums: array<Sum>;
@group(1) @binding(1) var backdrop: texture_2d<f32>;

@fragment
fn fs_picture(point: ScreenPoint) -> @location(0) vec4f {
    let sum = sums[sum_index(point.pixel.xy, arrayLength(&sums))];
    let behind = textureLoad(backdrop, vec2u(point.pixel.xy), 0).rgb;
    let average = select(behind, (sum.light + sum.backdrop * behind) / sum.count, sum.count > 0);
    return display(max(average, vec3f(0)));
}
