"""A scene: a sky, a model and a value for every option. With a time, it defines one frame."""

import math
from dataclasses import dataclass

from ..arrays import Floats
from ..materials import MATERIAL_OPTIONS, Material
from ..options.picture import PictureOptions
from ..sky.model import Sky
from . import matrices
from .camera import Camera, orbit_pose
from .meshes import Mesh
from .room import Room

GROUND_Y = -1.0  # of the plane that `ground` lays the sky on
_LOWEST_EYE_Y = GROUND_Y + 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class Preset(PictureOptions):
    """The options, and the few things about a scene that no option sets."""

    orbit_rad_per_s: float = 0.1
    sway_deg: float = 0.0  # if not 0, the orbit swings this far each way, and does not go round
    setting: str = "alone"  # what surrounds the model: "alone", "row", "pool" or "satellites"
    radius: float = 5.0  # nothing lies farther from the origin than this
    is_upright: bool = False  # the model turns about the vertical, and does not tumble
    # MSAA that the window adds. The `msaa` option also takes more samples of each reflection.
    edge_samples: int = 1
    is_hurried: bool = False  # a shader sky is read from its cube map, even where that looks soft


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene(Preset):
    sky: Sky
    mesh: Mesh | None
    exposure: float = 0.0  # in stops; "auto" has already been replaced by the metered value
    follows_sky: bool = False  # whether `exposure` is the sky's own, which changes with the hour

    def __post_init__(self) -> None:
        # This runs on `replace` too, so a scene that is given another frame follows it.
        if self.follows_sky and self.sky.opening_stops is not None:
            object.__setattr__(self, "exposure", self.sky.opening_stops)

    @property
    def is_empty(self) -> bool:
        """Whether there is only sky, so that the camera's position does not matter."""
        return self.mesh is None and self.setting == "alone" and not self.has_ground

    @property
    def samples(self) -> int:
        return max(self.msaa, self.edge_samples)

    @property
    def has_ground(self) -> bool:
        """Whether the sky is laid on a ground, or on a room with its floor."""
        return (self.ground is not None or self.room is not None) and self.setting == "alone"

    @property
    def box(self) -> Room | None:
        """The room that the `room` and `ground` options describe."""
        if not (self.room and self.has_ground):
            return None
        height = self.ground or self.room[1] / 2
        return Room(self.room, GROUND_Y, height, math.radians(self.sky_rotation))

    @property
    def is_traced(self) -> bool:
        return self.trace is not None and self.mesh is not None and self.setting == "alone"

    @property
    def has_added_sun(self) -> bool:
        """Whether the lighting adds an estimate of the sun that an 8-bit sky clipped to white.

        The estimate is a guess, so a lone model, with nothing to cast a shadow on, goes without it.
        So does a room, which is not open to the sun.
        """
        return self.setting != "alone" or (self.has_ground and not self.room)

    @property
    def model_material(self) -> Material:
        values = {name: getattr(self, name) for name in MATERIAL_OPTIONS}
        return Material(self.material, gets_added_sun=self.has_added_sun, **values)

    @property
    def is_animated(self) -> bool:
        stands_still = self.is_empty or self.has_ground or self.setting == "row"
        return self.orbit_rad_per_s != 0 or not stands_still

    def yaw_at(self, time_s: float) -> float:
        turned_deg = math.degrees(self.orbit_rad_per_s * time_s)
        if self.sway_deg:  # one swing each way takes half as long as an orbit
            return self.yaw + self.sway_deg * math.sin(math.radians(2 * turned_deg))
        return self.yaw + turned_deg

    def camera_at(self, time_s: float, aspect: float) -> Camera:
        pose = orbit_pose(self.yaw_at(time_s), self.pitch, self.roll, self.distance)
        if self.position is not None:
            pose[:3, 3] = self.position
        if box := self.box:
            pose[:3, 3] = box.kept_inside(pose[:3, 3], towards_origin=self.position is None)
        elif self.has_ground:
            pose[1, 3] = max(pose[1, 3], _LOWEST_EYE_Y)
        far = max(10.0, math.hypot(*pose[:3, 3]) + self.radius)
        return Camera(pose, self.fov, aspect, far, self.projection)

    def camera_in_sky(self, time_s: float, size: tuple[int, int]) -> Camera:
        """Return the camera for a frame of this size, turned by the sky's rotation."""
        return self.camera_at(time_s, size[0] / size[1]).moved(self.turn)

    def model_pose_at(self, time_s: float) -> Floats:
        if self.mesh is not None and self.has_ground:
            # A hair above, so that a ray can tell a flat base from the ground.
            return matrices.translation((0, GROUND_Y + 0.001 - self.mesh.lowest_y, 0))
        spin = matrices.rotation_y(-0.2 * time_s)
        return spin if self.is_upright else matrices.rotation_x(-0.1 * time_s) @ spin

    def telling_time_s(self) -> float:
        """Return a good time for a still picture, at which the cube shows three faces.

        At time 0 it is face on, and looks like a square.
        """
        if self.mesh is None or self.setting != "alone":
            return 0.0
        if self.has_ground:  # only the camera turns
            return 6.0

        def least_shown(time_s: int) -> float:
            eye_in_model = self.camera_at(time_s, 1).eye @ self.model_pose_at(time_s)[:3, :3]
            return float(abs(eye_in_model).min())

        return float(max(range(20), key=least_shown))

    @property
    def turn(self) -> Floats:
        return matrices.turn_for(self.sky_rotation)
