"""What every host needs before its first frame: a sky, a device and a scene."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TYPE_CHECKING

from ..assets import BUILT_IN_SKIES
from ..base.errors import warn
from ..base.spelling import spelled
from ..options.commands import RenderOptions, SourceOptions
from ..options.reading import ReadingOptions
from ..reading.load import SkySource, read_sky
from ..reading.shader_files import built_in_shader_sky
from ..scene.presets import idle_options, make_scene
from ..scene.scene import Scene
from ..sky.model import Sky

if TYPE_CHECKING:
    import wgpu


def sky_and_device(source: SkySource, options: SourceOptions) -> tuple[Sky, "wgpu.GPUDevice"]:
    """Load the sky and start the device in parallel, as each can take most of a second."""
    if isinstance(source, Sky):
        return read_sky(source, options), _device(options)
    source = source_for(source, options)
    is_built_in = isinstance(source, str) and source in BUILT_IN_SKIES
    is_as_usual = is_built_in and not options.over(ReadingOptions()).given
    with ThreadPoolExecutor(1) as thread:
        device = thread.submit(_device, options)
        sky = _built_in(str(source)) if is_as_usual else read_sky(source, options)
        return sky, device.result()


def source_for(source: SkySource, options: SourceOptions) -> SkySource:
    """Return the sky to load. The day scene has another default."""
    is_a_day = isinstance(options, RenderOptions) and options.scene == "day"
    if is_a_day and isinstance(source, str) and source == "default":
        return built_in_shader_sky("atmosphere", options.adapter)
    return source


def scene_for(sky: Sky, options: RenderOptions) -> Scene:
    scene = make_scene(sky, options, options.aspect)
    if options.scene == "day" and not sky.formula:
        warn(f"{sky.name}: has no sun to move, so {spelled('scene', 'day')} shows atmosphere")
    elif options.scene == "day" and options.sun:
        warn(f"{spelled('sun')} does nothing here; the day's sun follows {spelled('time')}")
    for line in idle_options(scene):
        warn(line)
    return scene


def _device(options: SourceOptions) -> "wgpu.GPUDevice":
    from ..gpu.device import get_device

    return get_device(options.adapter)


@cache
def _built_in(name: str) -> Sky:
    return read_sky(name, ReadingOptions())
