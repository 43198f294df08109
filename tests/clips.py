"""Videos whose frames are known by formula. Nothing here imports the product."""

from fractions import Fraction

import av
import numpy as np
from reference import camera_axes, encode, formula_view, panorama_directions, sky_formula

TURN_DEG = 23  # from one frame to the next, which is plain to see
MATRICES = {1: (0.2126, 0.0722), 6: (0.299, 0.114), 9: (0.2627, 0.0593)}  # by H.273: Kr and Kb


def formula_of(number):
    """The sky of one frame: the usual formula, turned to the left."""
    axes = np.array(camera_axes(TURN_DEG * number)) * [[1], [1], [-1]]
    return lambda directions: sky_formula(directions @ axes)


def panorama_of(number, width=256):
    return encode(formula_of(number)(panorama_directions(width)))


def view_of(number, size=(96, 64), **camera):
    return formula_view(size, formula_of(number), **camera)


def planes(signal, matrix=1, is_full_range=False, bits=8):
    """Y, Cb and Cr of a picture whose values run from 0 to 1."""
    kr, kb = MATRICES[matrix]
    y = signal @ (kr, 1 - kr - kb, kb)
    cb, cr = (signal[..., 2] - y) / (2 - 2 * kb), (signal[..., 0] - y) / (2 - 2 * kr)
    step, most = 2 ** (bits - 8), 2**bits - 1
    black, luma, chroma = (0, most, most) if is_full_range else (16 * step, 219 * step, 224 * step)
    stored = [black + luma * y, 128 * step + chroma * cb, 128 * step + chroma * cr]
    return np.rint(stored).clip(0, most).astype(np.uint8 if bits == 8 else np.uint16)


def write_clip(
    path,
    pictures=12,
    *,
    rate=10,
    starts_ms=None,
    codec="libx264",
    sound=None,
    matrix=1,
    is_full_range=False,
    bits=8,
    colours=(1, 13),
    key_every=5,
    prepare=lambda file, stream: None,
    options=None,
):
    """`pictures` are arrays, or a count of formula frames. `sound` names a codec."""
    if isinstance(pictures, int):
        pictures = [panorama_of(number) for number in range(pictures)]
    pixel_format = "yuv444p" if bits == 8 else f"yuv444p{bits}le"
    with av.open(str(path), "w", options=options or {}) as file:
        stream = file.add_stream(codec, rate=rate, options={"crf": "8", "sc_threshold": "0"})
        stream.height, stream.width = pictures[0].shape[:2]
        stream.pix_fmt, context = pixel_format, stream.codec_context
        context.gop_size, context.colorspace = key_every, matrix or 2
        context.color_range = 2 if is_full_range else 1
        context.color_primaries, context.color_trc = colours
        tick_s = context.time_base = Fraction(1, 1000) if starts_ms else 1 / Fraction(rate)
        audio = sound and file.add_stream(sound, rate=48000, layout="mono")
        prepare(file, stream)
        for number, picture in enumerate(pictures):
            signal = picture / 255 if picture.dtype == np.uint8 else picture
            frame = av.VideoFrame(stream.width, stream.height, pixel_format)
            values = planes(signal, matrix or 6, is_full_range, bits)
            for plane, rows in zip(frame.planes, values, strict=True):
                padding = plane.line_size // rows.itemsize - stream.width
                plane.update(np.pad(rows, [(0, 0), (0, padding)]))
            frame.colorspace, frame.color_range = context.colorspace, context.color_range
            frame.pts, frame.time_base = starts_ms[number] if starts_ms else number, tick_s
            file.mux(stream.encode(frame))
        file.mux(stream.encode())
        if audio:
            tone = chirp(len(pictures) / rate)[None].astype(np.float32)
            samples = av.AudioFrame.from_ndarray(tone, "flt", "mono")
            samples.sample_rate, samples.pts, samples.time_base = 48000, 0, Fraction(1, 48000)
            file.mux([*audio.encode(samples), *audio.encode()])
    return path


def chirp(seconds):
    """A rising tone, of which no part is like another."""
    time_s = np.arange(round(seconds * 48000)) / 48000
    return 0.5 * np.sin(2 * np.pi * (300 * time_s + 200 * time_s**2))


def read_clip(path):
    """Each frame's time and its sRGB pixels, by the BT.709 formula."""
    times_s, pictures = [], []
    with av.open(str(path)) as file:
        for frame in file.decode(video=0):
            assert (frame.colorspace, frame.color_range) == (1, 1)
            y, cb, cr = frame.to_ndarray(format="yuv444p").astype(float)
            y, cb, cr = (y - 16) / 219, (cb - 128) / 224, (cr - 128) / 224
            red, blue = y + 1.5748 * cr, y + 1.8556 * cb
            rgb = np.dstack([red, (y - 0.2126 * red - 0.0722 * blue) / 0.7152, blue])
            pictures.append(np.rint(255 * rgb.clip(0, 1)).astype(np.uint8))
            times_s.append(frame.time)
    return times_s, pictures


def read_sound(path):
    with av.open(str(path)) as file:
        frames = list(file.decode(audio=0))
    samples = np.concatenate([frame.to_ndarray()[0] for frame in frames])
    return np.pad(samples, (round(frames[0].time * 48000), 0))
