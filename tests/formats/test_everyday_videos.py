"""Videos as FFmpeg's command leaves them: joined, with gaps, alpha or tags. It is the judge too."""

import shutil
import subprocess
import warnings
from contextlib import contextmanager

import av
import numpy as np
import pytest
from clips import chirp, panorama_of, read_clip, read_sound, write_clip
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from reference import psnr

from wgpu_skybox import SkyError, convert, load_sky, to_array
from wgpu_skybox.cli import main
from wgpu_skybox.viewer.playback.decoding import Decoding

pytestmark = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")

FRAMES = 12  # in each clip, at 10 a second
H264 = "-c:v libx264 -crf 12 -g 5 -sc_threshold 0"
B_FRAMES = f"{H264} -x264-params b-adapt=0:bframes=3"
NO_B_FRAMES = f"{H264} -bf 0"
HEVC = "-c:v libx265 -x265-params keyint=8:b-adapt=0:bframes=3:scenecut=0:log-level=none"
VP9 = "-c:v libvpx-vp9 -crf 15 -g 5 -c:a libvorbis"


def ffmpeg(folder, words, given=None):
    command = ["ffmpeg", "-v", "error", "-y", *words.split()]
    return subprocess.run(command, cwd=folder, input=given, capture_output=True, check=True).stdout


def numbered(number):
    """A sky with its number on it, in six bars of black or white."""
    picture = panorama_of(0, 128).copy()
    picture[24:40, 16:112] = np.repeat(255 * (number >> np.arange(6) & 1), 16)[:, None]
    return picture


def number_of(picture):
    return int((picture[32, 24:112:16, 1] > 127) @ 2 ** np.arange(6))


def make(folder, name, words=B_FRAMES, first=0, count=FRAMES, sound_s=1.2, sound_delay_s=0):
    """Write a clip whose sound, if it has any, is a chirp from its start."""
    pictures = np.array([numbered(first + number) for number in range(count)])
    inputs = "-f rawvideo -pix_fmt rgb24 -s 128x64 -r 10 -i -"
    if sound_s:
        chirp(sound_s).astype("<f4").tofile(folder / "chirp")
        inputs += f" -itsoffset {sound_delay_s} -f f32le -ar 48000 -i chirp"
    ffmpeg(folder, f"{inputs} -pix_fmt yuv420p -c:a aac {words} {name}", pictures.tobytes())
    return folder / name


def joined(folder, name, *clips, cuts=""):
    """Join clips as FFmpeg's manual says, or byte after byte if they are of the result's kind."""
    paths = [
        make(folder, f"{n}{kind}", first=n * FRAMES, **how) for n, (kind, how) in enumerate(clips)
    ]
    if name.startswith("cat"):
        (folder / name).write_bytes(b"".join(path.read_bytes() for path in paths))
    else:
        (folder / "list").write_text("".join(f"file {path.name}\n{cuts}" for path in paths))
        ffmpeg(folder, f"-f concat -i list -c copy {name}")
    return folder / name


def numbers_by_ffmpeg(path):
    words = f"-i {path.name} -vf setpts=N/TB -vsync passthrough -f rawvideo -pix_fmt rgb24 -"
    pictures = np.frombuffer(ffmpeg(path.parent, words), np.uint8).reshape(-1, 64, 128, 3)
    return [number_of(picture) for picture in pictures]


def converted(path):
    """Convert a video, and check it against FFmpeg's frames. Return each frame's time."""
    sky, expected = load_sky(path), numbers_by_ffmpeg(path)
    convert(sky, path.with_name("out.mp4"), quality=95)
    times_s, pictures = read_clip(path.with_name("out.mp4"))
    assert [number_of(picture) for picture in pictures] == expected
    for time_s, number in list(zip(times_s, expected, strict=True))[::-2]:
        assert number_of(to_array(sky, to="equirect", time=time_s)) == number
    return times_s


def assert_chirp_at(sound, start_s, from_s=0.2, to_s=0.9):
    """`sound` is played without a pause, as players do, and its chirp should start at `start_s`."""
    middle = chirp(to_s)[round(from_s * 48000) :]
    place = round((start_s + from_s) * 48000)
    likeness = np.correlate(sound[place - 4800 : place + len(middle) + 4800], middle)
    assert likeness.max() > 0.8 * (middle @ middle) and abs(likeness.argmax() - 4800) / 48 <= 11


def sound_of(folder):
    with av.open(str(folder / "out.mp4")) as file:
        if file.streams.audio[0].rate == 48000:
            return read_sound(folder / "out.mp4")
    return np.frombuffer(ffmpeg(folder, "-i out.mp4 -ar 48000 -f f32le -"), "<f4")


@contextmanager
def gaps_allowed():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*frames are missing")
        yield


MP4, TS = (".mp4", {}), (".ts", {})
JOINS = {
    "concat.mkv": [MP4] * 2,
    "concat.ts": [MP4] * 4,
    "concat.mp4": [MP4] * 3,
    "mixed.mkv": [(".mp4", {"words": NO_B_FRAMES}), MP4, (".mp4", {"words": NO_B_FRAMES})],
    "mixed.ts": [(".mp4", {"words": NO_B_FRAMES}), MP4, (".mp4", {"words": NO_B_FRAMES})],
    "concat.webm": [(".webm", {"words": VP9})] * 3,
    "short_sound.mkv": [(".mp4", {"sound_s": 0.95})] * 3,
    "cat.ts": [TS] * 4,
    "cat_mixed.ts": [(".ts", {"words": NO_B_FRAMES}), TS, (".ts", {"words": f"{H264} -ar 44100"})],
    "cat_hevc.ts": [(".ts", {"words": HEVC})] * 2,
    "cat_mpeg2.ts": [(".ts", {"words": "-c:v mpeg2video -bf 2 -g 6 -c:a mp2"})] * 2,
    "cat_later.ts": [TS, (".ts", {"words": f"{B_FRAMES} -output_ts_offset 5000"}), TS],
    "cat_long_sound.ts": [(".ts", {"sound_s": 2})] * 3,
    "cat_short_sound.ts": [(".ts", {"sound_s": 0.95})] * 3,
    "cat_silent_middle.ts": [TS, (".ts", {"sound_s": 0}), TS],
    "cat.m2ts": [(".m2ts", {"words": f"{B_FRAMES} -c:a ac3"})] * 2,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", JOINS)
def test_joined_clips_keep_every_frame_with_the_sound_in_step(tmp_path, name):
    times_s = converted(joined(tmp_path, name, *JOINS[name]))
    assert len(times_s) == FRAMES * len(JOINS[name]) and np.diff(times_s).min() > 0.07
    assert np.diff(times_s).max() < (1 if "long" in name else 0.15)
    sound = sound_of(tmp_path)
    for start_s, (_, how) in zip(times_s[::FRAMES], JOINS[name], strict=True):
        if how.get("sound_s") != 0:
            assert_chirp_at(sound, start_s)


@pytest.mark.slow
def test_matroska_files_put_end_to_end_are_read_as_far_as_ffmpeg_reads_them(tmp_path):
    with pytest.warns(UserWarning, match="is 3 files put end to end"):
        converted(joined(tmp_path, "cat.mkv", *[(".mkv", {})] * 3))


@pytest.mark.slow
def test_a_transport_stream_twice_over_is_twice_as_long(tmp_path):
    whole = write_clip(tmp_path / "a.ts", 4).read_bytes()
    (tmp_path / "a.ts").write_bytes(2 * whole)
    assert psnr(to_array(tmp_path / "a.ts", to="equirect", time=0.65), panorama_of(2)) > 40


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.mkv", "a.ts", "a.mp4"])
def test_clips_that_overlap_keep_every_frame(tmp_path, name):
    with gaps_allowed():
        converted(joined(tmp_path, name, *[MP4] * 3, cuts="inpoint 0.25\noutpoint 0.95\n"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["concat.mkv", "cat.ts"])
def test_a_recording_across_a_join(tmp_path, name):
    path = joined(tmp_path, name, *JOINS[name])
    words = ["--projection=equirect", "--size=128x64", "--time=0.85", "--duration=1.4"]
    assert main([str(path), *words, "--record", str(tmp_path / "out.mp4")]) == 0
    times_s, pictures = read_clip(tmp_path / "out.mp4")
    assert [number_of(picture) for picture in pictures] == [*range(8, 23)]
    assert_chirp_at(sound_of(tmp_path), times_s[4])


@pytest.mark.slow
def test_playing_goes_on_past_a_join_and_loops(tmp_path):
    sky = load_sky(joined(tmp_path, "cat.ts", TS, TS))
    decoding, seen = Decoding(sky, sky.motion, 0), []
    for step in range(2 * FRAMES + 2):
        while not (frame := decoding.take(step / 10 + 0.05, is_playing=False)):
            pass
        seen.append(number_of(next(frame.pixels.strips())))
    decoding.close()
    assert seen == [*range(2 * FRAMES), 0, 1]


@pytest.mark.slow
@pytest.mark.parametrize("is_large", [False, True], ids=["small", "large"])
@pytest.mark.parametrize(
    ("raw", "codec"), [("a.h264", B_FRAMES), ("a.hevc", HEVC)], ids=["h264", "hevc"]
)
def test_times_in_the_order_of_storing(tmp_path, monkeypatch, raw, codec, is_large):
    if is_large:
        monkeypatch.setattr("wgpu_skybox.formats.video.clip._QUICKLY_READ_BYTES", 0)
    make(tmp_path, raw, codec, count=40, sound_s=0)
    ffmpeg(tmp_path, f"-r 10 -i {raw} -c copy a.mp4")
    assert (
        number_of(to_array(tmp_path / "a.mp4", to="equirect", time=2.25))
        == numbers_by_ffmpeg(tmp_path / "a.mp4")[22]
    )
    assert np.diff(converted(tmp_path / "a.mp4")) == pytest.approx(0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.mkv", "a.mp4"])
def test_a_large_file_opens_without_being_read_through(tmp_path, monkeypatch, name):
    monkeypatch.setattr("wgpu_skybox.formats.video.clip._QUICKLY_READ_BYTES", 0)
    sky = load_sky(make(tmp_path, name, count=60, sound_s=6))
    assert number_of(to_array(sky, to="equirect", time=4.25)) == 42
    assert sky.motion.clip.duration_s == pytest.approx(6) and not sky.motion.clip.known_timeline


@pytest.mark.slow
@pytest.mark.parametrize(
    "stamp", ["if(eq(N\\,6)\\,PTS+150\\,PTS)", "if(eq(N\\,6)\\,PTS+100\\,PTS)"]
)
def test_a_time_that_is_too_late_loses_no_frame(tmp_path, stamp):
    make(tmp_path, "a.mkv", NO_B_FRAMES, sound_s=0)
    ffmpeg(tmp_path, f"-i a.mkv -c copy -bsf:v setts=pts={stamp} b.mkv")
    assert len(converted(tmp_path / "b.mkv")) == FRAMES


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.mkv", "a.mp4", "a.ts"])
def test_an_uneven_frame_rate_is_kept(tmp_path, name):
    words = f"{B_FRAMES} -vf select=lt(mod(n\\,7)\\,3) -vsync passthrough"
    with gaps_allowed():
        times_s = converted(make(tmp_path, name, words, count=30, sound_s=3))
    assert times_s == pytest.approx([number / 10 for number in range(30) if number % 7 < 3])
    assert_chirp_at(sound_of(tmp_path), 0, 2, 2.6)


@pytest.mark.slow
@pytest.mark.parametrize("lost", [1, 2, 7])
def test_lost_packets_cost_only_their_own_frames(tmp_path, lost):
    path = make(tmp_path, "a.ts", count=30, sound_s=3)
    with av.open(str(path)) as file:
        start = [each.pos for each in file.demux(video=0) if each.size][lost]
    data = path.read_bytes()
    path.write_bytes(data[:start] + data[start + 188 :])
    with pytest.warns(UserWarning, match="frames are missing|frames are damaged"):
        convert(path, tmp_path / "out.mp4")
    times_s, pictures = read_clip(tmp_path / "out.mp4")
    assert len(times_s) == 29 and times_s[-1] == pytest.approx(2.9)
    assert [number_of(picture) for picture in pictures[-20:]] == [*range(10, 30)]
    assert_chirp_at(sound_of(tmp_path), 0, 2, 2.6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.mkv", "a.ts", "a.mp4"])
def test_sound_that_starts_late_or_has_a_gap_stays_in_step(tmp_path, name):
    words = f"{B_FRAMES} -af aselect=not(between(t\\,1.5\\,2))"
    convert(
        make(tmp_path, name, words, count=40, sound_s=3.5, sound_delay_s=0.5), tmp_path / "out.mp4"
    )
    sound = sound_of(tmp_path)
    assert_chirp_at(sound, 0.5)
    assert_chirp_at(sound, 0.5, 2.2, 3)
    assert np.abs(sound[round(1.7 * 48000) : round(1.9 * 48000)]).max() < 0.01


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "codec"),
    [
        ("libmp3lame -ar 11025", "aac"),
        ("libmp3lame -ar 8000", "aac"),
        ("libvorbis", "aac"),
        ("pcm_mulaw -ar 8000", "aac"),
        ("libmp3lame -ar 44100", "mp3"),
        ("aac -ar 44100", "aac"),
        ("flac", "flac"),
        ("libopus", "opus"),
    ],
)
def test_sound_is_copied_only_if_an_mp4_can_hold_it(tmp_path, words, codec):
    convert(make(tmp_path, "a.mkv", f"{B_FRAMES} -c:a {words}"), tmp_path / "out.mp4")
    with av.open(str(tmp_path / "out.mp4")) as file:
        assert file.streams.audio[0].codec_context.codec.canonical_name == codec
    assert_chirp_at(sound_of(tmp_path), 0)


@pytest.mark.slow
def test_ffmpeg_gives_its_reason_for_a_failure(tmp_path, monkeypatch):
    monkeypatch.setattr("wgpu_skybox.formats.video.sound._mp4_holds", lambda _: True, raising=False)
    path = make(tmp_path, "a.mkv", f"{B_FRAMES} -c:a libmp3lame -ar 11025")
    with pytest.raises(SkyError, match="muxing mp3 at 11025hz is not standard"):
        convert(path, tmp_path / "out.mp4")
    assert not (tmp_path / "out.mp4").exists() and av.logging.get_level() is None


@pytest.mark.slow
def test_a_subtitle_may_outlast_the_picture(tmp_path):
    (tmp_path / "a.srt").write_text("1\n00:00:00,500 --> 00:00:09,000\nHello\n")
    make(tmp_path, "a.mp4", count=40, sound_s=4)
    ffmpeg(tmp_path, "-i a.mp4 -i a.srt -c copy a.mkv")
    path = tmp_path / "a.mkv"
    assert load_sky(path).warnings == ()
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.warns(UserWarning, match="is cut off"):
        load_sky(path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "-c:v prores_ks -pix_fmt yuva444p10le a.mov",
        "-c:v qtrle a.mov",
        "-c:v png a.mov",
        "-c:v ffv1 -pix_fmt yuva420p a.mkv",
        "-c:v libvpx-vp9 -crf 4 -g 2 -pix_fmt yuva420p a.webm",
        "-c:v libvpx -b:v 2M -auto-alt-ref 0 -pix_fmt yuva420p a.webm",
    ],
    ids=lambda words: words.split()[1],
)
def test_each_frame_keeps_its_own_alpha(tmp_path, words):
    alphas = np.full((3, 64, 128), 255, np.uint8)
    alphas[1, :16], alphas[2, :32] = 0, 128
    pictures = [np.dstack([panorama_of(0, 128), alpha]) for alpha in alphas]
    inputs = "-f rawvideo -pix_fmt rgba -s 128x64 -r 10 -i -"
    ffmpeg(tmp_path, f"{inputs} {words}", np.array(pictures).tobytes())
    path = tmp_path / words.split()[-1]
    convert(path, tmp_path / "frames", to="equirect")
    convert(path, tmp_path / "still.png", time=0.2)
    for name, number in [("frames/a_000001.png", 1), ("frames/a_000002.png", 2), ("still.png", 2)]:
        with Image.open(tmp_path / name) as image:
            assert np.abs(np.array(image)[..., 3] - alphas[number].astype(int)).mean() < 1
            assert psnr(np.array(image)[20:, :, :3], panorama_of(0, 128)[20:]) > 33
    for name, options in [("a.mp4", {}), ("b", {"to": "equirect", "format": "jpg"})]:
        with pytest.warns(UserWarning) as caught:
            convert(path, tmp_path / name, **options)
        assert sum("alpha" in str(each.message) for each in caught) == 1


@pytest.mark.slow
@pytest.mark.parametrize("keep_location", [False, True])
@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.mkv"])
def test_tags_are_kept_as_for_a_photo(tmp_path, name, keep_location):
    tags = {"creation_time": "2020-05-06T07:08:09Z", "artist": "Zoë", "copyright": "©Me"}
    tags |= {"title": "<Tí>", "location": "-33.8568+151.2153/"}
    words = " ".join(f"-metadata {key}={text}" for key, text in tags.items())
    path = make(tmp_path, name, f"{H264} {words}", count=3, sound_s=0)
    convert(path, tmp_path / "a.jpg", time=0.1, keep_location=keep_location)
    with Image.open(tmp_path / "a.jpg") as image:
        exif, packet = image.getexif(), image.info["xmp"].decode()
    texts = [exif[tag].encode("latin-1").decode() for tag in (Base.Artist, Base.Copyright)]
    assert texts == ["Zoë", "©Me"] and "&lt;Tí&gt;" in packet
    assert exif.get_ifd(IFD.Exif)[Base.DateTimeOriginal] == "2020:05:06 07:08:09"
    gps = exif.get_ifd(IFD.GPSInfo)
    assert bool(gps) == keep_location
    if keep_location:
        assert (gps[GPS.GPSLatitudeRef], gps[GPS.GPSLongitudeRef]) == ("S", "E")
        angles = np.array([gps[GPS.GPSLatitude], gps[GPS.GPSLongitude]], float)
        assert angles @ (1, 1 / 60, 1 / 3600) == pytest.approx([33.8568, 151.2153])

    convert(path, tmp_path / "out.mp4", keep_location=keep_location)
    with av.open(str(tmp_path / "out.mp4")) as file:
        assert (file.metadata["artist"], file.metadata["title"]) == ("Zoë", "<Tí>")
        assert file.metadata.get("location", "").startswith("-33.85") == keep_location
