"""Turning pointer and key input into camera options. Events bring their own timestamps."""

import math
from collections import deque
from typing import Any

import numpy as np

from ..options.picture import MAX_DISTANCE
from ..scene.camera import Camera, angles_from_direction, orbit_pose, wrapped
from ..scene.projections import MAX_FOV_DEG, half_height, ray_from_screen
from .partial_pictures import kept_on_picture
from .session import Session

MAX_PITCH_DEG = 89.0
ORBIT_DEG_PER_HEIGHT = 200.0
KEY_TURN_DEG_PER_S = 60.0
FLY_UNITS_PER_S = 3.0
SHORTEST_TAP_S = 0.05
INERTIA_S = 0.35  # the speed falls to 1/e in this time

_TURN_KEYS = {"arrowleft": (-1, 0), "arrowright": (1, 0), "arrowup": (0, 1), "arrowdown": (0, -1)}
_ZOOM_KEYS = {"+": -1, "=": -1, "-": 1}
_FLY_KEYS = {
    "a": (-1, 0, 0),
    "d": (1, 0, 0),
    "q": (0, -1, 0),
    "e": (0, 1, 0),
    "w": (0, 0, -1),
    "s": (0, 0, 1),
}

Point = tuple[float, float]  # a uv on the screen


class Controls:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.pointer: Point | None = None
        self._dragged_from: Point | None = None
        self._pans = False
        # The drag's latest steps, each a time and the changes of yaw and pitch.
        self._trail: deque[tuple[float, float, float]] = deque(maxlen=256)
        # After a drag: a time, and the speeds of yaw and pitch then, in degrees a second.
        self._coasting: tuple[float, float, float] | None = None
        self._pressed_at: dict[str, float] = {}
        # For each held key, the time up to which its movement has been applied.
        self._held_since: dict[str, float] = {}

    @property
    def is_moving(self) -> bool:
        return bool(self._held_since or self._coasting)

    def press(self, point: Point, now_s: float, pans: bool = False) -> None:
        self._pans = pans and self._session.camera_mode != "look"  # panning cannot shift the sky
        self._dragged_from, self._coasting = point, None
        self._trail.clear()
        self._trail.append((now_s, 0.0, 0.0))

    def move(self, point: Point, now_s: float) -> None:
        if self._dragged_from is None or point == self._dragged_from:
            return
        if self._pans:
            self._pan(self._dragged_from, point)
        else:
            step = self._drag_step(self._dragged_from, point)
            self._turn(*step)
            self._trail.append((now_s, *step))
        self._dragged_from = point

    def release(self, now_s: float) -> None:
        """End a drag. A panorama coasts on at its speed over the last tenth of a second."""
        recent = [step for step in self._trail if now_s - step[0] < 0.1]
        if (
            self._dragged_from is not None
            and self._session.camera_mode == "look"
            and len(recent) > 1
        ):
            elapsed_s = max(now_s - recent[0][0], 0.03)
            _, yaw, pitch = np.clip(np.sum(recent[1:], axis=0) / elapsed_s, -360, 360)
            self._coasting = (now_s, float(yaw), float(pitch))
        self._dragged_from = None

    def zoom(self, notches: float) -> None:
        """Zoom by this many notches of the wheel. Positive zooms out."""
        scene, factor = self._session.scene, 1.1 ** min(max(notches, -50), 50)
        if self._session.camera_mode == "orbit" and scene.projection == "perspective":
            self._session.change(distance=_scaled(scene.distance, factor, 1.9, MAX_DISTANCE / 2))
        else:
            self._session.change(fov=_scaled(scene.fov, factor, *zoom_range_deg(scene.projection)))

    def can_fly_with(self, key: str) -> bool:
        return key in _FLY_KEYS and not self._session.scene.is_empty

    def key_down(self, key: str, now_s: float) -> None:
        if self.can_fly_with(key) or key in _TURN_KEYS or key in _ZOOM_KEYS:
            self._held_since.setdefault(key, now_s)
            self._pressed_at[key] = now_s

    def key_up(self, key: str, now_s: float) -> None:
        if key in self._held_since:
            # On a slow scene, a tap's press and release can arrive together.
            released_s = max(now_s, self._pressed_at.pop(key) + SHORTEST_TAP_S)
            self._hold(key, released_s - self._held_since.pop(key))

    def advance(self, now_s: float) -> None:
        """Move by the time that has passed, so that speed does not depend on the frame rate."""
        for key, since_s in self._held_since.items():
            self._hold(key, now_s - since_s)
            self._held_since[key] = now_s
        if self._coasting:
            since_s, yaw_rate, pitch_rate = self._coasting
            kept = math.exp((since_s - now_s) / INERTIA_S)
            self._turn(yaw_rate * INERTIA_S * (1 - kept), pitch_rate * INERTIA_S * (1 - kept))
            is_visible = math.hypot(yaw_rate, pitch_rate) * kept > self._session.scene.fov / 200
            self._coasting = (now_s, yaw_rate * kept, pitch_rate * kept) if is_visible else None

    def _hold(self, key: str, seconds: float) -> None:
        scene, seconds = self._session.scene, max(seconds, 0.0)
        if key in _TURN_KEYS:
            angle = KEY_TURN_DEG_PER_S * seconds * min(scene.fov / 60, 2)
            right, up = _TURN_KEYS[key]
            self._turn(angle * right, angle * up)
        elif key in _ZOOM_KEYS:
            self.zoom(8 * seconds * _ZOOM_KEYS[key])
        else:
            x, y, z = FLY_UNITS_PER_S * seconds * np.array(_FLY_KEYS[key])
            position = (self._session.camera.world_from_view @ (x, y, z, 1))[:3]
            self._session.change(position=np.clip(position, -MAX_DISTANCE, MAX_DISTANCE))

    def _pan(self, start: Point, end: Point) -> None:
        """Move the camera so that points at the depth of the orbit's centre follow the pointer."""
        camera = self._session.camera
        height = 2 * half_height(camera) * max(self._session.scene.distance, 1.0)
        step = ((start[0] - end[0]) * camera.aspect * height, (end[1] - start[1]) * height, 0)
        self._session.pan(camera.world_from_view[:3, :3] @ step)

    def _drag_step(self, start: Point, end: Point) -> tuple[float, float]:
        camera = self._session.camera
        right, down = (end[0] - start[0]) * camera.aspect, end[1] - start[1]
        if self._session.camera_mode == "orbit":
            return right * ORBIT_DEG_PER_HEIGHT, -down * ORBIT_DEG_PER_HEIGHT
        if self._session.camera_mode == "fly":
            return right * camera.fov_y_deg, -down * camera.fov_y_deg
        if camera.projection == "perspective" and (step := self._step_that_follows(start, end)):
            return step
        return -right * camera.fov_y_deg, down * camera.fov_y_deg

    def _step_that_follows(self, start: Point, end: Point) -> tuple[float, float] | None:
        """Return the yaw and pitch change that drags the sky from `start` to `end`.

        Return None near a pole, where the change would be unstable.
        """
        scene, camera = self._session.scene, self._session.camera
        level = Camera(orbit_pose(0, 0, scene.roll, 0), camera.fov_y_deg, camera.aspect)
        grabbed: Any = ray_from_screen(camera, *start)
        ray: Any = ray_from_screen(level, *end)
        # Pitch alone sets the ray's height; yaw then swings it into place.
        sine = grabbed[1] / math.hypot(ray[1], ray[2])
        ray_pitch_deg = math.degrees(math.atan2(ray[1], -ray[2]))
        if abs(sine) > 0.985 or abs(scene.pitch + ray_pitch_deg) > 85:
            return None
        pitch = math.degrees(math.asin(sine)) - ray_pitch_deg
        pitched = orbit_pose(0, pitch, 0, 0)[:3, :3] @ ray
        yaw = angles_from_direction(grabbed)[0] - angles_from_direction(pitched)[0]
        return wrapped(yaw - self._session.yaw_deg), pitch - scene.pitch

    def _turn(self, yaw_deg: float, pitch_deg: float) -> None:
        scene = self._session.scene
        limit = max(MAX_PITCH_DEG, abs(scene.pitch))  # a little planet starts straight down
        highest = limit
        if (
            self._session.camera_mode == "orbit"
            and (lowest_y := self._session.lowest_eye_y) is not None
        ):
            drop = min(-lowest_y / max(scene.distance, 1.5), 1.0)
            highest = max(math.degrees(math.asin(drop)), scene.pitch)
        now = (self._session.yaw_deg, scene.pitch)
        yaw, pitch = now[0] + yaw_deg, min(max(now[1] + pitch_deg, -limit), highest)
        if self._session.camera_mode == "look":
            yaw, pitch = kept_on_picture(scene, self._session.camera.aspect, now, (yaw, pitch))
        self._session.change(yaw=wrapped(yaw), pitch=pitch)


def zoom_range_deg(projection: str) -> tuple[float, float]:
    return 10.0, 140.0 if projection == "perspective" else MAX_FOV_DEG[projection]


def _scaled(value: float, factor: float, low: float, high: float) -> float:
    """Return `value * factor`, clamped. A value already out of range does not jump into it."""
    return min(max(max(value, 0.1) * factor, min(low, value)), max(high, value))
