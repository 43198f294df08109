"""Layouts: how directions are laid out in pixels. Start at `layout.py`.

Each file that has a list called `DECLARES` adds those layouts to `table.py`. The same mappings are
written in WGSL in `shaders/layouts/`.
"""
