"""The render loop: acquire the target, advance the clock, draw, and ask for the next frame."""

import time
from collections.abc import Callable
from typing import Any

import wgpu

# Draws into the target, given the seconds since the last frame. Returns whether to go on moving.
Draw = Callable[[wgpu.GPUTextureView, float], bool]


class RenderLoop:
    """Start it with `canvas.request_draw(loop.frame)`. The canvas presents what was drawn."""

    def __init__(self, canvas: Any, device: wgpu.GPUDevice, draw: Draw) -> None:
        self._canvas, self._draw = canvas, draw
        self._last_frame_s: float | None = None  # None while the picture is still
        self._context = canvas.get_context("wgpu")
        preferred = self._context.get_preferred_format(device.adapter)
        self._context.configure(device=device, format=preferred.removesuffix("-srgb") + "-srgb")

    def frame(self) -> None:
        try:
            target = self._context.get_current_texture().create_view(label="canvas")
        except wgpu.DrawCancelled:
            # The window is covered. The canvas skips this frame, and waits before the next.
            self._last_frame_s = None
            self._canvas.request_draw()
            raise

        now_s = time.perf_counter()
        elapsed_s = 0.0 if self._last_frame_s is None else now_s - self._last_frame_s

        is_moving = self._draw(target, elapsed_s)

        self._last_frame_s = now_s if is_moving else None
        if is_moving:
            self._canvas.request_draw()
