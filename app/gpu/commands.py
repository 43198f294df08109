"""Recording work for the GPU in portions, each of which is submitted on its own.

Windows resets a GPU that spends two seconds on one submit, so we estimate the cost of each pass.
The unit is the tap: one filtered read of a texture. A weak integrated GPU manages about a thousand
million a second.
"""

import time
from collections import deque
from collections.abc import Iterator
from typing import Any

import wgpu

TAPS_PER_SUBMIT = 2**27
# A step is a portion that runs between two frames of the window. This is under a tenth of a second.
TAPS_PER_STEP = 2**26
TAPS_PER_SOFTWARE_STEP = 2**22
_TAPS_PER_S, _SOFTWARE_TAPS_PER_S = 2**30, 2**26
TAPS_PER_PIXEL = 16  # for an ordinary pass: a few lookups, and their arithmetic
TAPS_PER_TRIANGLE = 8
# On Metal, wgpu loses the device once 4096 command buffers are unsubmitted. A pass takes two.
MAX_UNSUBMITTED_PASSES = 1024

Area = tuple[int, int, int, int]  # x, y, width and height, in pixels


class Commands:
    """A command encoder that is submitted whenever it is full.

    With `in_steps`, the portions are small, and are queued here until `steps` submits them.
    """

    def __init__(self, device: wgpu.GPUDevice, label: str, in_steps: bool = False) -> None:
        self._device, self._label, self._in_steps = device, label, in_steps
        step = TAPS_PER_SOFTWARE_STEP if is_software(device.adapter) else TAPS_PER_STEP
        self._limit = step if in_steps else TAPS_PER_SUBMIT
        self.waited_s = 0.0  # time spent waiting for the GPU to finish held portions
        self._encoder: wgpu.GPUCommandEncoder | None = None
        self._taps = self._passes = 0  # recorded so far in that encoder
        self._held: deque[tuple[wgpu.GPUCommandBuffer, int]] = deque()  # each with its passes
        self._held_passes = 0

    def encoder(self, taps: int = 0) -> wgpu.GPUCommandEncoder:
        """Return an encoder with room for one pass of this cost. Call again for each pass."""
        is_full = self._taps and taps and self._taps + taps > self._limit
        if is_full or self._passes >= MAX_UNSUBMITTED_PASSES:
            self.submit()
        self._taps, self._passes = self._taps + taps, self._passes + 1
        while self._held_passes + self._passes > MAX_UNSUBMITTED_PASSES:
            self._run_oldest()
        self._encoder = self._encoder or self._device.create_command_encoder(label=self._label)
        return self._encoder

    def submit(self) -> None:
        if self._encoder and self._in_steps:
            self._held.append((self._encoder.finish(), self._passes))
            self._held_passes += self._passes
        elif self._encoder:
            self._device.queue.submit([self._encoder.finish()])
        self._encoder, self._taps, self._passes = None, 0, 0

    def steps(self) -> Iterator[None]:
        """Run the remaining work, yielding between held portions so that a window can draw."""
        self.submit()
        while self._in_steps:
            self._run_oldest()
            if not self._held:
                return
            yield

    def _run_oldest(self) -> None:
        """Submit the first portion that is held, if there is one, and wait for the GPU."""
        start_s = time.perf_counter()
        portion, passes = self._held.popleft() if self._held else (None, 0)
        self._held_passes -= passes
        self._device.queue.submit([portion] if portion else [])
        self._device.queue.on_submitted_work_done_sync()
        self.waited_s += time.perf_counter() - start_s

    def render_passes(
        self,
        label: str,
        size: tuple[int, int],
        color: dict[str, Any],
        depth: dict[str, Any] | None = None,
        *,
        taps_per_pixel: int,
        triangles: int = 0,
    ) -> Iterator[tuple[wgpu.GPURenderPassEncoder, Area]]:
        """Yield a render pass and its area, split into bands of rows if it costs too much.

        The caller draws everything in each pass, and a scissor rectangle limits it to the band.
        """
        width, height = size
        # Every band draws all the triangles again, so many triangles call for few bands.
        band_taps = min(max(self._limit, 8 * triangles * TAPS_PER_TRIANGLE), TAPS_PER_SUBMIT)
        band_rows = max(band_taps // (width * taps_per_pixel), 1)
        for top in range(0, height, band_rows):
            band = (0, top, width, min(band_rows, height - top))
            is_first, is_last = top == 0, top + band_rows >= height
            taps = width * band[3] * taps_per_pixel + triangles * TAPS_PER_TRIANGLE
            render_pass = self.encoder(taps).begin_render_pass(
                label=label,
                color_attachments=[_carried_over(color, "", is_first, is_last)],
                depth_stencil_attachment=depth
                and _carried_over(depth, "depth_", is_first, is_last),
            )
            if is_first and is_last:
                yield render_pass, band
            else:
                render_pass.set_scissor_rect(*band)
                yield render_pass, band
                # OpenGL resolves MSAA only inside the scissor rectangle, so restore the full one.
                render_pass.set_scissor_rect(0, 0, width, height)
            render_pass.end()


def taps_in(device: wgpu.GPUDevice, seconds: float) -> int:
    """Return the cost of work that was timed on this device."""
    return round(seconds * (_SOFTWARE_TAPS_PER_S if is_software(device.adapter) else _TAPS_PER_S))


def is_software(adapter: wgpu.GPUAdapter) -> bool:
    """Tell whether an adapter is a program that imitates a GPU."""
    return bool(adapter.info["adapter_type"] == "CPU")


def overlap(a: Area, b: Area) -> Area:
    x, y = max(a[0], b[0]), max(a[1], b[1])
    right, bottom = min(a[0] + a[2], b[0] + b[2]), min(a[1] + a[3], b[1] + b[3])
    return x, y, max(right - x, 0), max(bottom - y, 0)


def _carried_over(
    attachment: dict[str, Any], prefix: str, is_first: bool, is_last: bool
) -> dict[str, Any]:
    """Adapt an attachment to a band: only the first clears, only the last resolves or discards."""
    result = dict(attachment)
    if not is_first:
        result[f"{prefix}load_op"] = "load"
        result.pop(f"{prefix}clear_value", None)
    if not is_last:
        result[f"{prefix}store_op"] = "store"
        result.pop("resolve_target", None)
    return result
