"""The uniforms that the layouts in shaders/layouts/ read, as `job`."""

import numpy as np

from ..arrays import Floats
from .uniform_block import UniformBlock

RESAMPLING = UniformBlock(
    "Resampling",
    source_from_target="mat4x4f",
    source_lens="array<vec4f, 3>",  # each layout's `shader_numbers`
    target_lens="array<vec4f, 3>",
    tile_origin="vec2f",
    target_size="vec2f",
    source_size="vec2f",
    uv_per_texel="vec2f",  # of the texture that holds the source
    layer_width="f32",
    source_wraps="f32",
    has_alpha="f32",
    multiplies_by_alpha="f32",  # before filtering
    divides_by_alpha="f32",  # after filtering
    fill="vec3f",
    exposure="f32",
)


def lens_numbers(numbers: tuple[float, ...]) -> Floats:
    """Pad a layout's `shader_numbers` to fill `source_lens` or `target_lens`."""
    return np.reshape([*numbers, *[0.0] * (12 - len(numbers))], (3, 4))
