"""Collects what the files of a package declare, so that a new file needs no entry in a list."""

import pkgutil
from importlib import import_module
from typing import Any


def declared_in(package: str, name: str) -> list[Any]:
    """Return the items of every list called `name` in the package's modules, in A to Z order."""
    found = pkgutil.iter_modules(import_module(package).__path__)
    modules = (import_module(f"{package}.{each.name}") for each in found)
    return [item for module in modules for item in getattr(module, name, ())]
