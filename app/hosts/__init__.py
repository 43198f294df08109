"""Where a sky goes, other than a window: arrays, recordings, another program's pass, facts."""
