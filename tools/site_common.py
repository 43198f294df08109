"""What the parts of the site's build share."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MANIFEST = ".site-files"  # lists what a build wrote, which is all that the next one may delete


class SiteError(Exception):
    """The site cannot be built, for a reason that its author can mend."""


def fenced(code: str, language: str) -> str:
    fence = "```" + max(re.findall("`+", code), key=len, default="")
    return f"{fence}{language}\n{code.rstrip()}\n{fence}"
