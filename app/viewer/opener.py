"""Opening skies and models while the window keeps running, and skipping the bad ones."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import wgpu

from ..bake.sky_textures import sky_textures
from ..base.errors import SkyError
from ..base.file_names import showable
from ..base.other_process import in_other_process
from ..options.picture import MODELS
from ..options.reading import ReadingOptions
from ..reading.listing import is_folder_of_faces, skies_in
from ..reading.load import read_sky
from ..reading.shader_files import names_a_shader, read_again
from ..scene.mesh_files import SUFFIXES as MESH_SUFFIXES
from ..scene.mesh_files import get_mesh
from ..sky.dimness import dimness_warning
from ..sky.model import Sky
from ..sky.sampling import check_formula
from ..sky.sun import Sun, find_sun
from .jobs import Job, Steps, in_thread, signed
from .notices import Notices
from .playlist import Playlist, neighbours
from .preview import preview_of
from .session import Session

_SLICE_S = 0.05
_COMPILING = "Compiling the sky"


@dataclass(frozen=True)
class Refusal:
    """A file that could not be opened. It may open with other reading options."""

    source: str
    reading: ReadingOptions
    reason: str

    @property
    def is_shader(self) -> bool:
        return names_a_shader(self.source)


class Opener:
    def __init__(
        self, device: wgpu.GPUDevice, session: Session, playlist: Playlist, notices: Notices
    ) -> None:
        self._device, self._session, self._notices = device, session, notices
        self._playlist = playlist
        self._wanted = playlist.current
        self._jobs: dict[str, Job] = {}  # a new sky or model replaces one that is on its way
        self.refusal: Refusal | None = None
        # The reading options apply to every sky that was named at the start, but not to others.
        reading = session.options.over(ReadingOptions())
        named = playlist.files if playlist.is_given else [playlist.current]
        self._readings = dict.fromkeys(named, reading)
        self._usual_reading = reading.without(set(reading.given) - {"max_pixels"})
        if session.scene.model not in MODELS:
            playlist.add_model(session.scene.model)
        self._check_dimness()

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    @property
    def sign(self) -> str:
        return next((job.sign for job in self._jobs.values() if job.sign), "")

    @property
    def reading(self) -> ReadingOptions:
        """The options that `reread` changes: a refused file's, or else those of the sky on show."""
        if self.refusal:
            return self.refusal.reading
        return self._session.reading

    @property
    def shader_path(self) -> Path | None:
        """The file to watch: a shader that was refused, or else the one on show."""
        if self.refusal and self.refusal.is_shader:
            return Path(self.refusal.source)
        formula = self._session.sky.formula
        return formula.path if formula else None

    def work(self) -> None:
        for name, job in list(self._jobs.items()):
            try:
                job.work(_SLICE_S / len(self._jobs))
            finally:
                if job.is_done:
                    del self._jobs[name]

    def open(self, paths: Sequence[str]) -> None:
        """Open what was dropped on the window or chosen: skies, folders of skies, and meshes."""
        meshes = [path for path in paths if Path(path).suffix.lower() in MESH_SUFFIXES]
        if meshes:
            self.choose_model(meshes[0])
        if skies := [Path(path).absolute() for path in paths if path not in meshes]:
            self._jobs["sky"] = Job(self._open_skies(skies))

    def choose_sky(self, source: str) -> None:
        self._jobs["sky"] = Job(self._show_first_of([source]))

    def browse(self, step: int) -> None:
        start = self._wanted if "sky" in self._jobs else self._playlist.current
        others = self._playlist.after(start, step)
        self._wanted = others[0]
        self._jobs["sky"] = Job(self._show_first_of(others))

    def reread(self, **changes: object) -> None:
        """Open the refused file, or else the sky on show, again with these reading options."""
        source = self.refusal.source if self.refusal else self._playlist.current
        self._jobs["sky"] = Job(self._reread(source, self.reading.changed(**changes)))

    def reload_shader(self) -> None:
        """Read the file at `shader_path` again. After a mistake, the last good sky stays."""
        if self.refusal and self.refusal.is_shader:
            self.reread()
        else:
            self._jobs["shader"] = Job(self._reload_shader())

    def choose_model(self, model: str) -> None:
        self._jobs["model"] = Job(self._show_model(model))

    def level(self, pose_deg: tuple[float, float]) -> None:
        self._jobs["sky"] = Job(self._level(pose_deg))

    def seek_sun(self, sky: Sky, then: Callable[[Sun | None], None]) -> None:
        if "sun" not in self._jobs:  # a held key would otherwise start many threads
            self._jobs["sun"] = Job(self._seek_sun(sky, self._session.sky, then))

    def _reload_shader(self) -> Steps:
        yield _COMPILING
        if not self._session.sky.formula:  # another sky was opened meanwhile
            return
        try:
            sky = read_again(self._session.sky)
            assert sky.formula
            check_formula(self._device, sky.formula)
        except SkyError as error:
            self._notices.say_shader_error(str(error))
            return
        self._notices.shader_error = ""
        self._session.rewrite_sky(sky)

    def _reread(self, source: str, reading: ReadingOptions) -> Steps:
        if source == self._playlist.current or source in self._playlist.skies:
            yield from self._show_first_of([source], reading)
        else:
            yield from self._open_skies([Path(source)], reading)
        self._readings[source] = reading

    def _open_skies(self, paths: list[Path], chosen: ReadingOptions | None = None) -> Steps:
        files = yield from in_thread(lambda: [str(sky) for path in paths for sky in _skies(path)])
        sky, reading = yield from self._first_of(files, chosen)
        is_alone = files == [str(paths[0])]
        self._playlist.files = (
            (yield from in_thread(partial(neighbours, sky))) if is_alone else files
        )
        if self._session.is_untouched:
            self._session.change(scene="panorama")
        self._show(sky, reading)

    def _show_first_of(self, sources: list[str], chosen: ReadingOptions | None = None) -> Steps:
        sky, reading = yield from self._first_of(sources, chosen)
        self._show(sky, reading)

    def _show(self, sky: Sky, reading: ReadingOptions) -> None:
        self._session.change_sky(sky, reading)
        self._notices.shader_error = ""
        self._playlist.current = self._wanted
        self.forget_refusal()
        self._check_dimness()

    def forget_refusal(self) -> None:
        if self.refusal:
            self._notices.withdraw(self.refusal.reason)
        self.refusal = None

    def _check_dimness(self) -> None:
        if self._session.sky.hdr and not self._session.sky.formula:
            self._jobs["dimness"] = Job(self._say_if_dim())

    def _say_if_dim(self) -> Steps:
        scene = self._session.scene
        warning = yield from in_thread(
            partial(dimness_warning, scene.sky, scene.exposure, scene.tonemap)
        )
        if warning and self._session.scene.sky is scene.sky:
            self._notices.say(f"{showable(Path(scene.sky.name).name)}: {warning}")

    def _first_of(
        self, sources: list[str], chosen: ReadingOptions | None
    ) -> Generator[str | None, None, tuple[Sky, ReadingOptions]]:
        """Load the first source that can be read, and return its sky and its reading options."""
        for source in sources:
            self._wanted, sign = source, _opening(source)
            reading = chosen or self._readings.get(source, self._usual_reading)
            try:
                yield sign
                sky = yield from in_thread(partial(read_sky, source, reading))
                if sky.formula:
                    yield _COMPILING
                    check_formula(self._device, sky.formula)
                elif not (sky.moves or preview_of(sky)):
                    # Damage in a file that is read in strips shows only now, as it is decoded.
                    yield from sky_textures(self._device, sky).make_cube()
                return sky, reading
            except SkyError as error:
                if source == sources[-1]:
                    self.forget_refusal()
                    self.refusal = Refusal(source, reading, str(error))
                    raise
                self._notices.say(f"Skipped {error}")
        raise AssertionError("there is always a source")

    def _show_model(self, model: str) -> Steps:
        if model not in MODELS:
            yield _opening(model)
            yield from in_thread(partial(get_mesh, model, in_other_process))
            self._playlist.add_model(model)
        self._session.change(model=model)

    def _level(self, pose_deg: tuple[float, float]) -> Steps:
        sky = self._session.sky.posed(pose_deg)
        if not (sky.moves or sky.formula):
            yield from signed("Levelling", sky_textures(self._device, sky).make_cube())
        self._session.level(sky)

    def _seek_sun(self, sky: Sky, asked_of: Sky, then: Callable[[Sun | None], None]) -> Steps:
        yield "Finding the sun"
        if sky.formula:  # searching its cube map spares sampling it all again
            textures = sky_textures(self._device, sky)
            yield from textures.make_cube()
            textures.read_light()
            sun = yield from in_thread(textures.find_sun)
        else:
            sun = yield from in_thread(partial(find_sun, sky))
        if self._session.sky is asked_of:  # another may have been opened meanwhile
            then(sun)


def _skies(path: Path) -> list[Path]:
    if not path.is_dir() or is_folder_of_faces(path):
        return [path]
    return skies_in(path) or [path]  # reading an empty folder says what is wrong with it


def _opening(source: str) -> str:
    return f"Opening {showable(Path(source).name)}"
