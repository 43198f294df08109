"""Reading a .wgsl file as a sky. Nothing is compiled until the sky is used."""

import os
import re
from pathlib import Path

from ..assets import SHADER_SKIES, is_shader_name
from ..base.errors import SkyError, SkyShaderError
from ..base.file_names import user_path
from ..base.spelling import spelled
from ..detect.detection import refuse_unused
from ..formats.picture import unreadable
from ..layouts.equirect import EQUIRECT
from ..options.reading import ReadingOptions
from ..sky import wgsl_text
from ..sky.formula import SETTINGS, Formula
from ..sky.model import Sky
from ..sky.shader_sky import motion_of, panorama_of, with_settings

_MOST_BYTES = 2**20


def names_a_shader(source: str | os.PathLike[str]) -> bool:
    if is_shader_name(source):
        return True
    path = user_path(os.fspath(source))
    return path.suffix.lower() == ".wgsl" and os.path.isfile(path)


def shader_sky(source: str | os.PathLike[str], options: ReadingOptions) -> Sky:
    """Return the sky of a source that `names_a_shader`, with the default settings."""
    adapter = getattr(options, "adapter", None)
    if is_shader_name(source):
        sky = built_in_shader_sky(str(source), adapter)
    else:
        path = user_path(os.fspath(source))
        sky = _sky_of(str(path), Formula(path, _code_in(path), adapter=adapter))
    for_pictures = ("face_order", "span", "horizon", "stereo", "rgbm")
    if options.layout not in (None, sky.layout):
        refuse_unused(sky.name, options, "a shader", "layout")
    refuse_unused(sky.name, options, "a shader", *for_pictures)
    return sky


def built_in_shader_sky(name: str, adapter: str | None = None) -> Sky:
    path = SHADER_SKIES[name]
    return _sky_of(name, Formula(path, _code_in(path), built_in=name, adapter=adapter))


def read_again(sky: Sky) -> Sky:
    """Return a shader sky with its file as it is now, and the same settings."""
    assert sky.formula
    return with_settings(sky, code=_code_in(sky.formula.path))


def as_set(sky: Sky, options: ReadingOptions) -> tuple[Sky, list[str]]:
    """Give a sky the shader settings in `options`. Return it, and a warning for each idle one."""
    given = {name: getattr(options, name) for name in SETTINGS}
    given = {name: value for name, value in given.items() if value is not None}
    if sky.formula is None:
        reasons = dict.fromkeys(given, "it is for a shader sky, such as atmosphere")
    else:
        unread = [name for name in given if SETTINGS[name] not in sky.formula.reads]
        reasons = {name: f"this shader does not read sky.{SETTINGS[name]}" for name in unread}
        sky = with_settings(sky, **given)
    idle = [
        f"{sky.name}: {spelled(name)} does nothing here; {why}" for name, why in reasons.items()
    ]
    return sky, idle


def _sky_of(name: str, formula: Formula) -> Sky:
    return Sky(
        name,
        panorama_of(formula),
        EQUIRECT.name,
        reason="a WGSL function, which gives any layout at any size",
        files=(formula.path,),
        file_format="wgsl",
        motion=motion_of(formula),
        stand_in_format="exr",
    )


def _code_in(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    if len(data) > _MOST_BYTES:
        raise SkyError(f"{path}: is over 1 MB, which is too large for a shader; check the path")
    is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))  # as Windows PowerShell's > writes
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    code = re.sub(r"\r\n?", "\n", text).replace("\0", "\ufffd")  # a null would end the code early
    bare = wgsl_text.without_comments(code)
    if not re.search(r"\bfn\s+sky_color\b", bare):
        raise SkyShaderError(
            f"{path}: has no sky in it; define fn sky_color(direction: vec3f) -> vec3f"
        )
    if binding := re.search(r"@\s*binding\b", bare):
        line = bare.count("\n", 0, binding.start()) + 1
        raise SkyShaderError(
            f"{path}:{line}: a sky has no bindings of its own; remove this one, as `sky` is "
            "declared already"
        )
    return code
