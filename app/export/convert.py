"""`convert`: choosing what a sky becomes, which is a still, flat views, a video or its frames."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import SkyError, warn
from ..base.file_names import user_path
from ..base.progress import progress
from ..base.spelling import spelled
from ..formats.video import VIDEO_SUFFIXES
from ..options.commands import ConvertOptions
from ..reading.load import SkySource
from ..reading.prefetch import Prefetch
from ..sky.model import Sky
from ..sky.video import frames_of, sky_at, warn_if_past_the_end
from .plan import Target, name_of, names_a_folder, target_at, target_in
from .reshape import Reshaper
from .run import Conversion
from .views import ViewWriter, check_view_options


@dataclass(frozen=True)
class Result:
    summary: str  # where it is, and what it is
    loading_code: str | None = None  # for an engine
    kind: object = None  # results of one kind have the same code, but for their names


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
        check_view_options(options)
        self._options, self._protect_inputs = options, protect_inputs
        self._reshaper = Reshaper(options.adapter)
        self._views: ViewWriter | None = None
        self._names: set[str] = set()

    def write_at(self, sky: Sky, destination: str | os.PathLike[str]) -> Result:
        """Convert a single sky, to the file or the folder that was named for it."""
        path, options = user_path(destination), self._options
        if path.suffix.lower() in VIDEO_SUFFIXES and not path.is_dir():
            return self._video(sky, path)
        is_folder = names_a_folder(destination, options)
        if not is_folder and (options.views or options.every):
            option = spelled("views" if options.views else "every")
            raise SkyError(f"{path}: {option} makes many pictures; give a folder for them")
        if is_folder and (options.views or self._takes_many_frames(sky) or self._wants_video):
            return self.write_in(sky, path, name_of(sky))
        return self._still(self._one_frame(sky), target_at(sky, destination, options))

    def write_in(self, sky: Sky, folder: Path, name: str) -> Result:
        """Convert a sky into a folder that others may share. Its results are called `name`."""
        options = self._options
        if self._wants_video:
            return self._video(sky, folder / (name + options.format_suffix))
        if not (options.views or self._takes_many_frames(sky)):
            self._claim(name)
            return self._still(self._one_frame(sky), target_in(sky, folder, name, options))

        count, has_met_alpha = 0, False
        for frame, frame_name in self._frames(sky, name):
            count += 1
            self._claim(frame_name)
            if options.views:
                self._views = self._views or ViewWriter(sky, folder, options, self._reshaper)
                self._views.write(frame, frame_name, self._protect_inputs)
            else:
                # What is lost is told once, but alpha may first show in a later frame.
                is_first_alpha = not has_met_alpha and bool(frame.with_alpha().pixels.alpha)
                has_met_alpha |= is_first_alpha
                target = target_in(frame, folder, frame_name, options)
                self._still(frame, target, tells_losses=count == 1 or is_first_alpha)
        what = self._views.summary if self._views else "pictures"
        return Result(f"{folder}: {what}" + f" of {count} frames" * (count > 1))

    def _claim(self, name: str) -> None:
        """A photo may be called as a video's frame is, and their results must not be one file."""
        if name.casefold() in self._names:
            raise SkyError(f"another result is called {name} already; rename this input")
        self._names.add(name.casefold())

    @property
    def _wants_video(self) -> bool:
        return self._options.format_suffix in VIDEO_SUFFIXES

    def _takes_many_frames(self, sky: Sky) -> bool:
        options = self._options
        return bool(sky.video and (options.every or (options.time is None and not options.engine)))

    def _one_frame(self, sky: Sky) -> Sky:
        options = self._options
        if sky.video and options.time is None:
            warn(f"{sky.name}: only its first frame is converted; {spelled('time')} picks another")
        for name in () if sky.video else {"time", "every"} & {*options.given}:
            warn(f"{sky.name}: {spelled(name)} does nothing here; it is for a video")
        return sky_at(sky, options.time or 0)

    def _frames(self, sky: Sky, name: str) -> Iterator[tuple[Sky, str]]:
        """Yield each frame that is wanted, with the name for its results."""
        if not sky.video:
            yield self._one_frame(sky), name
            return
        warn_if_past_the_end(sky, self._options.time or 0)
        numbers = sky.video.clip.numbers(self._options.time, self._options.every)
        with progress(len(numbers), "converting") as advance:
            for number, frame in zip(numbers, frames_of(sky, numbers), strict=True):
                yield frame, f"{name}_{number:06d}"
                advance()

    def _still(self, sky: Sky, target: Target, tells_losses: bool = True) -> Result:
        conversion = Conversion(sky, target, self._options, self._reshaper, tells_losses)
        self._protect_inputs(target.path, *target.files)
        conversion.run()
        kind = (target.layout, target.suffix, conversion.sunlight)
        return Result(conversion.summary, conversion.loading_code, kind)

    def _video(self, sky: Sky, path: Path) -> Result:
        if not sky.video:
            raise SkyError(
                f"{path}: is a video, and {sky.name} is a still; to film a turn in it, use "
                f"{spelled('record')} without convert"
            )
        from .video import convert_video

        self._protect_inputs(path)
        return Result(convert_video(sky, sky.video, path, self._options, self._reshaper))
