"""The built-in skies, each downloaded when a lesson first asks for it."""

import io
import json
from functools import cache
from pathlib import Path

import numpy as np
from page import browser

from .pixels import Array


@cache
def folder_named(name: str) -> Path:
    files = json.loads(*browser.fetch([f"skies/{name}/index.json"]))
    contents = browser.fetch([f"skies/{name}/{file}" for file in files])
    folder = Path("/skies", name)
    folder.mkdir(parents=True, exist_ok=True)
    for file, content in zip(files, contents, strict=True):
        (folder / file).write_bytes(content)
    return folder


@cache
def small_sunset() -> Array:
    with np.load(io.BytesIO(*browser.fetch(["skies/sunset.npz"]))) as file:
        return np.asarray(file["light"], np.float32)
