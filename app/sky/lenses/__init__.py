"""Lenses, which map a direction to a place in a picture, and how to tell which one a picture has.

Each lens has a twin of the same name in `shaders/bake/lens/`.
"""
