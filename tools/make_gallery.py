"""Draws every picture of docs/gallery.md from the command beside it, and its film.

python tools/make_gallery.py              everything; the traced picture takes minutes with no GPU
python tools/make_gallery.py glass film   only these files of docs/images
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FILM = "--scene dynamic --yaw -68 --pitch -4 --size 672x378 --fps 12 --duration 12.57"  # one orbit
# The first of these films a 360° video of our own sky, and the second plays it.
VIDEO = (
    "--scene dynamic --model none --projection equirect --position 0,0,0 --size 2048x1024 "
    "--fps 12 --duration 4 --record clip.mp4",
    "--sky clip.mp4 --yaw -68 --pitch -4 --distance 4.5 --time 1 --size 480x270 --record "
    "a-video-as-the-sky.webp",
)

# A title, the options, and what the method does and leaves out.
PICTURES = [
    (
        "The tutorial",
        "--time 19",
        "The sky is infinitely far away, so a reflection depends on its direction alone, and the "
        "cube never reflects itself.",
    ),
    (
        "On the ground",
        "--model sphere --ground 5 --yaw -78 --pitch -11 --distance 3.5 --fov 58 --msaa 4",
        "The sky's lower half is [laid on a plane](light.md#the-ground). The ball rests on it, "
        "reflects it with parallax, and shades it. Whatever stood on the real ground, such as the "
        "balustrade, is flattened too.",
    ),
    (
        "A room, at infinity",
        "--sky room --yaw 35 --pitch -16 --fov 55 --msaa 4",
        "Indoors, a sky at infinity gives itself away. The cube hangs in the air, and shows "
        "scraps of far walls.",
    ),
    (
        "A room, on its box",
        "--sky room --room 14,8,18 --yaw 35 --pitch -16 --fov 55 --msaa 4",
        "The same sky, [laid on a box](light.md#rooms). The cube stands on the floor, and the "
        "pattern there runs on into its reflection.",
    ),
    (
        "Path traced",
        "--sky sunset --model sphere --material glass --ground 3.6 --yaw -124 --pitch -14 "
        "--distance 3.5 --fov 60 --exposure 0.7 --trace 128 --size 960x540",
        "Each pixel averages 128 [paths of light](light.md#the-path-tracer). Light now passes "
        "through the ball to the ground, where the live picture has a solid shadow.",
    ),
    (
        "Materials",
        "--scene materials --sky sunset --yaw -105",
        "Gold, paint, glass, mirror and rough copper; `--model` sets the shape of all five, and "
        "`--material` the middle one. Each sees its neighbours in a cube map of its own, and the "
        "floor by a traced ray. The floor's reflection is the row drawn from below, at half "
        "size. Its shadows are the row flattened along 128 light directions, so glass casts a "
        "solid one, and the objects do not shade each other.",
    ),
    (
        "Glass",
        "--model sphere --material glass --yaw 10 --pitch -5 --distance 2.8 --fov 50 --msaa 4",
        "The ray is traced inside the solid, with exact Fresnel and total internal reflection, for "
        "up to six walls (three in a ball). The ball turns the world upside down. `--surfaces 1` "
        "stops after the first bend, as most tutorials do.",
    ),
    (
        "Dispersion",
        "--model torus --material glass --dispersion 0.1 --yaw -75 --pitch -5 --time 18 "
        "--distance 2.5 --fov 50 --msaa 4",
        "Six bands of the spectrum are traced, with indices evenly spaced. Any mesh but the cube "
        "and the sphere is traced through a BVH, and a ray that has left it can enter "
        "again.",
    ),
    (
        "Rough metal",
        "--model torus --material metal --color '#ffdb91' --roughness 0.3 --sky sunset --yaw -10 "
        "--time 9 --distance 2.6 --fov 50 --sky-blur 0.15 --msaa 4",
        "GGX by the split sum: the sky is prefiltered once for six roughnesses, and a table gives "
        "the reflectance, with multiple scattering restored. The lobe is the head-on one, leant "
        "towards the normal, so only the sun's highlight stretches at grazing angles. The "
        "background uses the same data.",
    ),
    (
        "Paint",
        "--model torus --material paint --color '#1747b8' --yaw 40 --pitch -12 --time 8 "
        "--distance 2.6 --fov 50 --sky sunset --exposure 0.5 --msaa 4",
        "The base is lit by an irradiance map and by the sky's sun as a direct "
        "light, with no shadows; the clear coat reflects by Fresnel's equations.",
    ),
    (
        "Water",
        "--scene water --yaw -103 --pitch -16 --time 3",
        "Sines displace the surface. Exact Fresnel mixes the reflected sky and a Phong glint with "
        "a refracted ray, which is traced to the pool's walls and loses red on the way. Caustics "
        "come from the curvature of the waves above a point, without following the light.",
    ),
    (
        "Water, towards the sun",
        "--scene water --sky sunset --position 2.6,-0.9,-1.5 --yaw -112 --pitch -10 --time 2",
        "At a grazing angle, Fresnel turns the same water into a mirror.",
    ),
    (
        "Live reflections",
        "--scene dynamic --time 16",
        "Each frame draws the circling objects six times, at 90°, from the mirror's centre into a "
        "cube map, which stays clear where the sky shows. The lookup corrects for parallax as if "
        "everything were on the orbit's sphere. The objects reflect only the sky.",
    ),
    (
        "An atmosphere",
        "atmosphere --sun 40,1 --seed 2 --yaw 20 --pitch 21 --fov 55",
        "A [WGSL function](shader-skies.md), with no picture behind it. Each pixel walks through "
        "the air and the clouds. Light that is scattered more than once is only estimated.",
    ),
    (
        "Deep space",
        "space --seed 7 --yaw 5 --pitch -12 --fov 75",
        "Another function. Its stars, galaxy and nebulae fill three dimensions, so the sky has no "
        "seam, and each `--seed` gives another.",
    ),
    (
        "A little planet",
        "--scene panorama --projection little-planet",
        "A stereographic projection, worked out for each pixel.",
    ),
    (
        "Fisheye, with grid and minimap",
        "--scene panorama --projection fisheye --yaw 20 --pitch 20 --grid --minimap",
        "An equidistant fisheye. The minimap asks of each direction whether the camera sees it.",
    ),
    (
        "The sky as a sphere",
        "--scene skybox --technique sphere --wireframe --yaw -60 --pitch 35 --fov 90",
        "32 slices by 16 stacks. The mesh only carries directions, so the picture is the same as "
        "the triangle's.",
    ),
]


def run(options: str, flag: str, output: Path) -> None:
    if output.stem in sys.argv[1:] or not sys.argv[1:]:
        arguments = [*shlex.split(options), "--force", flag, str(output)]
        subprocess.run([sys.executable, ROOT / "run.py", *arguments], check=True)


def video_entry(images: Path) -> str:
    name = VIDEO[-1].split()[-1]
    if Path(name).stem in sys.argv[1:] or not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            for options in VIDEO:
                command = [sys.executable, str(ROOT / "run.py"), *options.split()]
                subprocess.run(command, check=True, cwd=folder)
            shutil.copyfile(Path(folder, name), images / name)
    commands = "".join(f"python run.py {options}\n" for options in VIDEO)
    return (
        f"\n## A video as the sky\n\n![The mirror cube in a sky that moves](images/{name})\n\n"
        f"```sh\n{commands}```\n\nThe first command films shapes that circle the camera, as a 360° "
        "[video](video.md). In the second they are only a part of the sky, so they never pass in "
        "front of the cube.\n"
    )


def main() -> None:
    images = ROOT / "docs" / "images"
    page = "# Gallery\n\n`python tools/make_gallery.py` writes this page and draws its pictures.\n"
    page += "\n![Coloured shapes circle a mirror ball, above the sea](images/film.webp)\n"
    for title, options, method in PICTURES:
        name = title.lower().replace(",", "").replace(" ", "-") + ".jpg"
        run(options, "--screenshot", images / name)
        page += f"\n## {title}\n\n![{title}](images/{name})\n\n"
        page += f"```sh\npython run.py {options}\n```\n\n{method}\n"
    page += video_entry(images)
    (ROOT / "docs" / "gallery.md").write_text(page, encoding="utf-8")
    run(FILM, "--record", images / "film.webp")


if __name__ == "__main__":
    main()
