"""A GPU's atan2 may give anything when an argument is 0, so the shaders use a guarded one."""

import itertools
import re

import numpy as np
import pytest

from wgpu_skybox.gpu.wgsl import ShaderFiles

VALUES = [-1e6, -1, -1e-6, -0.0, 0.0, 1e-6, 0.5, 1e6]

# The software adapters get zeros right, so this stands in for a GPU that does not.
FAULTY_ATAN2 = """
fn faulty_atan2(y: f32, x: f32) -> f32 { return select(atan2(y, x), 99.0, x == 0 || y == 0); }
"""
ANGLES = """
@group(0) @binding(0) var<storage, read_write> pairs: array<vec2f>;
@compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
    pairs[id.x] = vec2f(safe_atan2(pairs[id.x][0], pairs[id.x][1]));
}
"""


def test_only_the_guard_calls_atan2():
    calls = [
        name
        for name, text in ShaderFiles().texts.items()
        for _ in re.findall(r"\batan2\s*\(", re.sub("//.*", "", text))
    ]
    assert calls == ["common/directions"]


def test_the_guard_gives_the_angle_on_a_gpu_that_is_wrong_at_zero(device):
    guard = re.sub(r"\batan2\(", "faulty_atan2(", ShaderFiles().texts["common/directions"])
    module = device.create_shader_module(code=guard + FAULTY_ATAN2 + ANGLES)
    pairs = np.array([*itertools.product(VALUES, VALUES)], np.float32)
    buffer = device.create_buffer_with_data(data=pairs, usage="STORAGE|COPY_SRC")
    pipeline = device.create_compute_pipeline(layout="auto", compute={"module": module})
    group = device.create_bind_group(
        layout=pipeline.get_bind_group_layout(0),
        entries=[{"binding": 0, "resource": {"buffer": buffer}}],
    )
    encoder = device.create_command_encoder()
    work = encoder.begin_compute_pass()
    work.set_pipeline(pipeline)
    work.set_bind_group(0, group)
    work.dispatch_workgroups(len(pairs))
    work.end()
    device.queue.submit([encoder.finish()])

    angles = np.frombuffer(device.queue.read_buffer(buffer), np.float32)[::2]
    y, x = (pairs + 0.0).T  # adding 0 turns −0 into 0
    assert angles == pytest.approx(np.arctan2(y, x), abs=1e-4)
