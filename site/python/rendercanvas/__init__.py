"""Stands in for rendercanvas. A frame is drawn on a texture, and read back for the page to show."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Handler = Callable[[dict[str, Any]], object]


class BaseRenderCanvas:
    """It is its own context."""

    def __init__(self, *, size: tuple[float, float] = (640, 480), **_options: object) -> None:
        self.set_logical_size(*size)
        self._draw_function: Callable[[], object] = lambda: None
        self._handlers: list[tuple[Handler, tuple[str, ...]]] = []
        self._device: Any = None
        self._texture: Any = None
        self._is_closed = False

    def get_logical_size(self) -> tuple[int, int]:
        return self._size

    get_physical_size = get_logical_size

    def set_logical_size(self, width: float, height: float) -> None:
        self._size = (round(width), round(height))

    def request_draw(self, draw_function: Callable[[], object] | None = None) -> None:
        self._draw_function = draw_function or self._draw_function

    def add_event_handler(self, handler: Handler, *event_types: str) -> None:
        self._handlers.append((handler, event_types))

    def close(self) -> None:
        self._is_closed = True

    def get_context(self, kind: str) -> "BaseRenderCanvas":
        if kind != "wgpu":
            raise NotImplementedError("this page's canvases have only the context 'wgpu'")
        return self

    def get_preferred_format(self, adapter: object) -> str:
        return "rgba8unorm-srgb"

    def configure(self, *, device: Any, format: str) -> None:
        if not format.startswith("rgba8unorm"):
            raise ValueError(f"this canvas cannot show {format}; ask get_preferred_format")
        self._device, self._format = device, format

    def get_current_texture(self) -> Any:
        if self._device is None:
            raise RuntimeError("configure the context before asking for its texture")
        if self._texture is None or self._texture.size[:2] != self._size:
            self._texture = self._device.create_texture(
                label="canvas",
                size=self._size,
                format=self._format,
                usage="RENDER_ATTACHMENT|COPY_SRC",
            )
        return self._texture

    def _frame(self) -> NDArray[np.uint8]:
        self._draw_function()
        source, (width, height) = {"texture": self.get_current_texture()}, self._size
        data = self._device.queue.read_texture(source, {"bytes_per_row": 4 * width}, self._size)
        return np.frombuffer(data, np.uint8).reshape(height, width, 4)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this page's canvases have no {name!r}; download the notebook for it")
