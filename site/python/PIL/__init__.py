"""Stands in for Pillow, which has no build for Pyodide on PyPI. It has only `PIL.Image`."""
