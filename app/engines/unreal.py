"""Unreal Engine. It is left-handed with +Z up, and our forward is its +X."""

from ..base.file_names import printable
from ..layouts.equirect import EQUIRECT
from .engine import Engine, Form, Written
from .lights import Light, number

_LEAST_FACE_SIZE = 32  # of the cube map that Unreal makes from a panorama


def _steps(sky: Written) -> str:
    face_size = max(sky.power_of_two_face_size, _LEAST_FACE_SIZE)
    return f"""\
Unreal Engine 4.26 to 5:
1. Drag {printable(sky.files[0])} into the Content Browser. It is imported as a Texture Cube.
2. Open it. Set Mip Gen Settings to NoMipmaps, and Maximum Texture Size to {face_size}.
3. In Edit > Plugins, enable HDRI Backdrop, and restart the editor.
4. Place an HDRI Backdrop in the level, with no rotation. Set its Cubemap to the texture and its
   Intensity to 1. Turn on Use Camera Projection, so that the sky is infinitely far.{_sun(sky)}"""


def _sun(sky: Written) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    return f"""

{light.note()}
5. Give a Directional Light the Rotation X 0, Y {light.pitch_deg:.1f}, Z {light.yaw_deg:.1f}, \
the Light Color {light.color_hex} (Hex sRGB),
   the Intensity {number(light.irradiance)} lux and the Source Angle {light.diameter_deg:.2f}."""


# Only .hdr becomes a cube map in every version, so an 8-bit sky is written as one too.
_FORMS = (Form(EQUIRECT, (".hdr",), _steps, turn_deg=90),)

DECLARES = [Engine("unreal", _FORMS)]
