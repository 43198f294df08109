// The light of our own materials, as `SkyboxPass.lighting` lends it to someone else's shader.
// app/hosts/lent_light.py moves all the bindings into one group, and gives a prefix to every name
// but those of these three functions.
// uses: PassSettings, materials/hit, materials/gloss/rough, skies/sky_lookup
// uses: scenes/surroundings, common/tonemap, common/encoding

@group(0) @binding(0) var<uniform> settings: PassSettings;

// Our materials read these from a uniform. Here each call sets them.
struct Material { roughness: f32, added_sun: f32 }
var<private> material: Material;

// The light that leaves a white matte surface, sun included.
fn sky_diffuse(normal: vec3f) -> vec3f {
    let n = in_sky(normal);
    return sky_light(n) + pictured_sun() * sun_share(dot(n, light.to_sun));
}

// The light that a surface reflects towards the eye. `f0` is the share that it reflects head on.
fn sky_specular(normal: vec3f, to_eye: vec3f, roughness: f32, f0: vec3f) -> vec3f {
    material = Material(saturate(roughness), 0);
    let n = in_sky(normal);
    let incoming = -in_sky(to_eye);
    return metal_light(Hit(vec3f(0), n, incoming, saturate(-dot(incoming, n))), f0);
}

// Exposure, tone mapping and encoding, just as the pass applies them to the sky.
fn sky_display(scene_light: vec3f) -> vec4f {
    return vec4f(encode(tonemap(scene_light * settings.exposure)), 1);
}

// From the user's world, which may have Z up and a turned sky, to a unit direction in ours.
fn in_sky(direction: vec3f) -> vec3f {
    return normalize((settings.sky_from_world * vec4f(direction, 0)).xyz);
}
