"""Where frames go, other than a window: arrays, recordings, another program's pass."""
