"""What becomes of a sky's values in a file: their depth, range and alpha. Any loss is announced."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Alpha
from ..base.spelling import spelled
from ..engines.table import ENGINES
from ..formats.compression import COMPRESSIONS
from ..formats.table import TEXTURE_WRITERS, WRITERS
from ..options.commands import ConvertOptions
from ..sky.dimness import dimness_warning
from ..sky.half_floats import warning_past_float16
from ..sky.model import Sky
from ..sky.shader_sky import for_measuring
from . import files
from .targets import Target


@dataclass(frozen=True)
class Values:
    sky: Sky  # the version to convert: with or without alpha, and for Ultra HDR, 8-bit or HDR
    dtype: np.dtype[Any]
    tonemap: str
    losses: list[str]  # a warning for each
    alpha: Alpha = "straight"


def values_for(sky: Sky, target: Target, options: ConvertOptions) -> Values:
    dtype, losses = _stored_dtype(target, sky.pixels.dtype), []
    writer = WRITERS[target.suffix]
    holds_alpha = writer.alpha and not options.prefilter
    if options.compress and not sky.hdr:
        dtype = np.dtype(np.uint8)
    elif options.compress and dtype.kind == "f":
        holds_alpha = holds_alpha and COMPRESSIONS[options.compress].hdr_holds_alpha
    if (transparent := sky.with_alpha()).pixels.alpha:
        if holds_alpha:
            sky = transparent
        else:
            losses.append(_why_alpha_is_lost(target.suffix, options))

    is_regraded = options.tonemap not in (None, "none") or options.exposure not in (0, "auto")
    if dtype.kind != "f" and not is_regraded:
        sky = sky.as_authored()
    elif dtype == np.float16:
        sky = _with_range_checked(sky)
    loses_range = sky.hdr and sky.base is None and dtype.kind != "f"
    if loses_range and not _passes_white(sky):
        loses_range = False  # no value is above 1, as with a 16-bit sky stored in a KTX2
        dtype = _stored_dtype(target, np.dtype(np.uint16))
    if loses_range and not options.tonemap:
        losses.append(_why_tone_mapped(target.suffix, options.engine))

    is_widened = sky.pixels.dtype == np.float16 and dtype == np.float32
    is_lossy = writer.is_lossy or options.compress or (options.quality and target.suffix == ".webp")
    if options.is_nearest and (is_lossy or not (dtype == sky.pixels.dtype or is_widened)):
        remedy = ".exr or .tif" if sky.hdr else ".png or .tif"
        losses.append(f"{target.suffix} does not keep the exact values; write {remedy} for that")
    if options.quality and not writer.takes_quality:
        losses.append(_why_quality_is_unused(target.suffix))
    tonemap = options.tonemap or ("neutral" if loses_range else "none")
    if warning := dimness_warning(sky, options.exposure, tonemap):
        losses.append(warning)
    return Values(sky, dtype, tonemap, losses, writer.alpha or "straight")


def _with_range_checked(sky: Sky) -> Sky:
    """Warn of values that float16 cannot hold, now or as the sky is read."""
    if sky.formula and not sky.formula.built_in:
        # Reading the strips gives the warning, and the resampler never reads a shader's.
        for _ in warning_past_float16(sky.name, for_measuring(sky).pixels).parts():
            pass
        return sky
    return replace(sky, pixels=warning_past_float16(sky.name, sky.pixels))


def _passes_white(sky: Sky) -> bool:
    if sky.formula and sky.formula.built_in:  # so that night is tone-mapped as day is
        return True
    return any(part.max() > 1 for part in for_measuring(sky).pixels.parts())


def _stored_dtype(target: Target, source: np.dtype[Any]) -> np.dtype[Any]:
    if target.form:  # engines keep 8 bits of a PNG, and 16 of an EXR
        source = np.dtype(np.float16) if target.suffix == ".exr" else source
        if not target.form.holds_hdr(target.suffix):
            return np.dtype(np.uint8)
    return files.stored_dtype(target.suffix, source)


def _why_alpha_is_lost(suffix: str, options: ConvertOptions) -> str:
    if options.prefilter:
        return "prefiltered light has no alpha, so the sky's transparent parts count as opaque"
    if options.compress:
        return f"BC6H cannot hold the sky's alpha; leave out {spelled('compress')} to keep it"
    return (
        f"{suffix} cannot hold the sky's alpha, so what it hid is shown; "
        "write .png, .webp, .tif or .exr to keep it"
    )


def _why_quality_is_unused(suffix: str) -> str:
    if suffix in TEXTURE_WRITERS:
        remedy = f"it is {spelled('compress')} that makes a texture smaller"
    else:
        remedy = "it is for JPEG, WebP, AVIF and MP4"
    return f"{spelled('quality')} does nothing for {suffix}; {remedy}"


def _why_tone_mapped(suffix: str, engine: str | None) -> str:
    if engine and not ENGINES[engine].shows_hdr:
        return f"this game shows no HDR, so the sky is tone-mapped; {spelled('tonemap')} says how"
    remedy = f"give a folder and no {spelled('format')}" if engine else "write .exr or .hdr"
    return f"{suffix} cannot hold HDR, so the sky is tone-mapped; {remedy} to keep its range"
