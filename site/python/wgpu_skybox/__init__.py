"""Stands in for the project's package. Only `wgpu_skybox.course` runs in a page."""

from typing import Any, NoReturn


class NeedsInstalling(Exception):
    """The page keeps the cell's saved picture, and shows this message."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name} is part of the installed program, which does not run in a page. "
            "To change this cell's picture, download the notebook."
        )


class _UnreadSky:
    def __getattr__(self, name: str) -> NoReturn:
        raise NeedsInstalling("load_sky")


def load_sky(*_: Any, **__: Any) -> _UnreadSky:
    """Put off the error until the sky is used, so that the rest of the cell can define things."""
    return _UnreadSky()


def __getattr__(name: str) -> Any:
    if name not in ("SkyboxPass", "convert", "info", "render", "show", "to_array"):
        raise AttributeError(f"module 'wgpu_skybox' has no attribute {name!r} in a page")

    def unavailable(*_: Any, **__: Any) -> NoReturn:
        raise NeedsInstalling(name)

    return unavailable
