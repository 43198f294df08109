"""A live canvas in the page, which asks for each frame and sends the events since the last."""

from typing import Any

from page import browser, controls

from . import BaseRenderCanvas


class RenderCanvas(BaseRenderCanvas):
    def __init__(self, *, max_fps: float = 30, **options: Any) -> None:
        super().__init__(**options)
        self._max_fps = max_fps

    def _ipython_display_(self) -> None:
        browser.show("canvas", control=controls.add(self._next_frame), fps=self._max_fps)

    def _next_frame(self, events: list[dict[str, Any]]) -> None:
        if self._is_closed:
            browser.show("closed")
            return
        for event in events:
            for handler, event_types in self._handlers:
                if event["event_type"] in event_types or "*" in event_types:
                    handler(event)
        browser.show("frame", **browser.image(self._frame()))
