"""Choosing among the forms in which an engine takes a sky."""

from collections.abc import Sequence
from dataclasses import replace

from ..base.errors import SkyError
from ..base.spelling import listed, spelled
from ..engines.engine import Form
from ..engines.table import ENGINES
from ..formats.compression import COMPRESSIONS
from ..options.commands import ConvertOptions


def allowed_forms(options: ConvertOptions, file_suffix: str = "") -> list[Form]:
    """Return the engine's forms that match the options.

    `file_suffix` is the suffix of the output path, if that is a file and not a folder.
    """
    engine = spelled("engine", options.engine)
    every_form = ENGINES[str(options.engine)].forms
    forms = [form for form in every_form if form.compress == options.compress]
    if options.output_order:
        raise SkyError(f"{engine} sets the order of the faces; leave out {spelled('output_order')}")
    if options.compress and not forms:
        able = [each.name for each in ENGINES.values() if each.compresses(options.compress)]
        kind = COMPRESSIONS[options.compress]
        raise SkyError(
            f"{engine} takes no sky in {kind.sdr.name} or {kind.hdr.name}; "
            f"leave out {spelled('compress')}, which is for {listed(able, 'and')}"
        )
    if options.prefilter and not any(form.prefilters for form in forms):
        others = listed([each.name for each in ENGINES.values() if each.prefilters], "and")
        raise SkyError(
            f"{engine} takes no prefiltered sky; leave out {spelled('prefilter')}, "
            f"which is for {others}"
        )
    suffix = file_suffix or options.format_suffix
    fitting = [
        replace(form, suffixes=(suffix,)) if suffix else form
        for form in forms
        if options.to in (None, form.layout.name)
        and (not suffix or suffix in form.suffixes)
        and not (file_suffix and form.layout.is_folder)
    ]
    if not fitting:
        if options.compress:
            engine += f" with {spelled('compress', options.compress)}"
        raise SkyError(
            f"{engine} loads {_described(forms)}; give a folder, "
            f"with no {spelled('to')} or {spelled('format')}, and one will be chosen"
        )
    # Prefer forms that can use the prefilter and size options. If none can, `check_target` reports
    # the option later, just as it does without an engine.
    wanted = [
        form
        for form in fitting
        if (form.prefilters or not options.prefilter)
        and not (options.face_size if form.layout.size_option == "width" else options.width)
    ]
    return wanted or fitting


def best_form(forms: Sequence[Form], is_hdr: bool, own_suffix: str) -> tuple[Form, str]:
    """Choose a form and a suffix. For an HDR sky, prefer the first that can hold HDR.

    Otherwise use the first form, with the sky's own suffix if that form allows it.
    Raise SkyError if the engine would not load this sky's compressed blocks from such a file.
    """
    if is_hdr:
        for form in forms:
            for suffix in filter(form.holds_hdr, form.suffixes):
                return form, suffix
    usual = forms[0]
    if usual.compress and (is_hdr or usual.float_only):
        kind = COMPRESSIONS[usual.compress]
        raise SkyError(
            f"this engine does not load {(kind.hdr if is_hdr else kind.sdr).name} "
            f"from a {usual.suffixes[0]} file; give a folder and {spelled('compress', 'bc')}, "
            f"with no {spelled('format')}, and a file that it loads will be chosen"
        )
    return usual, own_suffix if own_suffix in usual.suffixes else usual.suffixes[0]


def _described(forms: Sequence[Form]) -> str:
    kinds = {"faces": "a folder of faces", "texture": "one cube map", "image": "a panorama"}
    suffixes: dict[str, list[str]] = {}
    for form in forms:
        suffixes.setdefault(kinds[form.layout.stored_as], []).extend(form.suffixes)
    return " or ".join(f"{kind} ({' '.join(each)})" for kind, each in suffixes.items())
