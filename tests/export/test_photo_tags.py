"""Nothing is lost in converting: a photo's tags, and its brightest light."""

from itertools import pairwise

import numpy as np
import OpenImageIO as oiio
import pytest
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from reference import formula_panorama, psnr

from wgpu_skybox import convert, load_sky, render, to_array
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.export.ownership import is_ours

pytestmark = pytest.mark.filterwarnings("error::wgpu_skybox.base.errors.SkyWarning")

OWNER = "© Zoë <&> 東京"
TAKEN = "2001:02:03 04:05:06"
XMP = """<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description
 xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:exif="http://ns.adobe.com/exif/1.0/" xmlns:drone="urn:drone" drone:Latitude="51.123"
 exif:GPSLatitude="51,7.38N" GPano:PoseHeadingDegrees="90" GPano:InitialViewHeadingDegrees="200"
 GPano:InitialViewPitchDegrees="10" GPano:InitialHorizontalFOVDegrees="70"
 GPano:PosePitchDegrees="{}"><dc:rights><rdf:Alt>
<rdf:li xml:lang="x-default">© Zoë &lt;&amp;&gt; 東京</rdf:li></rdf:Alt></dc:rights>
</rdf:Description></rdf:RDF></x:xmpmeta>"""


def photo(folder, pitch=0, xmp=XMP):
    exif = Image.Exif()
    exif.update({Base.Make: "Acme", Base.Copyright: OWNER.encode(), Base.Orientation: 3})
    exif[IFD.Exif] = {Base.DateTimeOriginal: TAKEN, Base.MakerNote: b"at 51.123 north"}
    exif[IFD.GPSInfo] = {GPS.GPSLatitude: (51.0, 7.0, 23.0), GPS.GPSImgDirection: 90.0}
    image = Image.fromarray(formula_panorama(256)[::-1, ::-1])
    image.save(folder / "photo.png", exif=exif)
    image.save(path := folder / "photo.jpg", exif=exif, xmp=xmp.format(pitch).encode(), quality=98)
    return path


def tags_in(path):
    """By Pillow alone."""
    with Image.open(path) as image:
        exif = image.getexif()
        return dict(exif), exif.get_ifd(IFD.Exif), exif.get_ifd(IFD.GPSInfo), image.info.get("xmp")


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp", ".avif"])
@pytest.mark.parametrize("keep_location", [False, True])
def test_a_panorama_keeps_its_tags(tmp_path, suffix, keep_location):
    convert(photo(tmp_path), out := tmp_path / f"out{suffix}", keep_location=keep_location)
    main, details, gps, xmp = tags_in(out)
    assert (main[Base.Make], main[Base.Copyright].encode("latin-1")) == ("Acme", OWNER.encode())
    assert details == {Base.DateTimeOriginal: TAKEN}
    assert main.get(Base.Orientation, 1) == 1
    assert gps.get(GPS.GPSLatitude) == ((51, 7, 23) if keep_location else None)
    assert (b"51,7.38N" in xmp) == keep_location
    assert b"51.123" not in out.read_bytes()
    for text in ('HeadingDegrees="90"', 'HeadingDegrees="200"', 'FullPanoWidthPixels="256"'):
        assert text.encode() in xmp
    assert "© Zoë &lt;&amp;&gt; 東京".encode() in xmp
    assert is_ours(out)
    assert psnr(to_array(out, to="equirect"), formula_panorama(256)) > 38


def test_turned_and_levelled_it_opens_on_the_same_view(tmp_path, adapter):
    source, out = photo(tmp_path, pitch=25), tmp_path / "out.png"
    convert(source, out, sky_rotation=120, keep_location=True, adapter=adapter)
    views = [render(p, scene="panorama", size=(64, 48), adapter=adapter) for p in (source, out)]
    assert psnr(*views) > 40
    *_, gps, xmp = tags_in(out)
    assert gps[GPS.GPSImgDirection] == 330
    assert b'PoseHeadingDegrees="330"' in xmp and b'InitialViewHeadingDegrees="200"' in xmp
    assert b"PosePitch" not in xmp


def test_the_compass_outlives_the_location(tmp_path):
    photo(tmp_path)
    convert(tmp_path / "photo.png", tmp_path / "out.jpg")
    assert b'PoseHeadingDegrees="90"' in tags_in(tmp_path / "out.jpg")[3]


@pytest.mark.parametrize("chain", [["a.exr"], ["a.exr", "b.tif"], ["a.exr", "b.png"]])
def test_deep_formats_carry_the_tags_on(tmp_path, chain):
    paths = [photo(tmp_path), *(tmp_path / name for name in (*chain, "out.jpg"))]
    for source, out in pairwise(paths):
        convert(source, out)
        assert is_ours(out)
        assert load_sky(out).initial_view == load_sky(paths[0]).initial_view
    main, *_, xmp = tags_in(paths[-1])
    assert (main[Base.DateTime], main[Base.Copyright].encode("latin-1")) == (TAKEN, OWNER.encode())
    assert b'PoseHeadingDegrees="90"' in xmp


def test_a_cube_map_keeps_the_credit_but_is_no_photo_sphere(tmp_path):
    convert(photo(tmp_path), tmp_path / "cross.png", to="cross")
    convert(tmp_path / "cross.png", tmp_path / "faces")
    for name in ("cross.png", "faces/px.png"):
        main, _, gps, xmp = tags_in(tmp_path / name)
        assert main[Base.Make] == "Acme" and not gps
        assert b"dc:rights" in xmp and b"GPano" not in xmp
    assert Base.ImageDescription not in main  # the cross's note of its layout


def test_tags_too_long_for_jpeg_give_way_to_those_of_the_sphere(tmp_path):
    image = Image.fromarray(formula_panorama(64))
    image.save(tmp_path / "a.webp", xmp=XMP.format(0).replace("Zoë", "o" * 70_000).encode())
    with pytest.warns(SkyWarning, match="too long for JPEG"):
        convert(tmp_path / "a.webp", tmp_path / "out.jpg")
    assert b'PoseHeadingDegrees="90"' in tags_in(tmp_path / "out.jpg")[3]


def hot_sky():
    light = formula_panorama(128, np.float32)
    light[20:44, 52:76] = (3e6, 2e6, 1e6)
    return light


@pytest.mark.parametrize("suffix", [".exr", ".hdr", ".tif"])
@pytest.mark.parametrize("options", [{}, {"width": 64}, {"to": "cross"}])
def test_float32_and_radiance_keep_a_hot_sun(tmp_path, adapter, suffix, options):
    convert(hot_sky(), out := tmp_path / f"out{suffix}", adapter=adapter, **options)
    brightest = oiio.ImageBuf(str(out)).get_pixels().max(axis=(0, 1))
    np.testing.assert_allclose(brightest, (3e6, 2e6, 1e6), rtol=0.02)


def test_half_floats_clamp_a_hot_sun_and_say_so(tmp_path, adapter):
    with pytest.warns(SkyWarning, match="above 65504"):
        convert(hot_sky(), tmp_path / "out.ktx2", adapter=adapter)
    assert np.max(load_sky(tmp_path / "out.ktx2").pixels.faces) == 65504
    with pytest.warns(SkyWarning, match="above 65504"):
        view = render(hot_sky(), scene="panorama", size=(32, 32), adapter=adapter)
    assert view[16, 16].min() > 250
