"""Loops that Direct3D's compiler must not unroll."""

import re

from wgpu_skybox.gpu.wgsl import ShaderFiles


def test_a_glass_meshs_bounces_are_counted_by_a_uniform():
    """With a constant count, FXC takes five times as long or more over glass with dispersion."""
    texts = ShaderFiles().texts
    assert "bounce <= bounce_count();" in texts["materials/solid/bounces"]
    body = re.search(r"fn bounce_count\(.*?}", texts["materials/solid/mesh"], re.DOTALL)[0]
    assert "material." in body
