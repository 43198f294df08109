"""Which frame a time gives, its colours, its layout, and which videos are refused."""

import json
import struct
import sys
from fractions import Fraction

import av
import numpy as np
import pytest
from cameras import dual_fisheye, youtube_rays
from clips import formula_of, panorama_of, view_of, write_clip
from reference import encode, formula_faces, panorama_directions, psnr, sky_formula

from wgpu_skybox import SkyError, load_sky, render, to_array
from wgpu_skybox.cli import main

BLACK = np.zeros((128, 256, 3), np.uint8)


def flat(source, **options):
    return to_array(source, to="equirect", width=256, **options)


def number_shown(source, time, count):
    picture = flat(source, time=time)
    scores = [psnr(picture, panorama_of(number)) for number in range(count)]
    assert max(scores) > 40
    return int(np.argmax(scores))


@pytest.mark.slow(except_for="mp4")
@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.m2ts", "a.avi", "b.avi", "a.webm", "a.mov"])
def test_the_frame_at_a_time_is_the_last_that_has_started(tmp_path, name):
    codec = {"a.webm": "libvpx-vp9", "a.avi": "ffv1"}.get(name, "libx264")
    sky = load_sky(write_clip(tmp_path / name, 14, rate=30, codec=codec, matrix=None))
    assert [number_shown(sky, number / 30, 14) for number in range(14)] == [*range(14)]
    assert [number_shown(sky, (number + 0.97) / 30, 14) for number in (0, 4, 9)] == [0, 4, 9]
    with pytest.warns(UserWarning, match="ends at 0.46"):
        assert number_shown(sky, 100, 14) == 13


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_frame_times_may_be_uneven_and_start_late(tmp_path, name):
    starts_ms = np.array([0, 30, 500, 510, 520, 2000, 2100, 9000])
    sky = load_sky(write_clip(tmp_path / name, 8, starts_ms=(starts_ms + 700).tolist()))
    for time_ms in (0, 29, 30, 499, 515, 1999, 2000, 8000, 9000):
        assert number_shown(sky, time_ms / 1000, 8) == (starts_ms <= time_ms).sum() - 1


@pytest.mark.parametrize("scene", ["panorama", "skybox", "tutorial"])
def test_a_view_and_its_reflections_show_that_frame(tmp_path, adapter, scene):
    view = {"scene": scene, "time": 0.75, "yaw": 40, "size": (96, 64), "adapter": adapter}
    frame = render(write_clip(tmp_path / "a.mp4"), **view)
    assert psnr(frame, render(panorama_of(7), **view)) > 42
    assert scene == "tutorial" or psnr(frame, view_of(7, yaw=40)) > 42


@pytest.mark.parametrize("bits", [8, 10])
@pytest.mark.parametrize("is_full_range", [False, True], ids=["limited", "full"])
@pytest.mark.parametrize("matrix", [1, 6, 9, None])
def test_the_colour_matrix_and_the_range_are_heeded(tmp_path, matrix, is_full_range, bits):
    truth = encode(sky_formula(panorama_directions(256)), np.uint16) / 65535
    options = {"matrix": matrix, "is_full_range": is_full_range, "bits": bits}
    picture = flat(write_clip(tmp_path / "a.mp4", [truth], **options))
    assert picture.dtype == (np.uint8 if bits == 8 else np.uint16)
    assert psnr(255.0 * picture / np.iinfo(picture.dtype).max, 255 * truth) > 46


def pq(light):
    power = (light * 203 / 10000) ** (2610 / 16384)
    return ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)


def hlg(light):
    scene = (light * 203 / 1000) ** (1 / 1.2)
    high = 0.17883277 * np.log(np.maximum(12 * scene - 0.28466892, 1e-9)) + 0.55991073
    return np.where(scene < 1 / 12, np.sqrt(3 * scene), high)


@pytest.mark.parametrize(("transfer", "curve"), [(16, pq), (18, hlg)])
def test_hdr_becomes_linear_light(tmp_path, transfer, curve):
    grey = 4 * sky_formula(panorama_directions(256))[..., [0, 0, 0]]
    path = write_clip(tmp_path / "a.mp4", [curve(grey)], matrix=9, bits=10, colours=(9, transfer))
    assert np.abs(flat(path) / grey - 1).mean() < 0.01 and load_sky(path).hdr


@pytest.mark.parametrize(("turns", "is_mirrored"), [(1, False), (2, False), (3, False), (1, True)])
def test_rotation_is_applied(tmp_path, turns, is_mirrored):
    stored = np.rot90(panorama_of(0)[:, :: -1 if is_mirrored else 1], -turns)

    def tag(_, stream):  # anticlockwise, and then the mirror
        stream.set_display_rotation(90 * turns, hflip=is_mirrored)

    assert psnr(flat(write_clip(tmp_path / "a.mp4", [stored], prepare=tag)), panorama_of(0)) > 42


def test_wide_pixels_count_towards_the_shape(tmp_path):
    def tag(_, stream):
        stream.codec_context.sample_aspect_ratio = Fraction(2)

    narrow = encode(sky_formula(panorama_directions(512)))[::2, 1::4]
    assert load_sky(write_clip(tmp_path / "a.mp4", [narrow], prepare=tag)).warnings == ()


def box(kind, *parts):
    return struct.pack(">I4s", 8 + len(b"".join(parts)), kind) + b"".join(parts)


def add_box(path, extra, parents):
    """Append a box to the last of these nested ones, in an MP4 whose index comes last."""
    data = bytearray(path.read_bytes())
    at = data.rindex(b"moov")
    for kind in parents:
        at = data.index(kind, at)
        (length,) = struct.unpack_from(">I", data, at - 4)
        struct.pack_into(">I", data, at - 4, length + len(extra))
    path.write_bytes(data[: at - 4 + length] + extra + data[at - 4 + length :])
    return path


def tagged(path, projection, stereo=0, pose_deg=(0, 0, 0)):
    """Add version 2 of the spherical metadata."""
    pose = box(b"prhd", struct.pack(">4i", 0, *(each * 65536 for each in pose_deg)))
    extra = box(b"st3d", bytes(4), bytes([stereo]))
    extra += box(b"sv3d", box(b"svhd", bytes(5)), box(b"proj", pose, projection))
    return add_box(path, extra, (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1"))


def tagged_by_version_1(path, **tags):
    tags |= {"Spherical": "true", "Stitched": "true", "ProjectionType": "equirectangular"}
    tags["StitchingSoftware"] = "a test"
    xml = "".join(f"<GSpherical:{name}>{text}</GSpherical:{name}>" for name, text in tags.items())
    uuid = bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
    extra = box(b"uuid", uuid, f"<rdf:SphericalVideo>{xml}</rdf:SphericalVideo>".encode())
    return add_box(path, extra, (b"moov", b"trak"))


def equi(top=0, bottom=0, left=0, right=0):
    return box(
        b"equi", struct.pack(">5I", 0, *(int(x * 2**32) for x in (top, bottom, left, right)))
    )


@pytest.mark.parametrize(("stereo", "axis"), [(1, 0), (2, 1)])
def test_metadata_gives_the_eye_with_no_guess(tmp_path, stereo, axis):
    pair = np.concatenate([panorama_of(0), BLACK], axis)
    sky = load_sky(tagged(write_clip(tmp_path / "a.mp4", [pair]), equi(), stereo))
    assert sky.warnings == () and psnr(flat(sky), panorama_of(0)) > 42


def test_a_right_left_pair_gives_its_left_eye(tmp_path):
    path = write_clip(tmp_path / "a.mp4", [np.hstack([BLACK, panorama_of(n)]) for n in range(2)])
    sky = load_sky(tagged(path, equi(), stereo=4))
    assert sky.warnings == () and psnr(flat(sky, time=0.1), panorama_of(1)) > 42


@pytest.mark.parametrize(("scale", "is_stereo"), [(1, False), (4, False), (1, True)])
def test_version_1_places_a_crop(tmp_path, scale, is_stereo):
    """With a scale, the video was made smaller after it was tagged."""
    part = panorama_of(0)[16:96, 64:224]
    pixels = {"FullPanoWidth": 256, "FullPanoHeight": 128, "CroppedAreaLeft": 64}
    pixels |= {"CroppedAreaTop": 16, "CroppedAreaImageWidth": 160, "CroppedAreaImageHeight": 80}
    tags = {f"{name}Pixels": scale * count for name, count in pixels.items()}
    tags["StereoMode"] = "top-bottom" if is_stereo else "mono"
    path = write_clip(tmp_path / "a.mp4", [np.vstack([part, 0 * part]) if is_stereo else part])
    back = flat(tagged_by_version_1(path, **tags))
    assert psnr(back[17:95, 65:223], panorama_of(0)[17:95, 65:223]) > 42
    assert not back[100:].any() and not back[:, :60].any()


@pytest.mark.parametrize(
    ("picture", "stereo", "advice"),
    [
        (np.vstack([panorama_of(0)] * 2), 0, "256x256, not 2:1.*stereo=.over-under"),
        (np.hstack([panorama_of(0)] * 2), 0, "512x128, not 2:1.*stereo=.side-by-side"),
        (np.hstack([panorama_of(0)[:, 64:192]] * 2), 2, "each eye is 128x128.*span=180"),
    ],
    ids=["over-under", "side-by-side", "half"],
)
def test_a_whole_sphere_of_the_wrong_shape_is_doubted(tmp_path, picture, stereo, advice):
    path = tagged(write_clip(tmp_path / "a.mp4", [picture]), equi(), stereo)
    with pytest.warns(UserWarning, match=f"says that it is a whole sphere.*{advice}"):
        load_sky(path)
    remedy = {"layout": "equirect", "span": 180} if stereo else {"stereo": advice.split("=.")[1]}
    assert psnr(flat(path, **remedy)[:, 66:190], panorama_of(0)[:, 66:190]) > 42


def test_a_mesh_projection_is_announced(tmp_path):
    path = tagged(write_clip(tmp_path / "a.mp4", 1), box(b"mshp", bytes(12)))
    with pytest.warns(UserWarning, match="mesh projection"):
        load_sky(path)
    assert load_sky(path, layout="equirect").warnings == ()


@pytest.mark.parametrize("name", ["a.mkv", "a.webm"])
def test_a_mesh_projection_in_matroska_is_announced(tmp_path, name):
    path = write_clip(tmp_path / name, 1, codec="libvpx-vp9")
    data = path.read_bytes()
    at = data.index(b"\x55\xb0", data.index(b"V_VP9"))  # Colour, whose room Projection takes
    length = data[at + 2] - 0x80
    mesh = b"\x76\x70" + bytes([0x80 + length, 0x76, 0x71, 0x81, 3, 0xEC, 0x80 + length - 6])
    path.write_bytes(data[:at] + mesh + data[at + len(mesh) :])
    with pytest.warns(UserWarning, match="mesh projection"):
        load_sky(path)


def test_metadata_places_a_part_and_gives_the_tilt(tmp_path):
    part = write_clip(tmp_path / "a.mp4", [panorama_of(0)[16:96, 64:224]])
    back = flat(tagged(part, equi(top=1 / 8, bottom=1 / 4, left=1 / 4, right=1 / 8)))
    assert psnr(back[17:95, 65:223], panorama_of(0)[17:95, 65:223]) > 42 and not back[100:].any()

    path = tagged(write_clip(tmp_path / "b.mp4", 1), equi(), pose_deg=(0, 20, -10))
    assert psnr(flat(path), flat(panorama_of(0), pose=(20, -10))) > 42
    assert psnr(flat(path, pose=(0, 0)), panorama_of(0)) > 42


@pytest.mark.parametrize("padding", [0, 4])
def test_metadata_names_a_cube_map(tmp_path, padding):
    cells = np.pad(formula_faces(64), [(0, 0), (padding, padding), (padding, padding), (0, 0)])
    path = write_clip(tmp_path / "a.mp4", [np.vstack([np.hstack(cells[:3]), np.hstack(cells[3:])])])
    sky = load_sky(tagged(path, box(b"cbmp", struct.pack(">3I", 0, 0, padding))))
    assert sky.warnings == () and psnr(flat(sky), panorama_of(0)) > 40


@pytest.mark.filterwarnings("ignore::wgpu_skybox.base.errors.SkyWarning")
@pytest.mark.parametrize("layout", ["eac", "dual-fisheye"])
def test_the_layout_is_detected_past_a_black_start(tmp_path, layout):
    def picture(number):
        if layout == "eac":
            return encode(formula_of(number)(youtube_rays(480, 270)))
        return dual_fisheye(192, formula=formula_of(number))

    pictures = [picture(number) * np.uint8(number > 2) for number in range(8)]
    sky = load_sky(write_clip(tmp_path / "a.mp4", pictures))
    assert sky.layout == layout
    assert psnr(flat(sky, time=0.6, pose=(0, 0)), panorama_of(6)) > 35


def test_info_describes_it(tmp_path, capsys):
    assert main(["info", str(write_clip(tmp_path / "a.mp4", sound="aac")), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    expected = {"duration_s": 1.2, "frames": 12, "fps": 10, "bits": 8, "sound": True}
    assert (facts["layout"], facts["width"], facts["video"]) == ("equirect", 256, expected)


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.ts"])
def test_a_cut_off_file_gives_the_frames_that_it_has(tmp_path, name):
    path = write_clip(tmp_path / name, 15, options={"movflags": "+faststart"})
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 5])
    with pytest.warns(UserWarning, match="is cut off"):
        sky = load_sky(path)
    assert 0.5 <= sky.motion.clip.duration_s < 1.2 and number_shown(sky, 0.4, 15) == 4


def test_one_that_is_cut_off_before_its_index_is_refused(tmp_path):
    path = write_clip(tmp_path / "a.mp4")
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(SkyError, match=r"a\.mp4: the file is cut off"):
        load_sky(path)


@pytest.mark.parametrize("size", [(320, 180), (180, 320), (384, 160)])
def test_a_flat_video_is_refused(tmp_path, size):
    path = write_clip(tmp_path / "a.mp4", [view_of(number, size) for number in range(4)])
    with pytest.raises(SkyError, match=r"a\.mp4: looks like an ordinary flat video"):
        load_sky(path)
    assert load_sky(path, layout="fisheye").layout == "fisheye"


def test_sound_alone_is_refused(tmp_path):
    with av.open(str(write_clip(tmp_path / "a.mp4", 2, sound="aac"))) as source:  # noqa: SIM117
        with av.open(str(tmp_path / "b.mp4"), "w") as file:
            stream = file.add_stream_from_template(source.streams.audio[0])
            for packet in filter(lambda each: each.size, source.demux(audio=0)):
                packet.stream = stream
                file.mux(packet)
    with pytest.raises(SkyError, match="has no picture"):
        load_sky(tmp_path / "b.mp4")


def test_a_cameras_raw_file_is_never_half_read(tmp_path):
    def second_lens(file, _):
        stream = file.add_stream("libx264", rate=10, width=256, height=128)
        file.mux([*stream.encode(av.VideoFrame.from_ndarray(BLACK)), *stream.encode()])

    write_clip(tmp_path / "a.mp4", 2, prepare=second_lens).rename(tmp_path / "GS010001.360")
    with pytest.raises(SkyError, match=r"2 video streams.*stitch it"):
        load_sky(tmp_path / "GS010001.360", layout="eac")
    one_lens = write_clip(tmp_path / "b.mp4", [dual_fisheye(128)[:, :128]])
    with pytest.raises(SkyError, match=r"only one of .* two lenses"):
        load_sky(one_lens.rename(tmp_path / "VID_20240101_120000_00_001.insv"))


@pytest.mark.parametrize(
    "text",
    ["#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nb.mp4\n", "ffconcat version 1.0\nfile b.mp4"],
)
def test_a_playlist_opens_nothing_else(tmp_path, text):
    write_clip(tmp_path / "b.mp4", 1)
    (tmp_path / "a.mp4").write_text(text)
    with pytest.raises(SkyError, match="is a playlist"):
        load_sky(tmp_path / "a.mp4")


def test_without_pyav_one_line_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    path = write_clip(tmp_path / "a.mp4", 1)
    monkeypatch.setitem(sys.modules, "av", None)
    assert main(["info", str(path)]) == 1
    line = f"error: {path}: video needs the av package; run `pip install av`\n"
    assert capsys.readouterr().err == line


@pytest.mark.slow(except_for="mp4")
@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_a_damaged_file_opens_or_gets_a_clear_error(tmp_path, recwarn, name):
    whole = write_clip(tmp_path / name, 6, sound="aac").read_bytes()
    random, opened = np.random.default_rng(0), 0
    for _ in range(30):
        data = np.frombuffer(whole, np.uint8).copy()
        data[random.integers(12, len(data), 12)] = random.integers(0, 256, 12)
        (tmp_path / name).write_bytes(data.tobytes())
        try:
            opened += flat(tmp_path / name, time=0.45).shape == (128, 256, 3)
        except SkyError as error:
            assert str(error).startswith(str(tmp_path / name))
    assert opened > 10


def test_frames_that_are_missing_from_the_middle_are_announced(tmp_path):
    starts_ms = [100 * number for number in range(40) if not 20 < number < 25]
    path = write_clip(tmp_path / "a.mkv", [panorama_of(0, 64)] * 36, starts_ms=starts_ms)
    with pytest.warns(UserWarning, match="missing after 2.00 s"):
        assert len(load_sky(path).motion.clip.ticks) == 36
