"""Layouts: how directions are laid out in pixels. Start at `layout.py`.

Each file that has a list called `DECLARES` adds those layouts to `table.py`. Each layout has a twin
in `shaders/layouts/`.
"""
