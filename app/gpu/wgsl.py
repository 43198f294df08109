"""Joins .wgsl files into one shader, and traces a compile error back to its file and line.

WGSL has no imports. A file names what it needs in a comment, and stays plain WGSL:

    // uses: View, common/directions, common/tonemap

A name is a file, a folder of alternatives from which the caller picks one, or code that the caller
generates, such as the struct of a uniform block.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import wgpu

from ..assets import SHADER_FOLDER
from ..base.errors import ShaderError
from .failures import explained_gpu_failures
from .uniform_block import UniformBlock, structs


@dataclass(frozen=True)
class Shader:
    name: str
    parts: tuple[tuple[str, str], ...]  # (where it came from, its text), in order

    @property
    def code(self) -> str:
        return "".join(text for _, text in self.parts)

    def compile(self, device: wgpu.GPUDevice) -> wgpu.GPUShaderModule:
        with self.located_errors():
            return device.create_shader_module(label=self.name, code=self.code)

    @contextmanager
    def located_errors(self) -> Iterator[None]:
        try:
            with explained_gpu_failures():  # a lost device or full memory is no shader error
                yield
        except wgpu.GPUError as error:
            raise ShaderError(self._describe(str(error))) from error

    def _describe(self, report: str) -> str:
        """Reduce the report of naga, wgpu's shader compiler, to `file:line: cause`."""
        underlined = re.findall(r"^ *(\d+) +│.*\n *│[ │]*\^", report, re.MULTILINE)
        numbers = underlined[-1:] or re.findall(r"┌─ \w*:(\d+):", report)
        place = self._origin(int(numbers[0])) if numbers else f"shaders/{self.name}.wgsl"
        last_line = report.strip().splitlines()[-1].strip()
        parsing = re.search(r"parsing error: (.+)", report)
        return f"{place}: {parsing[1] if parsing else last_line}"

    def _origin(self, line: int) -> str:
        for source, text in self.parts:
            if line <= text.count("\n"):
                return f"{source}:{line}"
            line -= text.count("\n")
        return f"shaders/{self.name}.wgsl"


class ShaderFiles:
    """A snapshot of the .wgsl files, read when this object is made."""

    def __init__(self, folder: Path = SHADER_FOLDER) -> None:
        self.texts = {
            path.relative_to(folder).with_suffix("").as_posix(): _read(path)
            for path in folder.rglob("[!.]*.wgsl")
        }

    def join(
        self,
        name: str,
        variants: Mapping[str, str] | None = None,
        generated: Mapping[str, str] | None = None,
    ) -> Shader:
        """Join a file with all that it uses.

        `variants={"tonemap": "aces"}` makes the folder `tonemap` mean its `aces.wgsl`.
        `generated` is WGSL by name. The app always gives it. A notebook may leave it out, and
        then gets every uniform block that has been made so far.
        """
        if generated is None:
            generated = structs(*UniformBlock.made_so_far.values())
        parts: dict[str, str] = {}
        pending = [(name, name)]
        for wanted, user in pending:
            if choice := (variants or {}).get(wanted.rpartition("/")[2]):
                wanted = f"{wanted}/{choice}"
            if wanted in generated:
                source, text = f"generated {wanted}", generated[wanted]
            else:
                wanted = self._find(wanted, user)
                source, text = f"shaders/{wanted}.wgsl", self.texts[wanted]
            if source not in parts:
                parts[source] = text
                for names in re.findall(r"^// uses: (.+)$", text, re.MULTILINE):
                    pending += [(used.strip(), wanted) for used in names.split(",")]
        return Shader(name, tuple(parts.items()))

    def _find(self, name: str, user: str) -> str:
        """Return a shader's path. `name` may omit the top folder: `view` finds `common/view`."""
        if name in self.texts:
            return name
        for path in sorted(self.texts):
            if path.partition("/")[2] == name:
                return path
        raise ShaderError(f"shaders/{user}.wgsl: needs {name!r}, which does not exist")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace").rstrip() + "\n"
