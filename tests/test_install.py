"""What pip is asked for on each desktop, and the commands that ask it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from packaging import requirements
from PIL import Image

from wgpu_skybox import render

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def desktop(platform, machine, release, version, python="3.13"):
    return {
        "sys_platform": platform,
        "platform_machine": machine,
        "platform_release": release,
        "platform_version": version,
        "python_version": python,
    }


def mac(machine, darwin):
    version = f"Darwin Kernel Version {darwin}: Mon Apr 22 20:54:28 PDT 2024; root:xnu-8796.141.3"
    return desktop("darwin", machine, darwin, version)


DESKTOPS = {
    "Ubuntu": desktop("linux", "x86_64", "6.8.0-45-generic", "#45~22.04.1-Ubuntu SMP"),
    "Python 3.15": desktop("linux", "x86_64", "6.8.0-45-generic", "#45-Ubuntu SMP", "3.15"),
    "Raspberry Pi": desktop("linux", "aarch64", "6.6.31+rpt-rpi-2712", "#1 SMP PREEMPT Debian"),
    "Windows": desktop("win32", "AMD64", "11", "10.0.22631"),
    "Windows Server": desktop("win32", "AMD64", "2022Server", "10.0.20348"),
    "Windows on ARM": desktop("win32", "ARM64", "11", "10.0.26100"),
    "macOS 12": mac("arm64", "21.6.0"),
    "macOS 13": mac("arm64", "22.6.0"),
    "macOS 14": mac("arm64", "23.0.0"),
    "macOS 26": mac("arm64", "25.1.0"),
    "macOS 13 on Intel": mac("x86_64", "22.6.0"),
    "macOS 15 on Intel": mac("x86_64", "24.6.0"),
}


@pytest.fixture(params=["packaging", "pip's copy of packaging"])
def wanted(request):
    """The versions wanted of each package on a desktop. Old pips read markers differently."""
    parser = requirements
    if request.param != "packaging":
        parser = pytest.importorskip("pip._vendor.packaging.requirements")
    lines = re.findall(r"^[^#\n]+", read("requirements.txt"), re.MULTILINE)
    lines += tomllib.loads(read("pyproject.toml"))["project"]["optional-dependencies"]["video"]
    parsed = [parser.Requirement(line) for line in lines]
    return lambda environment: {
        each.name: each.specifier
        for each in parsed
        if not each.marker or each.marker.evaluate(environment)
    }


@pytest.mark.parametrize(
    ("package", "without_a_wheel"),
    [
        ("imgui-bundle", {"macOS 12", "macOS 13", "macOS 13 on Intel", "macOS 15 on Intel"}),
        ("av", {"macOS 12", "macOS 13"}),
        ("openimageio", {"Windows on ARM"}),
        ("dracopy", {"Windows on ARM"}),
        ("pillow-heif", set()),
    ],
)
def test_a_package_is_left_out_only_where_it_has_no_wheel(wanted, package, without_a_wheel):
    assert {name for name in DESKTOPS if package not in wanted(DESKTOPS[name])} == without_a_wheel


def test_it_fits_beside_numpy_2_and_pillow_11(wanted):
    versions = wanted(DESKTOPS["Ubuntu"])
    assert "2.0.0" in versions["numpy"]
    assert "11.3.0" in versions["pillow"]


def commands_in(text, program):
    """The arguments of each call of `program`, however the shell's lines are written."""
    calls = re.findall(rf"\.venv[/\\](?:bin|Scripts)[/\\]{program} ([^&#`\n]*)", text)
    return {tuple(word for word in shlex.split(call) if word != "-q") for call in calls}


def test_what_the_readme_installs_exists_and_the_workflow_installs_nothing_else():
    extras = tomllib.loads(read("pyproject.toml"))["project"]["optional-dependencies"]
    installs = commands_in(read("README.md"), "pip install")
    for *flags, target in installs:
        if "-r" in flags:
            assert (ROOT / target).is_file()
        else:
            assert requirements.Requirement(target.replace(".", "x", 1)).extras <= set(extras)
    tried = commands_in(read(".github/workflows/readme.yml"), "pip install")
    assert tried and tried <= installs


@pytest.mark.slow
def test_the_readmes_run_command_shows_the_tutorial(tmp_path):
    script, *words = min(commands_in(read("README.md"), "python"), key=len)
    words += ["--screenshot", "a.png", "--size", "64x48", "--time", "2"]
    subprocess.run([sys.executable, ROOT / script, *words], cwd=tmp_path, check=True)
    expected = render("default", scene="tutorial", size=(64, 48), time=2)
    np.testing.assert_array_equal(Image.open(tmp_path / "a.png"), expected)


def test_the_readmes_windows_commands_suit_powershell_5():
    blocks = re.findall(r"```bat\n(.*?)```", read("README.md"), re.DOTALL)
    assert blocks and not any("&&" in block for block in blocks)


@pytest.mark.slow
@pytest.mark.parametrize(("variable", "status"), [("CI", 0), ("SKYBOX_NO_SKIPS", 1)])
def test_a_skip_fails_only_when_we_ask(tmp_path, variable, status):
    """GitHub sets CI on macOS and Windows too, where tests that need Chromium must skip."""
    for name in ("conftest.py", "adapters.py"):
        shutil.copy(ROOT / "tests" / name, tmp_path)
    (tmp_path / "test_it.py").write_text("import pytest\ndef test_it(): pytest.skip('no X11')")
    environment = os.environ | {"SKYBOX_NO_SKIPS": "", variable: "true"}
    command = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == status, done.stdout


@pytest.mark.parametrize("package", ["pillow-heif", "PyAV"])
def test_the_licence_table_names_the_gpl_part_of_a_packages_wheels(package):
    rows = read("docs/formats.md").splitlines()
    (row,) = [row for row in rows if row.startswith(f"| {package}")]
    assert "x265" in row and re.search(r"\bGPL", row)
