"""Time in the viewer: the clock, and the frames of a sky that moves."""
