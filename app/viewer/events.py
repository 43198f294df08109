"""From the canvas's events to the camera's controls and the keys' actions."""

import math
import time
from collections.abc import Callable
from typing import Any

from .controls import Controls
from .keyboard import Keyboard
from .session import Session
from .sun_handle import REACH, sun_at, sun_on_screen
from .tracing import Tracing

Event = dict[str, Any]
_LEFT, _MIDDLE = 1, 3  # rendercanvas's numbers for the buttons; the right one is 2
_DIVIDER_REACH = 14  # pixels


class Events:
    def __init__(
        self,
        canvas: Any,
        session: Session,
        controls: Controls,
        keyboard: Keyboard,
        tracing: Tracing,
        panel_takes_key: Callable[[str], bool],
    ) -> None:
        self._canvas, self._session, self._controls = canvas, session, controls
        self._keyboard, self._tracing, self._panel_takes_key = keyboard, tracing, panel_takes_key
        self._holds_divider = self._holds_sun = False

    def track(self, event: Event) -> None:
        width, height = self._canvas.get_logical_size()  # 0×0 while minimised on Windows
        pointer = (event["x"] / width, event["y"] / height) if width * height else None
        self._controls.pointer = pointer

    def handle(self, event: Event) -> None:
        kind, now_s = event["event_type"], time.perf_counter()
        now_s = min(event.get("time_stamp", now_s), now_s)
        before, controls = self._session.scene, self._controls
        if self._moves_divider(event) or self._moves_sun(event):
            self._canvas.request_draw()
        elif kind == "pointer_down" and controls.pointer and event["button"] <= _MIDDLE:
            controls.press(controls.pointer, now_s, pans=event["button"] != _LEFT)
        elif kind == "pointer_move" and controls.pointer:
            controls.move(controls.pointer, now_s)
        elif kind == "pointer_up":
            controls.release(now_s)
        elif kind == "pointer_leave":
            controls.pointer = None
        elif kind == "wheel":
            controls.zoom(event["dy"] / 100)
        elif kind == "key_up":
            self._keyboard.release(event["key"].lower(), now_s)
        elif kind in ("key_down", "char"):
            self._key(event, now_s)
        if self._session.scene is not before or controls.is_moving:
            self._canvas.request_draw()

    def _moves_divider(self, event: Event) -> bool:
        kind, tracing, pointer = event["event_type"], self._tracing, self._controls.pointer
        if kind == "pointer_down" and pointer and tracing.picture:
            width, _ = self._canvas.get_logical_size()
            self._holds_divider = abs(pointer[0] - tracing.divider) * width <= _DIVIDER_REACH
        elif kind == "pointer_up":
            self._holds_divider = False
        elif kind == "pointer_move" and pointer and self._holds_divider:
            tracing.divider = min(max(pointer[0], 0.0), 1.0)
        else:
            return False
        return self._holds_divider

    def _moves_sun(self, event: Event) -> bool:
        kind, session, pointer = event["event_type"], self._session, self._controls.pointer
        if kind == "pointer_down" and pointer and event["button"] == _LEFT:
            width, height = self._canvas.get_logical_size()
            u, v = sun_on_screen(session.scene, session.camera) or (math.inf, math.inf)
            self._holds_sun = math.hypot(u * width - event["x"], v * height - event["y"]) <= REACH
        elif kind == "pointer_up":
            self._holds_sun = False
        elif kind == "pointer_move" and pointer and self._holds_sun:
            if sun := sun_at(session.scene, session.camera, pointer):
                session.change(sun=sun)
        else:
            return False
        return self._holds_sun

    def _key(self, event: Event, now_s: float) -> None:
        modifiers = event.get("modifiers", ())
        if event["event_type"] == "char":
            self._keyboard.type(event.get("data") or "", modifiers, now_s)
        elif not self._panel_takes_key(event["key"].lower()):
            self._keyboard.press(event["key"].lower(), modifiers, now_s)
