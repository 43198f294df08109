// A sum of sines, each shorter than the last and going another way.

struct Waves {
    height: f32,
    slope: vec2f,
    curvature: vec3f,  // the second derivatives xx, xz and zz
}

fn waves(point: vec2f, time_s: f32, count: i32) -> Waves {
    var sum = Waves();
    var number = 2.1;  // radians for each unit of length
    var steepness = 0.034;
    var heading = vec2f(0.8, 0.6);
    for (var i = 0; i < count; i++) {
        // In deep water long waves travel faster: frequency goes with the root of the number.
        let phase = number * dot(heading, point) - 1.1 * sqrt(number) * time_s + f32(i * i);
        sum.height += steepness / number * sin(phase);
        sum.slope += steepness * cos(phase) * heading;
        sum.curvature -= steepness * number * sin(phase) * heading.xxy * heading.xyy;
        number *= 1.21;
        steepness *= 0.95;
        heading = mat2x2f(-0.73737, 0.67549, -0.67549, -0.73737) * heading;  // the golden angle
    }
    return sum;
}
