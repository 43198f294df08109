"""The generator behind the built-in skies. Start reading at `render.py`."""
