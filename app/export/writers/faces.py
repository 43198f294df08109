"""Six image files in a folder."""

from pathlib import Path

from ...base.errors import warn
from ...base.output import is_backup
from .. import files
from ..plan import Plan
from .result import Result, result_of
from .writer import Writer, bytes_per_pixel, copies_while_encoding


class FacesWriter(Writer[Result]):
    def check_size(self, plan: Plan) -> None:
        size = plan.shape.width
        files.check_fits(plan.target.files[0], size, size)
        face_count = copies_while_encoding(plan) + 1  # the next face is made meanwhile
        plan.check_memory(face_count * size * size * bytes_per_pixel(plan))

    def write(self, plan: Plan) -> Result:
        target, options = plan.target, self.options
        faces = target.as_stored(self.reshaper.images(plan.sky, plan.change))
        tags = self.tags_for(plan)
        files.write_faces(faces, target.files, options.quality, force=options.force, tags=tags)
        _warn_of_other_faces(target.files[0])
        return result_of(plan, options, stored_as=target.suffix)


def _warn_of_other_faces(face: Path) -> None:
    twins = face.parent.glob(f"{face.stem}.*")
    if any(path.suffix.lower() != face.suffix and not is_backup(path) for path in twins):
        warn(
            f"{face.parent}: also holds faces in another format; to open the new ones, give {face}"
        )


WRITER = FacesWriter
