"""Choosing an adapter, and keeping one device for each."""

import logging
import os
import threading
from functools import cache

import wgpu

from ..base.errors import SetupError, SkyError, warn
from ..base.spelling import is_on_command_line, spelled
from .quick_start import load_wgpu_quickly

_NO_ADAPTER = (
    "no graphics adapter was found; install your GPU's driver, or a software one "
    "(on Debian and Ubuntu: sudo apt install mesa-vulkan-drivers)"
)
_LISTING = threading.Lock()
_KINDS_BEST_FIRST = ("DiscreteGPU", "IntegratedGPU", "Unknown", "VirtualGPU", "CPU")


def get_device(adapter: str | None = None) -> wgpu.GPUDevice:
    """Return a device on the best working adapter whose description contains `adapter`.

    The match ignores case.
    """
    return _best_device(_wanted(adapter))


def adapters_best_first(name: str | None = None) -> list[wgpu.GPUAdapter]:
    """Return the adapter that `get_device` uses, then the lower-ranked ones that match `name`."""
    adapters = _matching(_wanted(name))
    return adapters[adapters.index(get_device(name).adapter) :]


@cache
def device_on(adapter: wgpu.GPUAdapter) -> wgpu.GPUDevice | None:
    """Return the adapter's device, or None if it cannot make one, as with a broken driver."""
    log, held = logging.getLogger("wgpu"), list[logging.LogRecord]()

    def hold(record: logging.LogRecord) -> bool:
        held.append(record)
        return False

    log.addFilter(hold)  # a failure logs dozens of lines, which are of no use to a user
    try:
        device = adapter.request_device_sync(label="wgpu-skybox")
    except (RuntimeError, wgpu.GPUError):
        return None
    finally:
        log.removeFilter(hold)
    for record in held:
        log.handle(record)
    return device


def all_adapters() -> list[wgpu.GPUAdapter]:
    with _LISTING:
        return _adapters()


def forget_devices() -> None:
    """Clear the cached devices and adapters, which are all invalid after a GPU reset."""
    for cached in (_best_device, device_on, _adapters):
        cached.cache_clear()


def is_opengl(device: wgpu.GPUDevice) -> bool:
    return bool(device.adapter.info["backend_type"] == "OpenGL")


def _wanted(name: str | None) -> str:
    return (name or os.environ.get("WGPUPY_WGPU_ADAPTER_NAME", "")).lower()


@cache
def _best_device(wanted: str) -> wgpu.GPUDevice:
    """Return the best device that starts, trying only the adapters that match `wanted`."""
    matching, failed = _matching(wanted), list[str]()
    for adapter in matching:
        if device := device_on(adapter):
            if failed:
                warn(f"{' and '.join(failed)} could not be started, so {adapter.summary} is used")
            return device
        failed.append(adapter.summary)
    others = "; ".join(each.summary for each in all_adapters() if each not in matching)
    choice = f", or give {spelled('adapter')} part of one of these: {others}" if others else ""
    raise SetupError(f"{' and '.join(failed)} could not be started; update the driver{choice}")


def _matching(wanted: str) -> list[wgpu.GPUAdapter]:
    adapters = all_adapters()
    if not adapters:
        raise SetupError(_NO_ADAPTER)
    matching = [adapter for adapter in adapters if wanted in adapter.summary.lower()]
    if not matching:
        present = "; ".join(adapter.summary for adapter in adapters)
        raise SkyError(f"no adapter matches {wanted!r}; give part of one of these: {present}")
    return sorted(matching, key=_rank)


def _rank(adapter: wgpu.GPUAdapter) -> tuple[bool, bool, int]:
    """Return a sort key: hardware before software, then OpenGL last, then by kind of GPU."""
    kind = adapter.info["adapter_type"]
    strength = _KINDS_BEST_FIRST.index(kind if kind in _KINDS_BEST_FIRST else "Unknown")
    return kind == "CPU", adapter.info["backend_type"] == "OpenGL", strength


@cache
def _adapters() -> list[wgpu.GPUAdapter]:
    if not os.environ.get("XDG_RUNTIME_DIR"):
        # Mesa's device-selection layer would look for Wayland and print an error.
        os.environ.setdefault("NODEVICE_SELECT", "1")
    if is_on_command_line():  # it replaces `cffi.FFI` for a moment, which a library must not do
        load_wgpu_quickly()
    return list(wgpu.gpu.enumerate_adapters_sync())
