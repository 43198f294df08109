// A point of a surface, as the eye sees it.

struct Hit {
    position: vec3f,
    normal: vec3f,
    incoming: vec3f,  // from the eye
    cosine: f32,  // between the normal and the way back to the eye
}
