import logging
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from adapters import ADAPTER_NAMES, BACK_ENDS, back_end_of
from hypothesis import settings
from PIL import Image

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also the slow tests, on every adapter")


def pytest_collection_modifyitems(config, items):
    """Leave out what is for another platform and, without --all, what is slow."""
    kept, left_out = [], []
    for item in items:
        is_wanted = _suits_this_platform(item) and (config.getoption("all") or _is_quick(item))
        (kept if is_wanted else left_out).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


def _suits_this_platform(item):
    if item.get_closest_marker("linux") or "display" in item.fixturenames:  # X11
        return sys.platform == "linux"
    return os.name == "posix" or not item.get_closest_marker("posix")


def _is_quick(item):
    if slow := item.get_closest_marker("slow"):
        quick_case = slow.kwargs.get("except_for")
        if not quick_case or quick_case not in item.name.partition("[")[2]:
            return False
    back_end = getattr(item, "callspec", None) and item.callspec.params.get("adapter")
    if back_end == "opengl" and item.get_closest_marker("opengl_workaround"):
        return True
    return back_end not in BACK_ENDS or back_end == _usual_back_end()


def _starts(back_end):
    from wgpu_skybox.base.errors import SetupError, SkyError
    from wgpu_skybox.gpu.device import get_device

    try:
        return bool(get_device(back_end))
    except (SkyError, SetupError):
        return False


@cache
def _usual_back_end():
    """The back end of the adapter that the product takes when none is named."""
    from wgpu_skybox.base.errors import hushed
    from wgpu_skybox.gpu.device import get_device

    with hushed():  # it warns if it has to pass over a broken adapter
        return back_end_of(get_device().adapter) if _starts(None) else BACK_ENDS[0]


@pytest.fixture(scope="session", autouse=True)
def no_warning_of_a_broken_adapter():
    """Where a back end cannot start, as under Wine, name the usual one, or every test may warn."""
    with pytest.MonkeyPatch.context() as patch:
        if "WGPUPY_WGPU_ADAPTER_NAME" not in os.environ and not all(map(_starts, BACK_ENDS)):
            patch.setenv("WGPUPY_WGPU_ADAPTER_NAME", ADAPTER_NAMES[_usual_back_end()])
        yield


@pytest.fixture(scope="session", params=BACK_ENDS)
def adapter(request):
    """Run the test once on each of this platform's back ends, or without --all on one."""
    if not _starts(request.param):
        hint = " (on Debian: mesa-vulkan-drivers, libegl1)" if sys.platform == "linux" else ""
        pytest.skip(f"no {request.param} adapter that starts{hint}")
    return request.param


@pytest.fixture
def device(adapter):
    from wgpu_skybox.gpu.device import get_device

    return get_device(adapter)


@pytest.fixture
def display():
    """An X server of the test's own."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool (on Debian: xvfb, xdotool)")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    command += ["-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield ":" + server.stdout.readline().decode().strip()
        server.terminate()


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files, which are not part of this repository."""
    folder = os.environ.get("SKYBOX_TEST_DATA")
    if not folder:
        pytest.skip("SKYBOX_TEST_DATA does not name a folder with samples/ and reference/")
    return Path(folder)


@pytest.fixture(autouse=True)
def no_logged_gpu_errors(caplog):
    """Many GPU mistakes raise nothing: they log a line and leave zeros."""
    yield
    logged = [
        record.getMessage()
        for record in caplog.get_records("call")
        if record.name in ("wgpu", "rendercanvas") and record.levelno >= logging.ERROR
    ]
    assert not logged


def _forbid_skip(report):
    """`.ci/run` installs everything, so a skip there means that something went untested."""
    if report.skipped and os.environ.get("SKYBOX_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, though SKYBOX_NO_SKIPS is set: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _forbid_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _forbid_skip((yield))


@pytest.fixture(scope="session")
def sky():
    """The sky of `reference.sky_formula`, as 8-bit faces."""
    from reference import formula_faces

    from wgpu_skybox import load_sky

    return load_sky(formula_faces(128))


@pytest.fixture
def save(tmp_path):
    """Write pixels with a library alone. Options are Pillow's, or OpenImageIO's attributes."""

    def save(name, pixels, **options):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        pixels = np.ascontiguousarray(pixels)
        if pixels.dtype == np.uint8:
            Image.fromarray(pixels).save(path, **options)
            return path
        import OpenImageIO as oiio

        # On Windows numpy calls a 32-bit integer `long`, and OpenImageIO takes only `int`.
        as_int = {"int32": np.intc, "uint32": np.uintc}.get(pixels.dtype.name)
        buffer = oiio.ImageBuf(pixels.view(as_int) if as_int else pixels)
        for key, value in options.items():
            buffer.specmod().attribute(key, *(value if isinstance(value, tuple) else [value]))
        assert buffer.write(str(path)), buffer.geterror()
        return path

    return save


@pytest.fixture
def save_faces(save):
    def save_faces(faces, names="px nx py ny pz nz", pattern="{}.png", **options):
        pairs = zip(names.split(), faces, strict=True)
        return [save("sky/" + pattern.format(name), face, **options) for name, face in pairs]

    return save_faces
