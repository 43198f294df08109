"""Every material: its options, its shaders, and the one-off work that it needs.

A material called NAME is drawn by `shaders/materials/NAME.wgsl`, and path-traced by
`shaders/trace/scatter/NAME.wgsl`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any


@dataclass(frozen=True)
class MaterialKind:
    options: tuple[str, ...] = ()  # the fields of `Material` that change how it looks
    defaults: Mapping[str, Any] = field(default_factory=dict)  # if not those of the options
    is_lit: bool = False  # its shader uses materials/gloss: it is rough, or takes diffuse light
    refracts: bool = False
    has_coat: bool = False  # a clear coat over a matte base
    traced_as: str | None = None  # another kind that looks the same when white and polished
    is_offered: bool = True  # by `--material`


MATERIALS = {
    "mirror": MaterialKind(traced_as="metal"),
    "metal": MaterialKind(("color", "roughness"), is_lit=True),
    "paint": MaterialKind(
        ("color", "roughness"),
        defaults={"color": (0.70, 0.04, 0.07), "roughness": 0.0},
        is_lit=True,
        has_coat=True,
    ),
    "glass": MaterialKind(("color", "ior", "surfaces", "dispersion"), refracts=True),
    # Parts of the built-in scenes. effects/ground.py draws the last two, with shaders of its own.
    "stone": MaterialKind(("color",), is_lit=True, is_offered=False),
    "floor": MaterialKind(is_offered=False),
    "water": MaterialKind(is_offered=False),
}
OFFERED_MATERIALS = tuple(name for name, kind in MATERIALS.items() if kind.is_offered)
MATERIAL_OPTIONS = tuple(dict.fromkeys(name for k in MATERIALS.values() for name in k.options))
MESH_BOUNCES = 6  # how many walls a ray meets inside a glass mesh
_DISPERSION_BANDS = 6  # as in shaders/materials/bands/six.wgsl


@dataclass(frozen=True)
class Material:
    """A kind, with a value for each option. Shaders see every float here as `material.<name>`."""

    name: str
    color: tuple[float, float, float] = (1.0, 1.0, 1.0)  # sRGB
    roughness: float = 0.0
    ior: float = 1.5
    surfaces: int = 2
    dispersion: float = 0.0
    gets_added_sun: bool = True  # see `Scene.has_added_sun`

    @property
    def kind(self) -> MaterialKind:
        return MATERIALS[self.name]

    @property
    def needs_prefiltered_sky(self) -> bool:
        return self.kind.is_lit and self.roughness > 0

    @property
    def is_solid(self) -> bool:
        """Whether rays are followed through the model to its far side."""
        return self.kind.refracts and self.surfaces == 2

    @property
    def rays_per_pixel(self) -> int:
        return _DISPERSION_BANDS if self.kind.refracts and self.dispersion else 1

    @property
    def variants(self) -> dict[str, str]:
        """For each folder of alternatives in shaders/materials/, the file that is used."""
        if self.kind.refracts:
            return {"bands": "six" if self.dispersion else "one"}
        if self.kind.is_lit:
            return {"gloss": "rough" if self.needs_prefiltered_sky else "polished"}
        return {}

    def as_traced(self) -> "Material":
        """Return what the path tracer draws. Like a live frame, it adds a sun only if lit."""
        if self.kind.traced_as:
            return Material(self.kind.traced_as, gets_added_sun=False)
        return self if self.kind.is_lit else replace(self, gets_added_sun=False)


MATERIAL_NUMBERS = tuple(each.name for each in fields(Material) if each.type is float)
