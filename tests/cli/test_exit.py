"""The process ends with the command's status, and prints nothing more, whatever was going on."""

import subprocess
import sys

import pytest
from PIL import Image
from reference import formula_panorama

pytestmark = pytest.mark.slow


def run_python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, **options)
    return done.returncode, done.stderr


@pytest.mark.parametrize("words", ["--size 16x16 --screenshot a.png", "convert debug a.png"])
def test_after_work_on_the_gpu(tmp_path, adapter, words):
    words = [*words.split(), "--adapter", adapter]
    assert run_python("-m", "wgpu_skybox", *words, cwd=tmp_path) == (0, "")


@pytest.mark.linux
def test_when_the_output_cannot_be_written():
    with open("/dev/full", "w") as full:
        status, errors = run_python("-m", "wgpu_skybox", "info", "debug", stdout=full)
    assert status == 1
    assert len(errors.splitlines()) == 1 and "No space left" in errors


def test_while_the_viewer_is_still_decoding(tmp_path):
    """If Python shuts down under a thread that is inside OpenImageIO, the process aborts."""
    Image.fromarray(formula_panorama(256)).resize((4096, 2048)).save(tmp_path / "a.jpg")
    script = """if True:
        import threading
        from wgpu_skybox import load_sky
        from wgpu_skybox.viewer.jobs import in_thread

        has_begun = threading.Event()

        def decode():
            for _ in range(6):
                load_sky("a.jpg")
                has_begun.set()
            print("finished")

        next(in_thread(decode))
        has_begun.wait()
    """
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "finished\n", "")
