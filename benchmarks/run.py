"""Times wgpu-skybox against its peers, in turn, on the same input and adapter.

    python -m pip install -e ".[bench]"
    python benchmarks/run.py [PART...]      # --help lists the parts

This process stays small and does all the work in others, as a child's peak memory starts from its
parent's. It needs Linux or macOS, ffmpeg on the path for that peer, and a display for
`window` and `video`.
"""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from racing import FACES, HERE, OURS, Command, ask, in_one_process, job, made, measure, race, report

PY360CONVERT: Command = [sys.executable, HERE / "peers.py"]
FFMPEG: Command = ["ffmpeg", "-v", "error", "-y"]
_VIEWS: Command = ["--views", 8, "--fov", 90, "--size", "960x960"]


def view() -> None:
    source, camera = made("panorama", 8192), ["--yaw", 30, "--pitch", 10]
    commands = {
        "ours": [*OURS, source, *camera, "--screenshot", "ours/view.jpg"],
        "py360convert": [*PY360CONVERT, "view", source, "py360convert/view.jpg"],
    }
    if shutil.which("ffmpeg"):
        fov_x_deg = math.degrees(2 * math.atan(math.tan(math.pi / 6) * 16 / 9))
        graph = f"v360=e:flat:w=1280:h=720:h_fov={fov_x_deg}:v_fov=60:yaw=30:pitch=10"
        commands["ffmpeg"] = [*FFMPEG, "-i", source, "-vf", graph, "-q:v", 2, "ffmpeg/view.jpg"]
    race("One 1280x720 view of an 8192x4096 JPEG, whole process", commands, 7, ["view.jpg"])


def convert(width: int = 8192, rounds: int = 5, count: int = 1) -> None:
    size, names = width // 4, [f"{width}_{number}" for number in range(count)]
    sources = [shutil.copy(made("panorama", width), f"{name}.jpg") for name in names]
    output = "ours" if count > 1 else f"ours/{names[0]}"
    commands = {
        "ours": [*OURS, "convert", *sources, "-o", output],
        "py360convert": [*PY360CONVERT, "faces", size, "py360convert", *sources],
    }
    if count == 1:
        commands["floor"] = job("codecs", sources[0], "floor")
    if shutil.which("ffmpeg"):
        commands["ffmpeg"] = _ffmpeg_faces(width, names)
    title = f"{count} × {width}x{width // 2} JPEG to six {size}² JPEGs, one process"
    race(title, commands, rounds, [f"{name}/{face}.jpg" for name in names for face in FACES])


def _ffmpeg_faces(width: int, names: list[str]) -> Command:
    """The photos are the frames of one video, so that its tables are made once."""
    size, outputs = width // 4, []
    graph = f"v360=e:c6x1:w={6 * size}:h={size},split=6" + "".join(f"[{f}]" for f in FACES)
    for index, face in enumerate(FACES):
        graph += f";[{face}]crop={size}:{size}:{index * size}:0[{face}_out]"
        outputs += ["-map", f"[{face}_out]", "-q:v", 2, "-start_number", 0]
        outputs.append(f"ffmpeg/{width}_%d/{face}.jpg")
    for name in names:
        Path("ffmpeg", name).mkdir(parents=True, exist_ok=True)
    return [*FFMPEG, "-i", f"{width}_%d.jpg", "-lavfi", graph, *outputs]


def views() -> None:
    names = [f"5376_{number}" for number in range(10)]
    sources = [shutil.copy(made("panorama", 5376), f"{name}.jpg") for name in names]
    outputs = [f"view_{view}/{name}.jpg" for view in range(8) for name in names]
    ffmpeg = _ffmpeg_views("5376_%d.jpg", "", "5376_%d.jpg")
    commands = {"ours": [*OURS, "convert", *sources, "-o", "ours", *_VIEWS], "ffmpeg": ffmpeg}
    race("Eight 960² views of each of ten 5376x2688 JPEGs", commands, 5, outputs)


def video_views() -> None:
    clip = made("clip", 3840, 10)
    stem = Path(clip).stem
    outputs = [f"view_{view}/{stem}_{30 * s:06d}.jpg" for view in range(8) for s in range(10)]
    # It is given the frames' own numbers, and turns their colours into a JPEG's as we do.
    colours = "scale=in_color_matrix=bt709:out_color_matrix=bt601:out_range=full"
    commands = {
        "ours": [*OURS, "convert", clip, "ours", *_VIEWS, "--every", 1],
        "ffmpeg": _ffmpeg_views(clip, r"select=not(mod(n\,30)),", f"{stem}_%06d.jpg", colours),
    }
    race("The same views of a 3840x1920 video of 10 s, once a second", commands, 5, outputs)


def _ffmpeg_views(source: str, before: str, name: str, after: str = "null") -> Command:
    graph, outputs = f"{before}split=8" + "".join(f"[{view}in]" for view in "abcdefgh"), []
    for index, view in enumerate("abcdefgh"):
        lens = f"w=960:h=960:h_fov=90:v_fov=90:yaw={(45 * index + 180) % 360 - 180}"
        graph += f";[{view}in]v360=e:flat:{lens},{after}[{view}]"
        outputs += ["-map", f"[{view}]", "-q:v", 2, "-frame_pts", 1, f"ffmpeg/view_{index}/{name}"]
        Path("ffmpeg", f"view_{index}").mkdir(parents=True, exist_ok=True)
    return [*FFMPEG, "-vsync", "passthrough", "-i", source, "-lavfi", graph, *outputs]


def batch() -> None:
    convert(5376, rounds=5, count=10)


def arrays() -> None:
    for result, what in (("view", "one 512² view"), ("faces", "six 512² faces")):
        title = f"`to_array` in a loop: {what} of a new 2048x1024 array"
        in_one_process(title, "arrays", made("panorama", 2048), result)


def floor() -> None:
    """What any small job costs before the first line of ours."""
    device = "import numpy, wgpu; wgpu.gpu.request_adapter_sync().request_device_sync()"
    cached = "import numpy; from wgpu_skybox.gpu.device import get_device; get_device()"
    programs = {"Python": "pass", "and numpy": "import numpy", "and a device": device}
    programs["with our header cache"] = cached
    results = [
        {name: measure([sys.executable, "-c", code])[0] for name, code in programs.items()}
        for _ in range(7)
    ]
    report("The floor", {name: [each[name] for each in results] for name in programs}, {})


def small() -> None:
    convert(2048, rounds=7)


def huge() -> None:
    convert(20000, rounds=3)


def window() -> None:
    photo = made("panorama", 8192)
    commands = {"ours": [*OURS, "--frames", 1], "with the photo": [*OURS, photo, "--frames", 1]}
    results = [{name: measure(each)[0] for name, each in commands.items()} for _ in range(7)]
    likeness_db = float(ask("first_picture", photo))
    if likeness_db < 22:  # it is coarse, but another view scores about 12
        sys.exit(f"the first picture is not the photo's ({likeness_db:.1f} dB)")
    report(
        "The window until its first picture: the default sky, and an 8192x4096 JPEG",
        {name: [result[name] for result in results] for name in commands},
        {"with the photo": f"{likeness_db:.1f} dB from the finished picture"},
    )


def video() -> None:
    print("\nA 1920x960 video of 30 frames a second, in a 960x540 window")
    for options in ("scene=panorama", "scene=tutorial", "scene=tutorial material=metal"):
        command = [sys.executable, HERE / "playback.py", made("clip", 1920), *options.split()]
        played = json.loads(subprocess.check_output(command))
        print(f"  {options:32}{played['fps']:.1f} frames a second, gaps to {played['gap_s']:.2f} s")


def length() -> None:
    print("\nPeak memory for 3 s and for 30 s of a 1920x960 video")
    for name, before, after in (
        ("convert", ["convert"], ["out.mp4", "--sky-rotation", 30]),
        ("record", [], ["--record", "out.mp4", "--size", "640x360"]),
        ("views", ["convert"], ["views", "--views", 4, "--every", 0.2, "--size", "256x256"]),
    ):
        clips = (made("clip", 1920, seconds) for seconds in (3, 30))
        short_gb, long_gb = (measure([*OURS, *before, each, *after])[1] for each in clips)
        print(f"  {name:10}{short_gb:.2f} GB and {long_gb:.2f} GB: {long_gb / short_gb:.2f} times")


def frames() -> None:
    for size in ("1280x720", "64x64"):
        title = f"The tutorial's frame, {size}, 2048² faces, with readback"
        in_one_process(title, "frames", made("faces", 2048), size)


def scenes() -> None:
    in_one_process("A frame of each scene, 1280x720, with readback; ours is `skybox`", "scenes")


def bake() -> None:
    in_one_process("A 4096x2048 panorama to 1024² faces, on the GPU only", "bake")


def compress() -> None:
    for sky in ("default", "sunset"):
        command = [*OURS, "convert", sky, "sky.ktx2", "--face-size", 1024]
        commands = {"ours": command}
        commands |= {how: [*command, "--compress", how] for how in ("bc", "astc")}
        seconds = {name: [measure(each)[0] for _ in range(3)] for name, each in commands.items()}
        report(f"`{sky}` to a KTX2 with 1024² faces; ours is plain", seconds, {})


def start() -> None:
    faces = made("faces", 2048)
    commands = {
        "ours": [*OURS, "--sky", faces, "--screenshot", "ours/frame.png"],
        "pygfx": job("pygfx_screenshot", faces, "pygfx/frame.png"),
    }
    race("Process start to saved screenshot", commands, 7, ["frame.png"])


def growth() -> None:
    seconds, notes = {}, {}
    for width in (2048, 6480, 20000, 30000):
        results = [measure([*OURS, "convert", made("panorama", width), "ours"]) for _ in range(3)]
        name = f"{width}x{width // 2}"
        seconds[name] = [result[0] for result in results]
        notes[name] = f"{max(result[1] for result in results):.2f} GB"
    report("A JPEG panorama to six JPEGs, as it grows", seconds, notes)


def main() -> None:
    jobs = (
        view,
        batch,
        views,
        video_views,
        arrays,
        small,
        convert,
        huge,
        window,
        video,
        length,
        frames,
        scenes,
        start,
        bake,
    )
    parts = {part.__name__: part for part in (*jobs, floor, compress, growth)}
    parser = argparse.ArgumentParser(description="Time wgpu-skybox against its peers.")
    parser.add_argument("parts", nargs="*", metavar="|".join(parts), help="default: all")
    parser.add_argument("--adapter", default="", help="part of its name, such as Vulkan")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"no such part: {', '.join(unknown)}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # pip has compiled the peers' modules
    os.environ.setdefault("NODEVICE_SELECT", "1")
    os.environ["WGPUPY_WGPU_ADAPTER_NAME"] = adapter = ask("adapter", arguments.adapter).strip()
    print(f"{adapter}, {os.cpu_count()} cores, Python {sys.version.split()[0]}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.parts or parts:
            parts[name]()


if __name__ == "__main__":
    main()
