"""Every shader also compiles with Tint, Chromium's compiler, which is stricter than wgpu's naga."""

import importlib
import json
import re
from pathlib import Path

import numpy as np
import pytest
from browser import ScriptError, run_script

import wgpu_skybox
from wgpu_skybox.assets import SHADER_SKIES
from wgpu_skybox.bake.resample import layouts_wgsl
from wgpu_skybox.base.errors import ShaderError
from wgpu_skybox.gpu import passes
from wgpu_skybox.gpu.device import get_device
from wgpu_skybox.gpu.wgsl import ShaderFiles
from wgpu_skybox.hosts import lent_light
from wgpu_skybox.layouts.cube import FACES
from wgpu_skybox.layouts.equirect import EQUIRECT
from wgpu_skybox.layouts.grids import Grid
from wgpu_skybox.layouts.layout import Lens
from wgpu_skybox.layouts.perspective import Perspective
from wgpu_skybox.layouts.table import LAYOUTS
from wgpu_skybox.sky.formula_shader import renamed, target_wgsl

COMPILE = """
const device = await (await navigator.gpu.requestAdapter()).requestDevice();
const codes = await (await fetch("codes.json")).json();
return Promise.all(codes.map(async code => {
    device.pushErrorScope("validation");
    const module = device.createShaderModule({code});
    const [error, info] = await Promise.all([device.popErrorScope(), module.getCompilationInfo()]);
    const errors = info.messages.filter(message => message.type == "error");
    return errors.length ? `line ${errors[0].lineNum}: ${errors[0].message}` : error?.message ?? "";
}));
"""

# The device has no optional feature, and the default limits.
BUILD_PIPELINES = """
const device = await (await navigator.gpu.requestAdapter()).requestDevice();
const {codes, entries} = await (await fetch("lighting.json")).json();
const empty = device.createBindGroupLayout({entries: []});
const verdicts = [];
for (const code of codes) {
    device.pushErrorScope("validation");
    const bindGroupLayouts = [empty, empty, empty, device.createBindGroupLayout({entries})];
    const module = device.createShaderModule({code});
    device.createRenderPipeline({
        layout: device.createPipelineLayout({bindGroupLayouts}),
        vertex: {module},
        fragment: {module, targets: [{format: "rgba8unorm"}]},
    });
    verdicts.push((await device.popErrorScope())?.message ?? "");
}
return verdicts;
"""

USERS_SHADER = """
struct Point { @builtin(position) clip: vec4f, @location(0) normal: vec3f }
@vertex fn vs() -> Point { return Point(vec4f(1), sky_diffuse(vec3f(1))); }
@fragment fn fs(point: Point) -> @location(0) vec4f {
    var light = sky_specular(point.normal, point.clip.xyz, point.normal.x, vec3f(0.04));
    if point.clip.x > 9 { light += sky_diffuse(point.normal); }
    return sky_display(light);
}
"""


def tint_verdicts(shaders):
    """Tint's first complaint about each shader, or "" if it has none."""
    verdicts = run_script(COMPILE, {"codes.json": json.dumps([s.code for s in shaders])})
    return dict(zip(shaders, verdicts, strict=True))


def naga_accepts(shader):
    try:
        shader.compile(get_device())
    except ShaderError:
        return False
    return True


def sources(shader):
    return [source for source, _ in shader.parts]


def faults(files):
    """Where Tint is stricter than naga, and the files that are in no shader that it accepts.

    Some alternatives do not fit together, such as a material and a sky without a cube map. Both
    compilers refuse those, and the program never joins them.
    """
    verdicts = tint_verdicts(joined_shaders(files))
    passed = {source for s, verdict in verdicts.items() if not verdict for source in sources(s)}
    stricter = [
        f"{' + '.join(sources(shader))}: {verdict}"
        for shader, verdict in verdicts.items()
        if verdict and naga_accepts(shader)
    ]
    return stricter, {name for name in files.texts if f"shaders/{name}.wgsl" not in passed}


def declare_uniform_blocks():
    """A block is declared when its module is imported."""
    package = Path(wgpu_skybox.__file__).parent
    for path in package.rglob("*.py"):
        if "UniformBlock(" in path.read_text(encoding="utf-8"):
            module = ".".join(path.relative_to(package).with_suffix("").parts)
            importlib.import_module(f"wgpu_skybox.{module}")


def names_used(text):
    lines = re.findall(r"^// uses: (.+)$", text, re.MULTILINE)
    return [name.strip() for line in lines for name in line.split(",")]


def joined_shaders(files):
    """Each file that no other uses, joined with every combination of alternatives."""
    used = {name for text in files.texts.values() for name in names_used(text)}
    unused = sorted(files.texts.keys() - used)
    alternatives = {}
    for folder, _, stem in (name.rpartition("/") for name in unused):
        if folder in used:
            alternatives.setdefault(folder, []).append(stem)

    def choices(pending, chosen):
        if not pending:
            yield {name.rpartition("/")[2]: stem for name, stem in chosen.items() if stem}
            return
        name, *rest = pending
        if name in chosen:
            yield from choices(rest, chosen)
            return
        plain = [None] if name in files.texts or name not in alternatives else []
        for stem in plain + alternatives.get(name, []):
            text = files.texts.get(f"{name}/{stem}" if stem else name, "")
            yield from choices(rest + names_used(text), chosen | {name: stem})

    programs = [name for name in unused if name.rpartition("/")[0] not in alternatives]
    return [files.join(name, variants) for name in programs for variants in choices([name], {})]


@pytest.mark.slow
def test_tint_accepts_every_shader():
    declare_uniform_blocks()
    files = ShaderFiles()
    assert files.texts
    # The resampler's generated lines, as a folder of alternatives: each layout read, and written.
    pairs = [(source, FACES) for source in LAYOUTS.values() if not isinstance(source, Grid)]
    pairs += [(FACES, each) for each in LAYOUTS.values() if isinstance(each, Lens)]
    for source, target in [*pairs, (EQUIRECT, Perspective(1))]:
        (code,) = layouts_wgsl(source, target).values()
        files.texts[f"Layouts/{source.name} to {target.name}"] = code
    # Likewise for a shader sky: each layout written, and each of our own skies.
    for layout in {target.shader for _, target in pairs} | {"perspective"}:
        files.texts[f"Target/{layout}"] = target_wgsl(layout)
    for name in SHADER_SKIES:
        code = files.texts[f"skies/built_in/{name}"]
        files.texts[f"skies/built_in/{name}"] = renamed(code)
    files.texts["bake/sample_formula"] += "// uses: skies/built_in\n"
    assert faults(files) == ([], set())


def in_camel_case(entry):
    """A layout's entry, as JavaScript spells it."""
    text = re.sub(r"_(\w)", lambda match: match[1].upper(), json.dumps(entry))
    return json.loads(text)


@pytest.mark.slow
@pytest.mark.parametrize("cube_filter", ["hardware", "by_hand"])
def test_a_users_lit_pipeline_is_valid_webgpu(monkeypatch, cube_filter):
    sky, device = wgpu_skybox.load_sky(np.ones((6, 8, 8, 3), np.float32)), get_device()
    wgpu_skybox.SkyboxPass(device, sky, "rgba8unorm").lighting(3)  # prefilter in the usual way
    monkeypatch.setattr(passes, "cube_filter_variant", lambda _: cube_filter)
    outputs = [("rgba8unorm", tonemap) for tonemap in ("neutral", "aces", "agx")]
    snippets = [
        wgpu_skybox.SkyboxPass(device, sky, color_format, tonemap=tonemap).lighting(3).wgsl
        for color_format, tonemap in [*outputs, ("rgba16float", "none")]
    ]
    codes = [USERS_SHADER + snippet for snippet in snippets] + [snippets[0] + USERS_SHADER]
    in_a_branch = codes[0].replace("+= sky_diffuse(", "+= sky_specular(light, light, 0, ", 1)
    entries = [
        {"binding": index, **in_camel_case(entry)}
        for index, entry in enumerate(lent_light._LAYOUT.entries)
    ]
    served = json.dumps({"codes": [*codes, in_a_branch], "entries": entries})

    *verdicts, refusal = run_script(BUILD_PIPELINES, {"lighting.json": served})

    assert verdicts == [""] * len(codes)
    assert "uniform control flow" in refusal


@pytest.mark.slow
def test_a_fault_in_one_alternative_is_found(tmp_path):
    """WGSL forbids a derivative where only some pixels branch. naga lets it pass."""
    texts = {
        "deep/top": "// uses: deep/shade\n@fragment fn fs(@builtin(position) at: vec4f) "
        "-> @location(0) vec4f { return vec4f(shade(at.x)); }",
        "deep/shade/right": "fn shade(x: f32) -> f32 { return dpdx(x); }",
        "deep/shade/wrong": "fn shade(x: f32) -> f32 { if x > 9 { return dpdx(x); } return 0.0; }",
        "deep/shade/broken": "fn shade(x: f32) -> f32 { return unknown; }",
    }
    (tmp_path / "deep/shade").mkdir(parents=True)
    for name, text in texts.items():
        (tmp_path / f"{name}.wgsl").write_text(text, encoding="utf-8")

    (stricter,), never_passed = faults(ShaderFiles(tmp_path))

    assert re.search(r"wrong\.wgsl: line 3: .*uniform control flow", stricter)
    assert never_passed == {"deep/shade/wrong", "deep/shade/broken"}


@pytest.mark.slow
def test_a_script_that_throws_is_no_silent_pass():
    with pytest.raises(ScriptError, match="RangeError: from a file"):
        run_script(
            "throw new RangeError((await import('word')).word);",
            files={"word.js": "export const word = 'from a file';"},
            imports={"word": "/word.js"},
        )
