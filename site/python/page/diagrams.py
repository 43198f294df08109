"""The course's diagrams. matplotlib drew them when the site was built."""

import io
import json

import numpy as np
from PIL import Image

from wgpu_skybox.course import later_diagrams
from wgpu_skybox.course.display import Picture

from . import browser


def diagram(name: str, /, **values: float) -> Picture:
    """A few of the later ones take values. Those are drawn now, by the page's own `sketch`."""
    ready = json.loads(*browser.fetch(["diagrams/index.json"]))
    if name not in ready:
        raise ValueError(f"there is no diagram called {name!r}; try {', '.join(ready)}")
    if values:
        drawings = {draw.__name__: draw for draw in later_diagrams.ALL}
        if name not in drawings:
            raise TypeError(f"the diagram {name!r} takes no numbers")
        return drawings[name](**values)
    files = ready[name]["files"]
    images = [np.asarray(Image.open(io.BytesIO(each))) for each in browser.fetch(files.values())]
    return Picture([dict(zip(files, images, strict=True))], ready[name]["alt"])
