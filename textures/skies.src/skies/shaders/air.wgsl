// Clear air between the eye and a point, from the tables of `atmosphere.py`.

@group(0) @binding(0) var air_added: texture_3d<f32>;
@group(0) @binding(0) var air_kept: texture_3d<f32>;

fn through_air(radiance: vec3f, ray: vec3f, distance_km: f32) -> vec3f {
    let size = textureDimensions(air_added);
    let yaw_from_sun = atan2(abs(ray.x * SUN.z - ray.z * SUN.x), dot(ray.xz, SUN.xz));
    let place = vec3f(
        between_centres(yaw_from_sun / PI, size.x),
        between_centres(sqrt(asin(saturate(ray.y)) * 2.0 / PI), size.y),
        between_centres(pow(distance_km / AIR_REACH_KM, 1.0 / 3.0), size.z),
    );
    let kept = textureSampleLevel(air_kept, tiling, place, 0.0).rgb;
    return radiance * kept + textureSampleLevel(air_added, tiling, place, 0.0).rgb;
}

fn clear_sky(ray: vec3f) -> vec3f {
    return through_air(vec3f(0.0), ray, AIR_REACH_KM);
}
