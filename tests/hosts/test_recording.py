import numpy as np
import pytest
from PIL import Image, ImageSequence
from reference import formula_panorama, formula_view, psnr

from wgpu_skybox import render
from wgpu_skybox.cli import main


def frames_and_seconds(path):
    if path.suffix == ".mp4":
        import av

        with av.open(str(path)) as video:
            frames = [frame.to_ndarray(format="rgb24") for frame in video.decode(video=0)]
            return frames, video.duration / av.time_base
    images = [frame.convert("RGB") for frame in ImageSequence.Iterator(Image.open(path))]
    assert Image.open(path).info["loop"] == 0
    return images, sum(image.info["duration"] for image in images) / 1000


@pytest.mark.parametrize(("suffix", "least_db"), [(".mp4", 36), (".webp", 36), (".gif", 28)])
def test_a_panorama_makes_one_turn_that_loops(tmp_path, suffix, least_db):
    if suffix == ".mp4":
        pytest.importorskip("av")
    Image.fromarray(formula_panorama(512)).save(tmp_path / "sky.png")
    words = (
        f"--scene panorama --yaw 10 --size 128x96 --fps 12 --duration 1 --sky {tmp_path}/sky.png"
    )
    assert main([*words.split(), "--record", str(tmp_path / f"turn{suffix}")]) == 0
    frames, seconds = frames_and_seconds(tmp_path / f"turn{suffix}")
    assert (len(frames), seconds) == (12, pytest.approx(1))
    for index, frame in enumerate(frames):
        assert psnr(frame, formula_view((128, 96), yaw=10 + 30 * index)) > least_db


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".mp4", ".webp"])
def test_a_higher_quality_is_larger_and_truer(tmp_path, suffix):
    if suffix == ".mp4":
        pytest.importorskip("av")
    Image.fromarray(formula_panorama(512)).save(sky := tmp_path / "sky.png")
    words = f"--scene panorama --size 128x96 --fps 4 --duration 1 --sky {sky}".split()
    low, high = paths = [tmp_path / f"{quality}{suffix}" for quality in (10, 95)]
    for path in paths:
        assert main([*words, "--record", str(path), "--quality", path.stem]) == 0
    low_db, high_db = (psnr(frames_and_seconds(p)[0][0], formula_view((128, 96))) for p in paths)
    assert high.stat().st_size > low.stat().st_size and high_db > low_db + 3


@pytest.mark.slow
def test_a_quality_that_would_do_nothing_is_reported(tmp_path, capsys):
    words = ["--size=32x32", "--quality=50"]
    assert main([*words, "--screenshot", str(tmp_path / "a.png")]) == 2
    assert "--quality is for a recording" in capsys.readouterr().err
    assert main([*words, "--duration=0.1", "--record", str(tmp_path / "a.gif")]) == 0
    assert "--quality does nothing for .gif" in capsys.readouterr().err


def test_frames_are_at_fixed_times_and_odd_sizes_are_padded(tmp_path, capsys):
    pytest.importorskip("av")
    Image.fromarray(formula_panorama(512)).save(sky := tmp_path / "sky.png")
    words = f"--time 4 --size 161x121 --fps 0.5 --duration 6 --sky {sky}"
    assert main([*words.split(), "--record", str(tmp_path / "a.mp4")]) == 0
    assert "padded to 162x122" in capsys.readouterr().err
    frames, _ = frames_and_seconds(tmp_path / "a.mp4")
    for frame, time_s in zip(frames, (4, 6, 8), strict=True):
        assert psnr(np.asarray(frame)[:-1, :-1], render(sky, size=(161, 121), time=time_s)) > 36
