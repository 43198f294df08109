import logging
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

BACK_ENDS = {"darwin": ["metal"], "win32": ["d3d12", "vulkan"]}.get(
    sys.platform, ["vulkan", "opengl"]
)


@pytest.fixture(scope="session", params=BACK_ENDS)
def adapter(request):
    """Run the test once on each of this platform's back ends."""
    from wgpu_skybox.base.errors import SkyError
    from wgpu_skybox.gpu.device import get_device

    try:
        get_device(request.param)
    except SkyError:
        hint = " (on Debian: mesa-vulkan-drivers, libegl1)" if sys.platform == "linux" else ""
        pytest.skip(f"no {request.param} adapter{hint}")
    return request.param


@pytest.fixture
def device(adapter):
    from wgpu_skybox.gpu.device import get_device

    return get_device(adapter)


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
