"""Passing wgpu-py's calls on to the browser, whose names are in camel case."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import js
import numpy as np
import worker  # site/lesson/worker.js
from page.browser import javascript
from pyodide.ffi import JsException, JsProxy, run_sync

from .errors import GPUError, shader_error, validation_error

# Other methods turn their keywords into one descriptor. These take a list of arguments.
_PARAMETERS = {
    "draw": "vertex_count instance_count first_vertex first_instance",
    "draw_indexed": "index_count instance_count first_index base_vertex first_instance",
    "dispatch_workgroups": "workgroup_count_x workgroup_count_y workgroup_count_z",
    "set_bind_group": "index bind_group dynamic_offsets_data",
    "set_index_buffer": "buffer index_format offset size",
    "set_vertex_buffer": "slot buffer offset size",
    "set_viewport": "x y width height min_depth max_depth",
    "write_buffer": "buffer buffer_offset data data_offset size",
    "write_texture": "destination data data_layout size",
}
# The calls at which wgpu-py raises errors. Recorded commands are checked only by `finish`.
_CHECKED = ("create_", "write_", "get_bind_group_layout", "finish", "submit")


class GPUObject:
    """Any of WebGPU's objects."""

    def __init__(self, in_browser: Any, device: Any) -> None:
        self.in_browser, self._browser_device = in_browser, device
        self._kind = in_browser.constructor.name
        if self._kind == "GPUTexture":
            self.size = (self.width, self.height, self.depth_or_array_layers)

    def __repr__(self) -> str:
        return f"<{self._kind} {self.label!r}>"

    def __getattr__(self, name: str) -> Any:
        # Names that end in "async" return promises, which wgpu-py's own would not match.
        if name.endswith("async") or not hasattr(self.in_browser, _camel_case(name)):
            raise AttributeError(f"a {self._kind} has no {name!r}, at least in this page")
        member = getattr(self.in_browser, _camel_case(name))
        return partial(self._call, name) if callable(member) else member

    def map_for_reading(self) -> None:
        try:
            run_sync(self.in_browser.mapAsync(js.GPUMapMode.READ))
        except JsException:
            raise GPUError(
                "The GPU stopped before it had finished. A loop in a shader that never ends can "
                "cause that. Reload the page; your edits are kept."
            ) from None

    def _call(self, name: str, /, *arguments: Any, **keywords: Any) -> Any:
        listed = javascript(_converted(_as_list(name, arguments, keywords), name))
        is_checked = name.startswith(_CHECKED)
        if is_checked:
            self._browser_device.pushErrorScope("validation")
        try:
            result, ignored_keys = worker.callStrictly(self.in_browser, _camel_case(name), listed)
        except JsException as error:
            raise validation_error(name, error.message) from None
        finally:
            fault = is_checked and run_sync(self._browser_device.popErrorScope())
        if ignored_keys.length:
            raise TypeError(f"{name} does not know the key {_snake_case(ignored_keys[0])!r}")
        if fault and name == "create_shader_module":
            raise shader_error(result, keywords["code"])
        if fault:
            raise validation_error(name, fault.message)
        return GPUObject(result, self._browser_device) if isinstance(result, JsProxy) else result


def flags(known: Any, value: str | int) -> int:
    """Turn names such as "UNIFORM|COPY_DST" into their bits."""
    if not isinstance(value, str):
        return value
    names = {name.strip().upper() for name in value.split("|")}
    if unknown := names - set(known.object_keys()):
        raise ValueError(f"{min(unknown)!r} is not one of {', '.join(known.object_keys())}")
    return sum(getattr(known, name) for name in names)


def _as_list(name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> list[Any]:
    if name not in _PARAMETERS or not keywords:
        return [*arguments, keywords] if keywords else [*arguments]
    remaining = _PARAMETERS[name].split()[len(arguments) :]
    if unknown := keywords.keys() - set(remaining):
        raise TypeError(f"{name} got an unexpected keyword argument {min(unknown)!r}")
    listed = [*arguments, *map(keywords.get, remaining)]
    while listed[-1] is None:
        listed.pop()
    return listed


def _converted(value: Any, method: str, key: str = "") -> Any:
    """An argument as the browser wants it. `key` is its name in a descriptor."""
    if isinstance(value, GPUObject):
        is_bare_buffer = key == "resource" and value._kind == "GPUBuffer"
        return {"buffer": value.in_browser} if is_bare_buffer else value.in_browser
    if key == "usage":
        return flags(js.GPUBufferUsage if method == "create_buffer" else js.GPUTextureUsage, value)
    if key in ("visibility", "write_mask"):
        return flags(js.GPUShaderStage if key == "visibility" else js.GPUColorWrite, value)
    if isinstance(value, Mapping) and key != "constants":
        given = {name: each for name, each in value.items() if each is not None}
        return {_camel_case(name): _converted(each, method, name) for name, each in given.items()}
    if isinstance(value, list | tuple):
        return [_converted(each, method) for each in value]
    if isinstance(value, np.ndarray | memoryview) and method.startswith("write_") and not key:
        if not np.asarray(value).flags.c_contiguous:
            raise ValueError("the data is not contiguous in memory; use np.ascontiguousarray")
        return value.tobytes()
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _camel_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])_([a-z])", lambda match: match[1].upper(), name)


def _snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda match: f"_{match[0].lower()}", name)
