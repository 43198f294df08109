"""The one-off work that a scene needs, done while the last scene stays live."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from weakref import WeakSet

import wgpu

from ..bake.sky_textures import free_textures, sky_textures
from ..effects.backdrop import background_textures, reads_a_panorama
from ..effects.materials import bvh_arrays
from ..frames.choose import is_plain
from ..options.picture import PICTURE
from ..scene.meshes import Mesh
from ..scene.objects import arrange
from ..scene.scene import Scene
from ..sky.model import Sky
from .jobs import Job, Steps, in_thread, signed
from .preview import preview_of

_SLICE_S = 0.05
_CAMERA = [name for name, option in PICTURE.items() if option.group == "camera"]


class Bakes:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device
        self._job: Job | None = None
        self._job_sky: Sky | None = None
        self._ready: Scene | None = None
        # The preset and the sky that were asked for. `_ready` itself may hold only a preview.
        self._ready_for: tuple[str, Sky] | None = None
        self._wanted: Scene | None = None
        self._stand_in: Scene | None = None
        self._indexed: WeakSet[Mesh] = WeakSet()

    @property
    def sign(self) -> str:
        return self._job.sign if self._job else ""

    def ready_scene(self, wanted: Scene) -> Scene | None:
        """Spend about 50 ms preparing `wanted`, and return it if it is ready.

        Otherwise return the last scene that was ready, with the new camera.
        """
        if wanted.sky is not self._job_sky:  # drop any work on a sky that the user has left
            self._job, self._job_sky = None, wanted.sky
        if wanted is not self._ready:
            self._job = job = self._job or Job(self._bake(wanted))
            try:
                job.work(_SLICE_S)
            finally:
                self._job = None if job.is_done else job
        ready = self._ready
        if not ready or ready is wanted or self._ready_for != (wanted.scene, wanted.sky):
            return ready
        if wanted is not self._wanted:
            camera = {name: getattr(wanted, name) for name in (*_CAMERA, "orbit_rad_per_s")}
            self._wanted, self._stand_in = wanted, replace(ready, **camera)
        return self._stand_in

    def _bake(self, scene: Scene) -> Steps:
        """Make the textures and BVHs that `scene` needs, in steps, skipping those that exist."""
        if scene.sky.moves and is_plain(scene):  # the player makes each frame's textures
            self._show(scene, scene.sky)
            return
        sky = sky_textures(self._device, scene.sky).seen_with(scene.tonemap, scene.exposure)
        if is_plain(scene) and not sky.has_cube and (preview := preview_of(scene.sky)):
            yield from signed("Preparing the sky", sky_textures(self._device, preview).make_cube())
            self._show(replace(scene, sky=preview), scene.sky)
            yield "Sharpening"
            yield from sky.make_cube()
        yield from bake_sky(self._device, scene)
        for placed in arrange(scene, time_s=0):
            if (placed.material.is_solid or scene.is_traced) and placed.mesh not in self._indexed:
                yield "Sorting the model's triangles for rays"
                yield from in_thread(partial(bvh_arrays, placed.mesh))
                self._indexed.add(placed.mesh)
        self._show(scene, scene.sky)

    def _show(self, scene: Scene, for_sky: Sky) -> None:
        if self._ready and self._ready.sky is not scene.sky:
            free_textures(self._device, self._ready.sky)
        self._ready, self._ready_for = scene, (scene.scene, for_sky)
        self._wanted = self._stand_in = None


def bake_sky(device: wgpu.GPUDevice, scene: Scene) -> Steps:
    """Make the sky's textures that `scene` needs, skipping those that exist."""
    sky = sky_textures(device, scene.sky).seen_with(scene.tonemap, scene.exposure)
    yield from signed("Preparing the sky", sky.make_cube())
    if scene.checkerboard:
        yield from signed("Reading the sky's alpha", in_thread(scene.sky.with_alpha))
    background = background_textures(sky, scene)
    if reads_a_panorama(background, scene):
        yield from signed("Laying the sky out flat", background.make_panorama())
    else:
        yield from signed("Preparing the sky", background.make_cube())
    if not is_plain(scene):
        if scene.sky.formula:  # its sun is looked for in the cube map
            sky.read_light()
        yield from signed("Finding the sun", in_thread(sky.find_sun))
    if needs_prefiltered_sky(scene):
        yield from signed("Blurring the sky for rough surfaces", sky.make_prefiltered())


def sky_needs(scene: Scene) -> Hashable:
    """Return a value that changes whenever `bake_sky` may have more to do for the same sky."""
    return is_plain(scene), needs_prefiltered_sky(scene), scene.sampling


def needs_prefiltered_sky(scene: Scene) -> bool:
    materials = (placed.material for placed in arrange(scene, time_s=0))
    return bool(scene.sky_blur) or any(each.needs_prefiltered_sky for each in materials)
