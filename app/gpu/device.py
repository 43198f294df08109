"""Choosing an adapter, and keeping one device for each."""

import os
from functools import cache

import wgpu

from ..base.errors import SetupError, SkyError
from .quick_start import load_wgpu_quickly

_NO_ADAPTER = (
    "no graphics adapter was found; install your GPU's driver, or a software one "
    "(on Debian and Ubuntu: sudo apt install mesa-vulkan-drivers)"
)
_KINDS_BEST_FIRST = ("DiscreteGPU", "IntegratedGPU", "Unknown", "VirtualGPU", "CPU")


def get_device(adapter: str | None = None) -> wgpu.GPUDevice:
    """The device of the best adapter whose description contains `adapter`, in any letter case."""
    return device_on(adapters_best_first(adapter)[0])


def adapters_best_first(name: str | None = None) -> list[wgpu.GPUAdapter]:
    return _matching((name or os.environ.get("WGPUPY_WGPU_ADAPTER_NAME", "")).lower())


@cache
def device_on(adapter: wgpu.GPUAdapter) -> wgpu.GPUDevice:
    return adapter.request_device_sync(label="wgpu-skybox")


def forget_devices() -> None:
    """After a reset of the GPU, the adapters have to be found again too."""
    for cached in (device_on, _matching, _adapters):
        cached.cache_clear()


def is_opengl(device: wgpu.GPUDevice) -> bool:
    return bool(device.adapter.info["backend_type"] == "OpenGL")


@cache
def _matching(wanted: str) -> list[wgpu.GPUAdapter]:
    adapters = _adapters()
    if not adapters:
        raise SetupError(_NO_ADAPTER)
    matching = [adapter for adapter in adapters if wanted in adapter.summary.lower()]
    if not matching:
        present = "; ".join(adapter.summary for adapter in adapters)
        raise SkyError(f"no adapter matches {wanted!r}; give part of one of these: {present}")
    return sorted(matching, key=_rank)


def _rank(adapter: wgpu.GPUAdapter) -> tuple[bool, bool, int]:
    """Hardware before software, then anything before OpenGL, then the stronger kind."""
    kind = adapter.info["adapter_type"]
    strength = _KINDS_BEST_FIRST.index(kind if kind in _KINDS_BEST_FIRST else "Unknown")
    return kind == "CPU", adapter.info["backend_type"] == "OpenGL", strength


@cache
def _adapters() -> list[wgpu.GPUAdapter]:
    if not os.environ.get("XDG_RUNTIME_DIR"):
        # Mesa's device-selection layer would look for Wayland and print an error.
        os.environ.setdefault("NODEVICE_SELECT", "1")
    load_wgpu_quickly()
    return list(wgpu.gpu.enumerate_adapters_sync())
