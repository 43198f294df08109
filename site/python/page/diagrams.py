"""The course's diagrams. matplotlib drew them when the site was built."""

import io
import json

import numpy as np
from PIL import Image

from wgpu_skybox.course import figures
from wgpu_skybox.course.display import Picture

from . import browser


def diagram(name: str, /, **values: float) -> Picture:
    """With values it is drawn now, by the page's own `sketch`."""
    ready = json.loads(*browser.fetch(["diagrams/index.json"]))
    if values or name not in ready:
        return figures.diagram(name, **values)
    files = ready[name]["files"]
    images = [np.asarray(Image.open(io.BytesIO(each))) for each in browser.fetch(files.values())]
    return Picture([dict(zip(files, images, strict=True))], ready[name]["alt"])
