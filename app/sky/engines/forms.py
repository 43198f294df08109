"""The forms in which each engine takes a sky, the usual one first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ...base.errors import SkyError
from ...base.spelling import spelled
from ...directions import FACE_NAMES
from ...options.commands import ConvertOptions
from ..layouts import AS_NAMED, MINECRAFT, MINECRAFT_NAMES, QUAKE, QUAKE_NAMES, Convention, in_order
from . import code


@dataclass(frozen=True)
class Form:
    layout: str  # "faces", "equirect" or "texture"
    suffixes: tuple[str, ...]
    code: Callable[[code.Written], str]
    order: Convention = AS_NAMED  # of a cube's faces
    turn_deg: float = 0  # of a panorama, to the right
    stems: tuple[str, ...] = FACE_NAMES  # of the faces' files; {} is the sky's name
    float_texels: bool = False  # in a texture. An image's suffix tells
    prefilters: bool = False
    power_of_two: bool = False  # whether faces of another size will not do

    def holds_hdr(self, suffix: str) -> bool:
        return self.float_texels or suffix in _HDR


_IMAGES = (".png", ".jpg", ".jpeg", ".webp")
_WEB = (*_IMAGES, ".avif")
_HDR = (".exr", ".hdr")

# three.js negates x to look up a cube, where we negate z.
_HALF_TURNED = in_order("half turned", "nx px py ny nz pz", py=2, ny=2)
_QUAKE = Form(
    "faces",
    (".tga",),
    code.quake,
    QUAKE,
    stems=tuple("{}_" + name for name in QUAKE_NAMES),
    power_of_two=True,
)
FORMS = {
    "three": (
        Form("faces", (*_WEB, ".hdr"), code.three_faces, _HALF_TURNED),
        Form("equirect", (*_WEB, *_HDR), code.three_panorama, turn_deg=-90),
        Form("texture", (".dds",), code.three_dds, _HALF_TURNED),
    ),
    "babylon": (
        Form("faces", _WEB, code.babylon_faces),
        Form(
            "texture",
            (".dds",),
            code.babylon_dds,
            float_texels=True,
            prefilters=True,
            power_of_two=True,
        ),
        Form("equirect", (*_WEB, *_HDR), code.babylon_panorama),
    ),
    "godot": (Form("equirect", (*_IMAGES, *_HDR), code.godot, turn_deg=180),),
    "bevy": (Form("texture", (".ktx2",), code.bevy, float_texels=True, prefilters=True),),
    # Every port reads TGA, so another format must be asked for.
    "quake": (_QUAKE, replace(_QUAKE, suffixes=(".png", ".jpg"))),
    "minecraft": (Form("faces", (".png",), code.minecraft, MINECRAFT, stems=MINECRAFT_NAMES),),
}


def allowed_forms(options: ConvertOptions, file_suffix: str = "") -> list[Form]:
    """Those that suit what was asked for. `file_suffix` is OUT's, if OUT is one file."""
    engine = spelled("engine", options.engine)
    forms = FORMS[str(options.engine)]
    if options.output_order:
        raise SkyError(f"{engine} sets the order of the faces; leave out {spelled('output_order')}")
    if options.prefilter and not any(form.prefilters for form in forms):
        raise SkyError(
            f"{engine} takes no prefiltered sky; leave out {spelled('prefilter')}, "
            "which is for babylon and bevy"
        )
    suffix = file_suffix or options.format_suffix
    fitting = [
        replace(form, suffixes=(suffix,)) if suffix else form
        for form in forms
        if options.to in (None, form.layout)
        and (not suffix or suffix in form.suffixes)
        and not (file_suffix and form.layout == "faces")
    ]
    if not fitting:
        raise SkyError(
            f"{engine} loads {_described(forms)}; give a folder, "
            f"with no {spelled('to')} or {spelled('format')}, and one will be chosen"
        )
    # An option that suits none of them is refused later, as it is without an engine.
    wanted = [
        form
        for form in fitting
        if (form.prefilters or not options.prefilter)
        and not (options.face_size if form.layout == "equirect" else options.width)
    ]
    return wanted or fitting


def best_form(forms: Sequence[Form], is_hdr: bool, own_suffix: str) -> tuple[Form, str]:
    """And its suffix: one that keeps an HDR sky's range, or else the sky's own."""
    if is_hdr:
        for form in forms:
            for suffix in filter(form.holds_hdr, form.suffixes):
                return form, suffix
    usual = forms[0]
    return usual, own_suffix if own_suffix in usual.suffixes else usual.suffixes[0]


def _described(forms: Sequence[Form]) -> str:
    kinds = {"faces": "a folder of faces", "equirect": "a panorama", "texture": "one cube map"}
    suffixes: dict[str, list[str]] = {}
    for form in forms:
        suffixes.setdefault(kinds[form.layout], []).extend(form.suffixes)
    return " or ".join(f"{kind} ({' '.join(each)})" for kind, each in suffixes.items())
