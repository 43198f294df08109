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
from wgpu_skybox.gpu.passes import cleared
from wgpu_skybox.gpu.textures import SRGB8, create_texture
from wgpu_skybox.hosts.offscreen import shared_offscreen
from wgpu_skybox.scene import meshes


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


@pytest.mark.slow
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


@pytest.mark.slow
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


BROKEN_BEST_ADAPTER = """if True:
    import logging, sys
    from wgpu_skybox.cli import main
    from wgpu_skybox.gpu import device

    class Broken:
        summary, info = "Voodoo via Glide", {"adapter_type": "DiscreteGPU", "backend_type": "Glide"}
        def request_device_sync(self, **_):
            logging.getLogger("wgpu").error("leak detected: device is lost")
            raise RuntimeError("Request device failed (3): Parent device is lost")

    device._adapters()[:] = [Broken(), device.get_device(%r).adapter]
    device.os.environ.pop("WGPUPY_WGPU_ADAPTER_NAME", None)
    sys.exit(main(["--sky", "debug", "--size", "8x8", "--screenshot", *%r]))
"""


def test_an_adapter_that_cannot_start_gives_way_to_the_next(tmp_path, adapter):
    result = run_python(BROKEN_BEST_ADAPTER % (adapter, [str(tmp_path / "a.png")]))
    assert result.returncode == 0
    assert re.fullmatch(r"warning: Voodoo via Glide could not .* is used\n", result.stderr)
    assert (tmp_path / "a.png").exists()


def test_an_adapter_that_was_named_is_not_replaced(tmp_path, adapter):
    words = [str(tmp_path / "a.png"), "--adapter", "voodoo"]
    result = run_python(BROKEN_BEST_ADAPTER % (adapter, words))
    assert result.returncode == 1
    assert re.fullmatch(r"error: Voodoo via Glide could not .* --adapter .*\n", result.stderr)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow(except_for="sphere")
@pytest.mark.parametrize("model", ["sphere", "torus"])
def test_dispersion_is_charged_for_its_six_rays(sky, adapter, submits, monkeypatch, model):
    def pixels_in_a_submit(**options):
        submits[:] = [0]
        render(sky, model=model, material="glass", size=(64, 512), adapter=adapter, **options)
        return max(submits)

    pixels_in_a_submit()  # the sky's mips are made now
    monkeypatch.setattr(commands, "TAPS_PER_SUBMIT", 2**18 if model == "sphere" else 2**23)
    assert pixels_in_a_submit(dispersion=0.05) < pixels_in_a_submit() / 3


@pytest.mark.slow
@pytest.mark.parametrize("trace", [None, 1])
def test_a_dense_mesh_is_charged_more(sky, adapter, submits, monkeypatch, trace):
    def submit_count(mesh):
        monkeypatch.setattr(meshes, "torus", lambda: mesh)
        submits[:] = [0]
        render(sky, model="torus", material="glass", trace=trace, size=(64, 512), adapter=adapter)
        return len(submits)

    coarse, dense = meshes.torus(24, 10), meshes.torus(256, 100)
    monkeypatch.setattr(commands, "TAPS_PER_TRIANGLE", 0)  # to count the rays alone
    monkeypatch.setattr(commands, "TAPS_PER_SUBMIT", 2**20)
    monkeypatch.setattr(commands, "TAPS_PER_SOFTWARE_STEP", 2**20)
    submit_count(coarse)  # the sky's mips are made now
    assert submit_count(dense) > 1.5 * submit_count(coarse)


@pytest.mark.parametrize("in_steps", [True, False])
def test_metals_limit_on_unsubmitted_passes_is_never_reached(device, monkeypatch, in_steps):
    """A traced picture of 16384×8192 has 2048 bands. These have as many, but cost nothing."""
    target = create_texture(device, "bands", (1, 2100, 1), SRGB8).create_view()
    submit, sizes, waiting, most = device.queue.submit, [], 0, 0

    def counting_submit(buffers):
        nonlocal waiting
        waiting = waiting - len(buffers) if in_steps else 0  # in steps, each band is one buffer
        submit(buffers)

    monkeypatch.setattr(device.queue, "submit", counting_submit)
    work = commands.Commands(device, "bands", in_steps)
    for _ in range(1 if in_steps else 2100):
        for _, band in work.render_passes(
            "band", (1, 2100), cleared(target), taps_per_pixel=2**26 if in_steps else 1
        ):
            waiting += 1
            most = max(most, waiting)
            sizes.append(band[3])
    list(work.steps())
    assert (len(sizes), waiting) == (2100, 0)
    assert 2 * most < 4096
