"""Drawing one frame of a scene, by the simplest way that can."""
