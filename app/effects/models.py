"""The scene's objects as draws, with their reflections of one another brought up to date."""

from dataclasses import replace
from weakref import ref

from ..gpu.textures import full_mip_count
from ..scene.meshes import sphere
from ..scene.objects import Placed
from .capture import Capture
from .materials import Materials
from .painter import Draw, Frame, Look, Painter
from .slots import SharedResources, Slot

# For each setting: its file in shaders/scenes/surroundings/, and the size of its cube maps.
_REFLECTIONS = {"satellites": ("live", 512), "row": ("floor", 256)}


class Models:
    def __init__(self, painter: Painter, shared: SharedResources) -> None:
        self._painter, self._shared = painter, shared
        self._device = painter.stage.device
        self._materials = Materials(self._device)
        self._slots: dict[tuple[int, int], tuple[Slot, Capture | None]] = {}
        self._captured: object = None

    def prepare(self, frame: Frame, objects: list[Placed]) -> list[Draw]:
        surroundings, size = _REFLECTIONS.get(frame.scene.setting, ("none", 0))
        plain = "ground" if frame.scene.has_ground else "none"
        slots = [
            self._slot(index, size if placed.neighbour_distance else 0)
            for index, placed in enumerate(objects)
        ]
        is_row = frame.scene.setting == "row"
        draws, plain_draws = [], []
        for placed, (slot, capture) in zip(objects, slots, strict=True):
            pose = frame.scene.turn @ placed.world_from_model
            # In the row of five, only the mirror gains enough from supersampling to be worth it.
            is_fine = frame.scene.msaa > 1 and (not is_row or placed.material.name == "mirror")
            slot.write(pose, placed.material, placed.neighbour_distance, is_supersampled=is_fine)
            plain_draws.append(self._materials.draw(frame.sky, placed, slot, plain))
            draws.append(
                self._materials.draw(frame.sky, placed, slot, surroundings)
                if capture
                else plain_draws[-1]
            )
            if is_row and placed.mesh is sphere():
                draws[-1] = replace(draws[-1], ball_pose=pose)

        # Redraw the reflections only after a change. `Placed` compares by identity, and `arrange`
        # returns the same instances for a row that stands still.
        state = (objects, ref(frame.sky), frame.scene.sky_rotation, self._painter.stage.pipelines)
        if state != self._captured:
            for index, (_, capture) in enumerate(slots):
                if capture:
                    others = plain_draws[:index] + plain_draws[index + 1 :]
                    self._capture(frame, capture, objects[index], others)
            self._captured = state
        return draws

    def forget(self) -> None:
        """Discard the cached reflections, as the passes that draw them were never run."""
        self._captured = None

    def _capture(self, frame: Frame, capture: Capture, at: Placed, draws: list[Draw]) -> None:
        centre = (frame.scene.turn @ at.world_from_model)[:3, 3]
        for camera, target in capture.faces(frame.commands, centre, 2 * frame.scene.radius):
            matrices = (camera.view_from_world, camera.clip_from_view)
            self._painter.paint(frame, target, matrices, Look(), draws, label="neighbours")

    def _slot(self, index: int, capture_size: int) -> tuple[Slot, Capture | None]:
        key = (index, capture_size)
        if key not in self._slots and capture_size:
            capture = Capture(self._device, capture_size, full_mip_count(capture_size // 4))
            self._slots[key] = (Slot(self._device, self._shared, neighbours=capture.view), capture)
        elif key not in self._slots:
            self._slots[key] = (Slot(self._device, self._shared), None)
        return self._slots[key]
