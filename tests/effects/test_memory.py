"""Drawing for longer must not take more memory.

A driver can keep a copy of a shader, of a megabyte or more, for each pass: see trace/hit.wgsl.
"""

import subprocess
import sys

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.linux]

STEPS = 64
SETTLING_STEPS = 8  # these compile the shaders and fill the caches
ALLOWED_GROWTH_MB = 15

PRELUDE = """
import resource
from pathlib import Path
from wgpu_skybox import load_sky, render

def print_memory_mb():
    resident_pages = int(Path("/proc/self/statm").read_text().split()[1])
    print(resident_pages * resource.getpagesize() / 2**20)

sky = load_sky("room")
"""
TRACE = """
from wgpu_skybox.effects.tracer import Tracer

def record_samples(*arguments, record=Tracer.record_samples):
    print_memory_mb()
    record(*arguments)

Tracer.record_samples = record_samples
render(sky, model="sphere", size=(16, 16), trace={steps}, **{options})
"""
DRAW_LIVE = """
for frame in range({steps}):
    print_memory_mb()
    render(sky, size=(16, 16), time=frame / 10, **{options})
"""


def growth_mb(program, **options):
    """Run it in a new process, as memory that other tests have freed would hide the growth."""
    command = [sys.executable, "-c", PRELUDE + program.format(steps=STEPS, options=options)]
    memory_mb = [float(line) for line in subprocess.check_output(command, text=True).split()]
    assert len(memory_mb) == STEPS
    return memory_mb[-1] - memory_mb[SETTLING_STEPS]


@pytest.mark.parametrize(
    "options",
    [
        {"material": "glass"},
        {"material": "metal", "roughness": 0.3, "ground": 2},
        {"material": "paint", "room": "14,8,18"},
    ],
    ids=str,
)
def test_memory_does_not_grow_with_the_samples(adapter, options):
    assert growth_mb(TRACE, adapter=adapter, **options) < ALLOWED_GROWTH_MB


@pytest.mark.parametrize(
    "options",
    [
        {"material": "glass", "model": "torus"},
        {"material": "metal", "ground": 3},
        {"scene": "water"},
    ],
    ids=str,
)
def test_memory_does_not_grow_with_the_frames(adapter, options):
    assert growth_mb(DRAW_LIVE, adapter=adapter, **options) < ALLOWED_GROWTH_MB
