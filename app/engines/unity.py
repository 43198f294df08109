"""Unity. It is left-handed with +Y up, and our forward is its +Z."""

import math

from ..base.file_names import printable
from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, Engine, Form, Written
from .lights import Light, number

_MAX_SIZES = (32, 16384)  # the least and the most that the importer offers


def _steps(sky: Written) -> str:
    max_size = min(max(4 * sky.power_of_two_face_size, _MAX_SIZES[0]), _MAX_SIZES[1])
    # With mipmaps, the shader draws a line where the panorama's edges meet.
    return f"""\
Unity 2019.4 to 6, with URP or the Built-in Render Pipeline, in Linear color space:
1. Copy {printable(sky.files[0])} into the Assets folder, and select it.
2. In the Inspector, set Texture Shape to 2D, Non-Power of 2 to None and Max Size to {max_size}.
   Turn off Generate Mipmaps. Set Wrap Mode to Per-axis, with U Repeat and V Clamp. Click Apply.
3. Create a Material with the shader Skybox/Panoramic, and put the texture in Spherical (HDR).
   Leave Mapping at Latitude Longitude Layout, and Rotation at 0.
4. In Window > Rendering > Lighting > Environment, make it the Skybox Material.
   Click Generate Lighting.{_sun(sky)}"""


def _sun(sky: Written) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    # Unity's positive X rotation looks down, and its diffuse term is not divided by π.
    return f"""

{light.note()}
5. Give a Directional Light the Rotation X {-light.pitch_deg:.1f}, Y {light.yaw_deg:.1f}, Z 0, \
the Color #{light.color_hex}
   and the Intensity {number(light.irradiance / math.pi)}.
   In the Built-in Render Pipeline, also run this C# line, such as in a script's Awake():
   UnityEngine.Rendering.GraphicsSettings.lightsUseLinearIntensity = true;"""


_FORMS = (Form(EQUIRECT, (".png", ".jpg", ".jpeg", *HDR_IMAGES), _steps, turn_deg=-90),)

DECLARES = [Engine("unity", _FORMS)]
