"""Marking our prefiltered textures, whose mip levels are not just smaller copies of the first."""

import re

from ..base.version import SOFTWARE

_NOTE = re.compile(rb"wgpu-skybox [\w.+]+, prefilter (specular|diffuse)")
_WHAT_IS_READ = {
    "specular": "its mip levels hold rough reflections, and only the sharp first one is read",
    "diffuse": "it holds blurred matte light, and no picture of the sky",
}


def software_with_note(prefilter: str | None) -> str:
    """Return the text for a texture's software field. A DDS file's holds 43 characters."""
    return f"{SOFTWARE}, prefilter {prefilter}" if prefilter else SOFTWARE


def prefilter_warning(header: bytes) -> str | None:
    if not (note := _NOTE.search(header)):
        return None
    return (
        f"is prefiltered light for an engine: {_WHAT_IS_READ[note[1].decode()]}. "
        "To make other light, start again from the original sky"
    )
