"""The work that `run.py` starts, one process each: `jobs.py NAME ARGUMENTS`."""

import contextlib
import json
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peers
from PIL import Image

Image.MAX_IMAGE_PIXELS = None


def adapter(text: str) -> None:
    from wgpu_skybox.gpu.device import get_device

    print(get_device(text).adapter.summary)


def faces(size: str) -> None:
    from wgpu_skybox import convert

    convert("default", f"faces{size}", face_size=size)
    print(f"faces{size}")


def panorama(width: str) -> None:
    """The default sky with a camera's grain, so that it is as hard to decode as a photo."""
    from wgpu_skybox import convert

    convert("default", "flat.bmp", width=min(int(width), 6144))
    image = Image.open("flat.bmp").resize((int(width), int(width) // 2), Image.Resampling.BILINEAR)
    grain = np.random.default_rng(0).normal(0, 2.5, (499, image.width, 1)).astype(np.int16)
    for top in range(0, image.height, len(grain)):
        strip = np.asarray(image.crop((0, top, image.width, top + len(grain)))) + grain
        image.paste(Image.fromarray(strip.clip(0, 255).astype(np.uint8)), (0, top))
    image.save(f"panorama{width}.jpg", quality=90)
    print(f"panorama{width}.jpg")


def clip(width: str, seconds: str = "5") -> None:
    """The grainy panorama, turning, as H.264 at 30 frames a second and a camera's bit rate."""
    import av

    with contextlib.redirect_stdout(None):
        panorama(width)
    pixels, name = np.asarray(Image.open(f"panorama{width}.jpg")), f"clip{width}_{seconds}.mp4"
    with av.open(name, "w") as file:
        stream = file.add_stream("libx264", rate=30, options={"preset": "veryfast", "g": "60"})
        stream.height, stream.width, _ = pixels.shape
        stream.bit_rate = 6 * stream.width * stream.height
        codec = stream.codec_context
        codec.colorspace = codec.color_primaries = codec.color_trc = codec.color_range = 1
        for number in range(30 * int(seconds)):
            frame = av.VideoFrame.from_ndarray(np.roll(pixels, 3 * number, axis=1))
            file.mux(stream.encode(frame.reformat(format="yuv420p", dst_colorspace="ITU709")))
        file.mux(stream.encode())
    print(name)


def compare(ours: str, theirs: str, *names: str) -> None:
    print(min(_psnr(*(Image.open(Path(one, name)) for one in (ours, theirs))) for name in names))


def first_picture(*arguments: str) -> None:
    """The window, until its first picture. Prints how near that is to the finished one, in dB."""
    from wgpu_skybox import render
    from wgpu_skybox.cli import main
    from wgpu_skybox.gpu.readback import Readback
    from wgpu_skybox.viewer.screen import Screen

    screens, start = [], Screen.__init__

    def start_and_note(screen: Screen, *others: Any) -> None:
        start(screen, *others)
        screens.append(screen)

    Screen.__init__ = start_and_note
    main([*arguments, "--frames", "1"])
    (screen,) = screens
    first = Readback(screen._device, screen._picture.texture).read()
    print(_psnr(first, render(*arguments, scene="panorama", size=screen.shown.size)))


def frames(folder: str, size_text: str) -> None:
    from wgpu_skybox import load_sky, render

    sky, (width, height) = load_sky(folder), map(int, size_text.split("x"))
    size = (width, height)
    runners = {
        "ours": lambda time_s: render(sky, size=size, time=time_s),
        "pygfx": peers.pygfx_frames(folder, size),
        "floor": lambda time_s: render(sky, size=size, time=time_s, model="none", no_sky=True),
    }
    # At 64×64 the two kinds of mip selection alone would decide the score.
    check = render(sky, size=(640, 360), time=7.5), peers.pygfx_frames(folder, (640, 360))(7.5)
    seconds = _in_turn(runners, 20 if width > 64 else 200)
    print(json.dumps({"seconds": seconds, "psnr": {"pygfx": _psnr(*check)}}))


def scenes() -> None:
    from wgpu_skybox import render
    from wgpu_skybox.hosts.offscreen import shared_offscreen
    from wgpu_skybox.options.picture import SCENES

    def frame(scene: str, time_s: float) -> Any:
        return render(scene=scene, time=time_s)

    runners = {name.replace("skybox", "ours"): partial(frame, name) for name in SCENES}
    seconds = _in_turn(runners, 8)
    # What was kept from frame to frame must give the picture that a fresh renderer draws.
    frame("materials", 0)
    kept = frame("materials", 9)
    shared_offscreen.cache_clear()
    psnr = {"materials": _psnr(kept, frame("materials", 9))}
    print(json.dumps({"seconds": seconds, "psnr": psnr}))


def bake() -> None:
    from wgpu_skybox.bake.resample import Resampler
    from wgpu_skybox.bake.tiles import Shape
    from wgpu_skybox.gpu.device import get_device
    from wgpu_skybox.gpu.textures import create_texture
    from wgpu_skybox.sky.model import Panorama

    noise = np.random.default_rng(0).integers(0, 256, (2048, 4096, 3), dtype=np.uint8)

    def run(dtype: type, _: float) -> None:
        resampler = Resampler(get_device(), Panorama.from_pixels(noise), Shape.cube(1024), dtype)
        cube = create_texture(get_device(), "cube", (1024, 1024, 6), resampler.texture.format)
        list(resampler.draw_into(cube))

    runners = {"ours": partial(run, np.uint8), "compute shader": partial(run, np.float32)}
    print(json.dumps({"seconds": _in_turn(runners, 1)}))


def arrays(photo: str, result: str) -> None:
    """Time `to_array` for a "view" or for "faces", giving it a new array on each call."""
    import cv2  # noqa: F401  # without it, py360convert would quietly use SciPy, which is slower

    from wgpu_skybox import to_array

    pixels = np.asarray(Image.open(photo))
    if result == "view":
        ours = partial(to_array, views=[(30, 10)], fov=90, size=(512, 512))
        theirs = peers.py360convert_view_array
    else:
        ours, theirs = partial(to_array, face_size=512), peers.py360convert_face_arrays
    runners: dict[str, Callable[[Any], Any]] = {
        "ours": ours,
        "with the layout given": partial(ours, layout="equirect", stereo="none"),
        "py360convert": theirs,
    }
    psnr = {"py360convert": _psnr(ours(pixels), theirs(pixels))}

    seconds: dict[str, list[float]] = {name: [] for name in runners}
    processor_s = dict.fromkeys(runners, 0.0)
    driver_s = dict.fromkeys(runners, 0.0)
    rounds = 100
    for number in range(rounds):
        for name, run in runners.items():
            frame = np.roll(pixels, number, axis=1)
            time.sleep(0.005)  # let the threads of the runner before go idle
            driver_s[name] -= _driver_time_s()
            processor_s[name] -= time.process_time()
            started = time.perf_counter()
            run(frame)
            seconds[name].append(time.perf_counter() - started)
            processor_s[name] += time.process_time()
            driver_s[name] += _driver_time_s()
    notes = {name: f"processor {1000 * processor_s[name] / rounds:.1f} ms" for name in runners}
    for name in runners.keys() - {"py360convert"}:
        notes[name] += f", of which the software driver {1000 * driver_s[name] / rounds:.1f} ms"
    print(json.dumps({"seconds": seconds, "psnr": psnr, "notes": notes}))


def _driver_time_s() -> float:
    """Return the processor time of the threads that are not Python's. It needs Linux.

    During a call of ours, those are the software driver's: it runs shaders and copies in them.
    """
    pythons = {str(thread.native_id) for thread in threading.enumerate()}
    total_ns = 0
    for thread in Path("/proc/self/task").glob("*"):
        with contextlib.suppress(OSError):  # the thread has just ended
            if thread.name not in pythons:
                total_ns += int((thread / "schedstat").read_text().split()[0])
    return total_ns / 1e9


def pygfx_screenshot(folder: str, path: str) -> None:
    Image.fromarray(peers.pygfx_frames(folder, (1280, 720))(0)).save(path)


def codecs(source: str, folder: str) -> None:
    """Decoding and encoding alone, on one core, with no conversion between them."""
    image = Image.open(source)
    size = image.width // 4
    for index, name in enumerate(peers.FACES):
        left, top = index % 4 * size, index // 4 * size
        image.crop((left, top, left + size, top + size)).save(f"{folder}/{name}.jpg", quality=92)


def _in_turn(runners: dict[str, Any], count: int) -> dict[str, list[float]]:
    """Seconds a call in each of seven rounds, after one round to warm up."""
    seconds: dict[str, list[float]] = {name: [] for name in runners}
    for _ in range(8):
        for name, run in runners.items():
            run(0)  # what a scene draws only once is not a frame's work
            started = time.perf_counter()
            for index in range(count):
                run(20 * index / count)
            seconds[name].append((time.perf_counter() - started) / count)
    return {name: times[1:] for name, times in seconds.items()}


def _psnr(a: Any, b: Any) -> float:
    difference = np.asarray(a, np.float32) - np.asarray(b, np.float32)
    return float(10 * np.log10(255**2 / max(np.mean(difference**2), 1e-5)))


if __name__ == "__main__":
    job: Callable[..., None] = globals()[sys.argv[1]]
    job(*sys.argv[2:])
