"""What one result is to be: its shape, the change to the sky's pixels, and what is lost."""

from dataclasses import dataclass

from ..bake.tiles import Shape
from ..base.memory import check_memory
from ..base.spelling import spelled
from ..options.commands import ConvertOptions
from ..sky.model import Sky
from .repair.advice import repair_advice
from .reshape import Change
from .targets import Target
from .values import Values


@dataclass(frozen=True)
class Plan:
    sky: Sky  # the version of it to convert: see `Values`
    target: Target
    change: Change
    losses: list[str]  # a warning for each

    @classmethod
    def of(cls, target: Target, shape: Shape, values: Values, options: ConvertOptions) -> "Plan":
        engine_turn_deg = target.form.turn_deg if target.form else 0
        # A built-in shader's night would be black in 8 bits. Floats keep its fixed units.
        is_for_a_screen = values.dtype.kind != "f" and values.sky.opening_stops is not None
        follows_sky = is_for_a_screen and "exposure" not in options.given
        change = Change(
            shape,
            values.dtype,
            rotation_deg=options.sky_rotation + engine_turn_deg,
            exposure="auto" if follows_sky else options.exposure,
            tonemap=values.tonemap,
            is_nearest=options.is_nearest,
            alpha=values.alpha,
            repairs=options.repair,
        )
        advice = repair_advice(values.sky, options.repair, is_for_engine=bool(target.form))
        return cls(values.sky, target, change, values.losses + advice)

    @property
    def shape(self) -> Shape:
        return self.change.shape

    def check_memory(self, byte_count: float) -> None:
        layout = self.shape.layout
        what = f"{self.target.name}: {layout.size_in_words(self.shape.width, self.shape.height)}"
        check_memory(what, byte_count, f"give a smaller {spelled(layout.size_option)}")
