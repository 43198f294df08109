"""What real GPUs do and software ones do not: they time out, fill up, and leave `pow` undefined."""

import re
import subprocess
import sys

import numpy as np
import pytest
import wgpu
from desktop import ROOT
from reference import formula_faces

from wgpu_skybox import convert, load_sky, render
from wgpu_skybox.bake.mips import read_cube
from wgpu_skybox.bake.prefilter import prefilter
from wgpu_skybox.bake.sky_textures import sky_textures
from wgpu_skybox.cli import main
from wgpu_skybox.gpu import commands
from wgpu_skybox.hosts.offscreen import shared_offscreen


@pytest.fixture
def submits(device, monkeypatch):
    """For each submit, the pixels that its render passes cover."""
    covered = [0]
    begin, submit = type(device.create_command_encoder()).begin_render_pass, device.queue.submit

    def counting_begin(encoder, **descriptor):
        render_pass = begin(encoder, **descriptor)
        width, height, _ = descriptor["color_attachments"][0]["view"].size
        area, largest = [width * height], [0]
        scissor, draw = render_pass.set_scissor_rect, render_pass.draw

        def counting_draw(*arguments, **keywords):
            covered[-1] += max(area[0] - largest[0], 0)
            largest[0] = max(largest[0], area[0])
            draw(*arguments, **keywords)

        def counting_scissor(x, y, width, height):
            area[0] = width * height
            scissor(x, y, width, height)

        render_pass.draw, render_pass.set_scissor_rect = counting_draw, counting_scissor
        return render_pass

    monkeypatch.setattr(type(device.create_command_encoder()), "begin_render_pass", counting_begin)
    monkeypatch.setattr(device.queue, "submit", lambda work: (submit(work), covered.append(0)))
    return covered


def test_a_huge_screenshot_is_drawn_in_several_submits(sky, adapter, submits):
    huge = render(sky, size=(4200, 2400), time=19, adapter=adapter)
    assert sum(submits) >= 4200 * 2400
    assert max(submits) <= 2**23
    small = render(sky, size=(1400, 800), time=19, adapter=adapter)
    assert np.mean(np.abs(huge[1::3, 1::3].astype(int) - small) > 3) < 0.001


@pytest.mark.parametrize(
    "options",
    [
        {"scene": "materials", "minimap": True},
        {"scene": "water", "model": "torus", "material": "glass"},
        {"scene": "dynamic", "projection": "fisheye", "grid": True},
    ],
)
def test_bands_leave_no_trace_in_the_picture(sky, adapter, monkeypatch, options):
    whole = render(sky, size=(160, 91), time=3, adapter=adapter, **options)
    monkeypatch.setattr(commands, "TAPS_PER_SUBMIT", 2**18)
    banded = render(
        load_sky(formula_faces(128)), size=(160, 91), time=3, adapter=adapter, **options
    )
    assert np.array_equal(banded, whole)


def test_a_long_prefilter_is_split_and_unchanged(sky, device, submits, monkeypatch):
    cube = sky_textures(device, sky).cube
    whole = read_cube(device, prefilter(device, cube, 64, [0.5]))
    monkeypatch.setattr(commands, "TAPS_PER_SUBMIT", 2**18)
    submits[:] = [0]
    banded = prefilter(device, cube, 64, [0.5])
    assert len(submits) > 30
    assert np.array_equal(read_cube(device, banded), whole)


def run_python(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_a_lost_device_gets_one_line(tmp_path, adapter):
    result = run_python(f"""if True:
        from wgpu_skybox.cli import main
        from wgpu_skybox.gpu.device import get_device
        get_device({adapter!r}).destroy()
        raise SystemExit(main({["--adapter", adapter, "--screenshot", str(tmp_path / "a.png")]}))
    """)
    assert result.returncode == 1
    assert re.fullmatch(r"error: the GPU was reset.*driver.*\n", result.stderr)
    assert not list(tmp_path.iterdir())


def test_a_program_can_go_on_after_a_lost_device():
    result = run_python("""if True:
        from wgpu_skybox import render
        from wgpu_skybox.gpu.device import get_device
        before = render("debug", size=(8, 8))
        get_device().destroy()
        try:
            render("debug", size=(8, 8))
        except RuntimeError as error:
            print(error)
        print((render("debug", size=(8, 8)) == before).all())
    """)
    assert re.fullmatch(r"the GPU was reset.*\nTrue\n", result.stdout)


@pytest.mark.parametrize("call", ["create_texture", "create_buffer", "create_render_pipeline"])
@pytest.mark.parametrize(
    "failure", [wgpu.GPUValidationError("Not enough memory left."), wgpu.GPUOutOfMemoryError("")]
)
def test_a_full_gpu_says_so(device, adapter, monkeypatch, capsys, tmp_path, call, failure):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr(device, call, fail)
    shared_offscreen.cache_clear()  # or it may need nothing new
    options = ["--sky", "debug", "--size", "33x17"]
    assert main([*options, "--adapter", adapter, "--screenshot", str(tmp_path / "a.png")]) == 1
    assert capsys.readouterr().err.startswith("error: the GPU is out of memory; close other")
    if call != "create_render_pipeline":
        with pytest.raises(RuntimeError, match="out of memory"):
            convert(formula_faces(8), tmp_path / "b.png", adapter=adapter)


def test_no_shader_can_take_the_power_of_a_negative_number():
    """WGSL leaves that undefined. Software gives 0, and real GPUs NaN: a black speck."""
    never_negative = r"(saturate|max|abs)\(|dot\((\w+), \2\)"
    bases = []
    for path in (ROOT / "shaders").rglob("*.wgsl"):
        text = path.read_text(encoding="utf-8")
        for base in re.findall(r"\bpow\((.*)", text):
            name = re.match(r"(\w+),", base)
            bases.append(re.search(rf"let {name[1]} = (.*)", text)[1] if name else base)
    assert len(bases) > 5
    assert [base for base in bases if not re.match(never_negative, base)] == []
