"""Writing a sky: what `convert` will write, the pixels in their new layout, and the files."""
