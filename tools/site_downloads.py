"""Write what a reader can download from the site."""

import shutil
from pathlib import Path


def write_notebooks(lessons: list[Path], root: Path, site: Path) -> None:
    """Put each lesson's notebook beside its page."""
    for lesson in lessons:
        shutil.copy(lesson, site / lesson.relative_to(root).with_suffix("") / lesson.name)
