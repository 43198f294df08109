"""Render the world in linear HDR.

The clouds are marched once, into a map of the sky. Each view then takes two steps: light that
has bounced is traced at half resolution and smoothed; and the triangles are rasterised and shaded
many times, each with another position in the pixel and another point on the sun.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .atmosphere import EARTH_RADIUS_KM, REACH_KM, Atmosphere
from .coast import LAND_RADII, SEA_LEVEL
from .gpu import FULL, Buffer, Gpu, Pass, Texture
from .lighting import Lighting
from .mesh import EYE, Floats, Kind, direction
from .views import View
from .world import World

TABLE_WIDTH = 4096
SOFT_SKY_SHAPE = (16, 64)
PIXEL_FILTER_PX = 0.38  # The deviation of a Gaussian.
CUMULUS_KM, CIRRUS_KM = (1.4, 3.6), 8.0
SKY_FILES = ("common", "noise", "air")


@dataclass(frozen=True)
class Quality:
    sky_width_px: int  # A multiple of 64.
    sky_samples: int
    bounce_samples: int
    pixel_samples: int


DRAFT = Quality(sky_width_px=1536, sky_samples=1, bounce_samples=6, pixel_samples=3)
FINAL = Quality(sky_width_px=5120, sky_samples=2, bounce_samples=24, pixel_samples=16)


class Renderer:
    def __init__(self, world: World, lighting: Lighting, quality: Quality) -> None:
        self._world, self._quality = world, quality
        self._gpu = gpu = Gpu()
        atmosphere = Atmosphere(lighting)
        air_added, air_kept = atmosphere.tables()
        repeat = {f"address_mode_{axis}": "repeat" for axis in "uvw"}
        gpu.inputs.update(
            tiling=gpu.device.create_sampler(min_filter="linear", mag_filter="linear", **repeat),
            noise_volume=gpu.upload(world.noise),
            air_added=gpu.upload(air_added),
            air_kept=gpu.upload(air_kept),
            land_heights=gpu.upload(world.land_heights),
            bvh_nodes=self._table(world.bvh_nodes),
            bvh_triangles=self._table(world.bvh_triangles),
            lamps=gpu.upload(world.lamps[None], FULL),
        )
        constants = _constants(world, lighting, atmosphere)
        self._bake_sky(Pass(gpu, constants, *SKY_FILES, "weather", "clouds"))
        self._geometry = Pass(gpu, constants, "common", "geometry")
        self._bounce = Pass(gpu, constants, "common", "sky", "trace", "bounce")
        self._smooth = Pass(gpu, constants, "common", "guide", "smooth")
        materials = ("surface", "paving", "landscape")
        self._shade = Pass(
            gpu, constants, *SKY_FILES, "weather", "sky", "trace", "guide", *materials, "shade"
        )

    def render(self, view: View) -> Floats:
        """The view's radiance, margin included."""
        gpu, size_px, samples = self._gpu, view.padded_px, self._quality.pixel_samples
        mesh = gpu.buffer(view.visible(self._world.triangles), "VERTEX")
        self._gather_bounced_light(view, mesh)
        shapes, paints = gpu.texture((size_px, size_px), FULL), gpu.texture((size_px, size_px))
        image = gpu.texture((size_px, size_px))
        gpu.inputs.update(shapes=shapes, paints=paints)
        for index, jitter_px in enumerate(_gaussian_spiral(samples) * PIXEL_FILTER_PX):
            self._set_frame(view, image, index, samples, jitter_px)
            self._geometry.draw(shapes, paints, mesh=mesh)
            self._shade.draw(image, add=True)
        return gpu.download(image)

    def _bake_sky(self, clouds: Pass) -> None:
        gpu, width, samples = self._gpu, self._quality.sky_width_px, self._quality.sky_samples
        sky = gpu.texture((width // 4, width))
        for index in range(samples):
            self._set_frame(View(0, 0, width), sky, index, samples)
            clouds.draw(sky, add=True)
        rows, columns = SOFT_SKY_SHAPE
        soft = gpu.download(sky).reshape(rows, -1, columns, width // columns, 3).mean(axis=(1, 3))
        gpu.inputs.update(sky_map=sky, soft_sky_map=gpu.upload(soft))

    def _gather_bounced_light(self, view: View, mesh: Buffer) -> None:
        gpu, shape, samples = self._gpu, (view.padded_px // 2,) * 2, self._quality.bounce_samples
        shapes, paints, light = gpu.texture(shape, FULL), gpu.texture(shape), gpu.texture(shape)
        gpu.inputs.update(bounce_shapes=shapes, bounce_paints=paints)
        self._set_frame(view, light)
        self._geometry.draw(shapes, paints, mesh=mesh)
        for index in range(samples):
            self._set_frame(view, light, index, samples)
            self._bounce.draw(light, add=True)
        for index in range(3):
            gpu.inputs["bounced_light"], light = light, gpu.texture(shape)
            self._set_frame(view, light, index)
            self._smooth.draw(light)
        gpu.inputs["bounced_light"] = light

    def _set_frame(
        self,
        view: View,
        target: Texture,
        index: int = 0,
        count: int = 1,
        jitter_px: ArrayLike = (0, 0),
    ) -> None:
        """Fill `Frame` in common.wgsl."""
        axes = np.pad(view.axes, ((0, 0), (0, 1))).ravel()
        fields = [axes, jitter_px, target.size[:2], view.reach, index, count, 0]
        self._gpu.inputs["frame"] = self._gpu.buffer(np.hstack(fields), "UNIFORM")

    def _table(self, rows: Floats) -> Texture:
        """Software drivers read textures far faster than storage buffers."""
        padded = np.pad(rows, ((0, -len(rows) % TABLE_WIDTH), (0, 0)))
        return self._gpu.upload(padded.reshape(-1, TABLE_WIDTH, 4), FULL)


def _constants(world: World, lighting: Lighting, atmosphere: Atmosphere) -> dict[str, ArrayLike]:
    """What every shader may use without declaring it."""
    return {
        **{kind.name: kind.value for kind in Kind},
        "EYE": EYE,
        "SEA_LEVEL": SEA_LEVEL,
        "LAND_RADII": LAND_RADII,
        "EARTH_RADIUS_KM": EARTH_RADIUS_KM,
        "AIR_REACH_KM": REACH_KM,
        "CUMULUS_KM": CUMULUS_KM,
        "CIRRUS_KM": CIRRUS_KM,
        "TABLE_WIDTH": TABLE_WIDTH,
        "BVH_NODE_COUNT": len(world.bvh_nodes) // 2,
        "SUN": direction(lighting.sun_yaw_deg, lighting.sun_pitch_deg),
        "SUNLIGHT": atmosphere.sunlight_at(0.3),
        "CLOUD_SUNLIGHT": lighting.cloud_gain * atmosphere.sunlight_at(CUMULUS_KM[0]),
        "CUMULUS_THRESHOLD": lighting.cumulus_threshold,
        "CIRRUS_OPACITY": lighting.cirrus_opacity,
        "WEATHER_SEED": lighting.weather_seed,
        "UNDERFOOT_RAYS": lighting.underfoot_rays,
        "LAMPLIGHT": lighting.lamplight,
    }


def _gaussian_spiral(count: int) -> Floats:
    """Evenly spread points of a unit Gaussian in the plane."""
    index = np.arange(count)
    radius, angle = np.sqrt(-2 * np.log(1 - (index + 0.5) / count)), index * 2.39996
    points = radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    return np.asarray(points - points.mean(axis=0))
