"""`convert`: choosing the frames of a sky to write, and handing each to its target's writer."""

import os
from collections.abc import Callable, Iterator
from importlib import import_module
from math import inf
from pathlib import Path

from ..base.errors import SkyError, warn
from ..base.file_names import user_path
from ..base.progress import progress
from ..base.spelling import spelled
from ..formats.video import VIDEO_SUFFIXES
from ..layouts.perspective import Views
from ..options.commands import ConvertOptions
from ..reading.load import SkySource
from ..reading.prefetch import Prefetch
from ..sky.model import Sky
from . import targets
from .conflicts import check_options
from .excerpt import frames_for_pictures
from .repair.reshaper import RepairingReshaper
from .reshape import KeptResamplers
from .targets import Target
from .writers.result import Result
from .writers.writer import Writer


def convert_sky(
    source: SkySource, destination: str | os.PathLike[str], options: ConvertOptions
) -> Result:
    converter = Converter(options)
    with Prefetch(source, options, options.is_nearest) as sky:
        return converter.write_at(sky, destination)


class Converter:
    """Converts one sky or many, with the same options and the same textures on the GPU."""

    def __init__(
        self, options: ConvertOptions, protect_inputs: Callable[..., None] = lambda *paths: None
    ) -> None:
        """`protect_inputs` is given the files that are about to be written, and may refuse them."""
        check_options(options)
        self._options, self._protect_inputs = options, protect_inputs
        self._reshaper = RepairingReshaper(options.adapter, KeptResamplers(most=1))
        self._writers: dict[str, Writer[Result]] = {}
        self._views: Views | None = None  # made for the first sky, and used for all
        self._names: set[str] = set()

    def write_at(self, sky: Sky, destination: str | os.PathLike[str]) -> Result:
        """Convert a single sky, to the file or the folder that was named for it."""
        path, options = user_path(destination), self._options
        if path.suffix.lower() in VIDEO_SUFFIXES and not path.is_dir():
            return self._export(sky, targets.for_video(sky, path, options))
        is_folder = targets.names_a_folder(destination, options)
        for name in ("views", "every", "duration"):
            if name in options.given and not is_folder:
                raise SkyError(
                    f"{path}: {spelled(name)} makes many pictures; give a folder for them"
                )
        if is_folder and (self._makes_many(sky) or options.format_suffix in VIDEO_SUFFIXES):
            return self.write_in(sky, path, targets.name_of(sky))
        return self._export(self._one_frame(sky), targets.at(sky, destination, options))

    def write_in(self, sky: Sky, folder: Path, name: str) -> Result:
        """Convert a sky into a folder that others may share. Its results are called `name`."""
        options = self._options
        if options.format_suffix in VIDEO_SUFFIXES:
            path = folder / (name + options.format_suffix)
            return self._export(sky, targets.for_video(sky, path, options))
        if not self._makes_many(sky):
            self._claim(name)
            return self._export(self._one_frame(sky), targets.inside(sky, folder, name, options))

        summary, count, has_met_alpha = f"{folder}: pictures", 0, False
        for frame, frame_name in self._frames(sky, name):
            count += 1
            self._claim(frame_name)
            if options.views:
                self._views = self._views or targets.views_of(sky, options)
                target = targets.for_views(frame, self._views, folder, frame_name, options)
                summary = self._export(frame, target).summary
            else:
                # Losses are reported for the first frame, and again if a later one brings alpha.
                is_first_alpha = not has_met_alpha and bool(frame.with_alpha().pixels.alpha)
                has_met_alpha |= is_first_alpha
                target = targets.inside(frame, folder, frame_name, options)
                self._export(frame, target, tells_losses=count == 1 or is_first_alpha)
        return Result(f"{summary} of {count} frames" if count > 1 else summary)

    def _export(self, sky: Sky, target: Target, tells_losses: bool = True) -> Result:
        if target.writer not in self._writers:
            # Imported only now, as a texture's writer needs wgpu, and a video's needs PyAV.
            kind = import_module(f".writers.{target.writer}", __package__).WRITER
            self._writers[target.writer] = kind(self._options, self._reshaper, self._protect_inputs)
        return self._writers[target.writer].export(sky, target, tells_losses)

    def _claim(self, name: str) -> None:
        """Refuse a name that is taken. A photo may have the name that a video's frame is given."""
        if name.casefold() in self._names:
            raise SkyError(f"another result is called {name} already; rename this input")
        self._names.add(name.casefold())

    def _makes_many(self, sky: Sky) -> bool:
        """Tell whether this sky becomes views, or a result for each of several frames."""
        options = self._options
        wants_every_frame = options.time is None and not options.engine and sky.duration_s < inf
        wants_frames = options.every or options.duration or wants_every_frame
        return bool(options.views or (sky.moves and wants_frames))

    def _one_frame(self, sky: Sky) -> Sky:
        options = self._options
        if sky.moves and options.time is None:
            warn(f"{sky.name}: only its first frame is converted; {spelled('time')} picks another")
        for name in ("time", "every", "duration"):
            if name in options.given and not sky.moves:
                warn(f"{sky.name}: {spelled(name)} does nothing here; it is for a video")
        return sky.at(options.time or 0)

    def _frames(self, sky: Sky, name: str) -> Iterator[tuple[Sky, str]]:
        """Yield each frame that is wanted, with the name for its results."""
        if not sky.moves:
            yield self._one_frame(sky), name
            return
        numbers, frames = frames_for_pictures(sky, self._options)
        with progress(len(numbers), "converting") as advance:
            for number, frame in zip(numbers, frames, strict=True):
                yield frame, f"{name}_{number:06d}"
                advance()
