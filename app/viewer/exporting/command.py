"""The `convert` command that writes the sky as the window shows it."""

from dataclasses import dataclass
from pathlib import Path

from ...base.errors import SkyError
from ...base.file_names import user_path
from ...base.output import next_free_path
from ...base.shells import shell_line
from ...base.version import program_name
from ...export import targets
from ...export.conflicts import check_target
from ...formats.video import VIDEO_SUFFIXES
from ...layouts.table import LAYOUTS
from ...options.commands import ConvertOptions
from ...options.repairs import NO_REPAIRS, Repairs
from ..playlist import sky_argument
from ..session import Session

_FROM_THE_VIEW = ("sky_rotation", "exposure", "tonemap", "filter", "adapter")


@dataclass(frozen=True)
class Wishes:
    """What the dialog asks. The rest comes from the view."""

    to: str | None = "equirect"
    engine: str | None = None  # in place of `to`
    size: int | None = None  # the width of a panorama, or of each face
    repair: Repairs = NO_REPAIRS
    out: str = ""


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]  # after `convert`
    out: Path
    size_option: str  # "width" or "face_size", as the layout has it

    @property
    def line(self) -> str:
        return f"{program_name()} convert {shell_line(self.words)}"


def command_for(session: Session, wishes: Wishes) -> Command:
    """Raise SkyError for what `convert` would refuse at a glance."""
    sky = session.scene.sky
    if (source := sky_argument(sky)) is None:
        raise SkyError("this sky came from a program, and has no file; save it with convert()")
    if not wishes.out.strip():
        raise SkyError("give a name for the result")
    # An absolute path cannot be taken for a flag, and the command then works from any folder.
    out = user_path(wishes.out).absolute()
    is_video = out.suffix.lower() in VIDEO_SUFFIXES
    options = _options(session, wishes, is_video)
    target = targets.for_video(sky, out, options) if is_video else targets.at(sky, out, options)
    size_option = target.layout.size_option
    options = options.changed(**{size_option: wishes.size})
    check_target(options, target)
    return Command((source, str(out), *options.as_flags()), out, size_option)


def suggested_out(session: Session, wishes: Wishes) -> str:
    """Return an unused name beside the sky's file, or in the current folder for a built-in sky."""
    sky = session.scene.sky
    source = Path(sky_argument(sky) or "sky")  # a built-in sky's name has no folder
    stem = targets.name_of(sky) if source.is_absolute() else source.name
    name = f"{stem}_{wishes.engine or wishes.to}"
    if wishes.to and not LAYOUTS[wishes.to].is_folder:
        name += targets.picture_suffix(sky, ConvertOptions())
    return str(next_free_path(source.absolute().with_name(name)))


def _options(session: Session, wishes: Wishes, is_video: bool) -> ConvertOptions:
    view, sky = session.options, session.scene.sky
    options = session.reading.over(ConvertOptions()).changed(
        to=wishes.to,
        engine=wishes.engine,
        repair=None if wishes.repair == NO_REPAIRS else wishes.repair,
        **{name: getattr(view, name) for name in _FROM_THE_VIEW if name in view.given},
    )
    time_s = session.clock.looped_time_s
    if session.scene.scene == "day" and (formula := sky.at(time_s).formula):
        options = options.changed(sun=formula.sun)
    if session.sky.moves and not is_video:
        options = options.changed(time=time_s)
    return options
