"""A skybox and a mirror cube in WebGPU, in one file that you can copy anywhere.

pip install wgpu rendercanvas glfw numpy pillow
python tutorial.py [FOLDER] [--screenshot OUT --size WxH --time S]
"""

import argparse
import sys
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import wgpu
from PIL import Image
from rendercanvas import BaseRenderCanvas, offscreen

# 1. The sky is a cube map: six square pictures, seen along +X, -X, +Y, -Y, +Z and -Z.
FACE_NAMES = ("px", "nx", "py", "ny", "pz", "nz")


def load_faces(folder: Path) -> list[Image.Image]:
    suffixes = Image.registered_extensions()
    paths = {p.stem.lower(): p for p in sorted(folder.glob("*")) if p.suffix.lower() in suffixes}
    if missing := [name for name in FACE_NAMES if name not in paths]:
        sys.exit(f"{folder} has no {', '.join(missing)}: it needs six images, named like px.jpg.")
    faces: list[Image.Image] = [Image.open(paths[name]) for name in FACE_NAMES]
    for name, face in zip(FACE_NAMES, faces, strict=True):
        if face.size != (faces[0].width, faces[0].width):
            sys.exit(f"{paths[name]} is {face.size}: the faces must be squares of one size.")
    return faces


def default_faces() -> list[Image.Image]:
    """The sky of wgpu-skybox, if this file is in it or it is installed. If not, six colours."""
    package = find_spec("wgpu_skybox")  # finds it without importing it
    installed = Path(package.origin).parents[:2] if package and package.origin else ()
    for root in (Path(__file__).resolve().parent.parent, *installed):
        if (root / "textures/default/px.jpg").exists():
            return load_faces(root / "textures/default")
    print("For a real sky, pass a folder of six images named", *FACE_NAMES)
    colors = ("tomato", "teal", "skyblue", "olive", "steelblue", "orange")
    return [Image.new("RGB", (256, 256), color) for color in colors]


def make_mips(face: Image.Image) -> list[np.ndarray]:
    """The face at full size, half size and so on down to 1×1. Without these, detail sparkles."""
    if face.mode == "I;16":  # Pillow would turn 16-bit grey into white
        face = face.point(lambda value: value / 257)
    mips = [np.asarray(face.convert("RGBA"))]  # WebGPU has no three-byte format
    # Stored values are sRGB, not amounts of light. Averaged as they are, they come out too dark.
    srgb = mips[0].astype(np.float32) / 255
    linear = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    while (size := len(linear) // 2) > 0:
        rgba = [Image.fromarray(linear[..., channel]) for channel in range(4)]
        linear = np.dstack([np.array(c.resize((size, size), Image.Resampling.BOX)) for c in rgba])
        srgb = np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
        mips.append(np.rint(srgb * 255).astype(np.uint8))
    return mips


def upload_cube_map(device: wgpu.GPUDevice, faces: list[Image.Image]) -> wgpu.GPUTextureView:
    texture = device.create_texture(
        label="sky",
        size=(*faces[0].size, 6),
        mip_level_count=faces[0].width.bit_length(),  # 4 is 0b100, and has mips of 4, 2 and 1
        format="rgba8unorm-srgb",  # "-srgb": shaders see linear light, and the GPU converts
        usage="TEXTURE_BINDING|COPY_DST",
    )
    for layer, face in enumerate(faces):
        for level, mip in enumerate(make_mips(face)):
            size = len(mip)
            destination = {"texture": texture, "mip_level": level, "origin": (0, 0, layer)}
            device.queue.write_texture(destination, mip, {"bytes_per_row": 4 * size}, (size, size))
    return texture.create_view(label="sky", dimension="cube")  # looked up by direction


# 2. The mirror is a mesh: vertices, and indices that join them in threes as triangles.
def cube_mesh() -> tuple[np.ndarray, np.ndarray]:
    """A vertex is a position and a normal, the way its face looks. So each face has its own 4."""
    vertices, indices = [], []
    for face, normal in enumerate([*np.eye(3), *-np.eye(3)]):
        right = np.roll(normal, 1)  # the next axis round, which lies along the face
        up = np.cross(normal, right)
        for x, y in [(-1, -1), (1, -1), (1, 1), (-1, 1)]:  # anticlockwise marks the front
            vertices.append([*(normal + x * right + y * up), *normal])
        indices += [4 * face + corner for corner in (0, 1, 2, 0, 2, 3)]
    return np.array(vertices, np.float32), np.array(indices, np.uint16)


# 3. A matrix `b_from_a` takes points from space a to space b: model → world → view → clip.
def rotation_x(angle_rad: float) -> np.ndarray:
    c, s = np.cos(angle_rad), np.sin(angle_rad)
    return np.array([[1, 0, 0, 0], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]])


def rotation_y(angle_rad: float) -> np.ndarray:
    c, s = np.cos(angle_rad), np.sin(angle_rad)
    return np.array([[c, 0, s, 0], [0, 1, 0, 0], [-s, 0, c, 0], [0, 0, 0, 1]])


def perspective(fov_y_deg: float, aspect: float, near: float, far: float) -> np.ndarray:
    """Looks along -Z. The GPU divides by the last row, the distance, so far things shrink."""
    zoom = 1 / np.tan(np.radians(fov_y_deg) / 2)
    z = far / (near - far)  # makes depth run from 0 at `near` to 1 at `far`
    return np.array([[zoom / aspect, 0, 0, 0], [0, zoom, 0, 0], [0, 0, z, z * near], [0, 0, -1, 0]])


def view_uniforms(yaw_rad: float, pitch_rad: float, aspect: float) -> np.ndarray:
    """The numbers of `struct View`, for a camera that looks at the origin from 5 units away."""
    rotation = rotation_y(-yaw_rad) @ rotation_x(pitch_rad)
    eye = rotation @ (0, 0, 5, 1)
    world_from_view = np.column_stack([rotation[:, :3], eye])  # the last column is a translation
    clip_from_view = perspective(60, aspect, near=0.1, far=10)
    clip_from_world = clip_from_view @ np.linalg.inv(world_from_view)
    # The sky is infinitely far away, so only the camera's rotation matters, not its position.
    direction_from_clip = rotation @ np.linalg.inv(clip_from_view)
    # numpy stores a matrix by rows and WGSL by columns, hence .T. In all, 36 floats: 144 bytes.
    return np.array([*clip_from_world.T, *direction_from_clip.T, eye], np.float32)


# 4. The shaders run on the GPU: @vertex for each corner of a triangle, @fragment for each pixel.
COMMON_WGSL = """
struct View { clip_from_world: mat4x4f, direction_from_clip: mat4x4f, eye: vec3f }
@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var sky_texture: texture_cube<f32>;
@group(0) @binding(2) var sky_sampler: sampler;

fn sky_color(direction: vec3f) -> vec3f {
    // Cube maps are left-handed. Without this flip, lettering in the sky would read backwards.
    return textureSample(sky_texture, sky_sampler, direction * vec3f(1, 1, -1)).rgb;
}
"""
SKYBOX_WGSL = """
struct SkyPoint { @builtin(position) clip: vec4f, @location(0) direction: vec3f }

@vertex fn vs_sky(@builtin(vertex_index) index: u32) -> SkyPoint {
    // No box is needed. The screen spans ±1, so this triangle covers it, at the farthest depth.
    let corners = array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3));
    let clip = vec4f(corners[index], 1, 1);
    return SkyPoint(clip, (view.direction_from_clip * clip).xyz);
}
@fragment fn fs_sky(point: SkyPoint) -> @location(0) vec4f {
    return vec4f(sky_color(point.direction), 1);  // blended from the corners' directions
}
"""
MIRROR_WGSL = """
struct Model { world_from_model: mat4x4f }
@group(0) @binding(3) var<uniform> model: Model;
struct Surface {
    @builtin(position) clip: vec4f, @location(0) position: vec3f, @location(1) normal: vec3f
}

@vertex fn vs_model(@location(0) position: vec3f, @location(1) normal: vec3f) -> Surface {
    let world = model.world_from_model * vec4f(position, 1);
    let world_normal = model.world_from_model * vec4f(normal, 0);  // 0: turn it, never move it
    return Surface(view.clip_from_world * world, world.xyz, world_normal.xyz);
}
@fragment fn fs_mirror(surface: Surface) -> @location(0) vec4f {
    let incoming = surface.position - view.eye;  // bounce this ray, and see what sky it meets
    return vec4f(sky_color(reflect(incoming, normalize(surface.normal))), 1);
}
"""
POSITION = {"shader_location": 0, "format": "float32x3", "offset": 0}
NORMAL = {"shader_location": 1, "format": "float32x3", "offset": 12}
VERTEX_LAYOUT = {"array_stride": 24, "attributes": [POSITION, NORMAL]}  # 6 floats of 4 bytes


# 5. A pipeline is a shader with its drawing rules. A bind group fills the shader's @bindings.
def create_pipeline(
    device: wgpu.GPUDevice, label: str, code: str, buffers: list[object], color_format: str
) -> wgpu.GPURenderPipeline:
    module = device.create_shader_module(label=label, code=COMMON_WGSL + code)
    # The nearest surface wins. The sky ties with the cleared depth, so "less" would hide it.
    depth = {"format": "depth24plus", "depth_compare": "less-equal", "depth_write_enabled": True}
    return device.create_render_pipeline(
        label=label,
        layout="auto",  # read from the shader what kind of thing each binding is
        vertex={"module": module, "buffers": buffers},
        primitive={"cull_mode": "back"},  # skip triangles that face away
        depth_stencil=depth,
        fragment={"module": module, "targets": [{"format": color_format}]},
    )


def create_group(
    device: wgpu.GPUDevice, pipeline: wgpu.GPURenderPipeline, resources: list[object]
) -> wgpu.GPUBindGroup:
    layout = pipeline.get_bind_group_layout(0)
    entries = [{"binding": index, "resource": each} for index, each in enumerate(resources)]
    return device.create_bind_group(label=pipeline.label, layout=layout, entries=entries)


# 6. Everything is made once. A frame only writes new numbers, and records what to draw.
class Renderer:
    def __init__(self, device: wgpu.GPUDevice, faces: list[Image.Image], color_format: str) -> None:
        self.device = device
        vertices, indices = cube_mesh()
        self.vertices = device.create_buffer_with_data(label="cube", data=vertices, usage="VERTEX")
        self.indices = device.create_buffer_with_data(label="cube", data=indices, usage="INDEX")
        self.view = device.create_buffer(label="view", size=144, usage="UNIFORM|COPY_DST")
        self.model = device.create_buffer(label="model", size=64, usage="UNIFORM|COPY_DST")
        blend = {"mag_filter": "linear", "min_filter": "linear", "mipmap_filter": "linear"}
        sky = [upload_cube_map(device, faces), device.create_sampler(label="sky", **blend)]
        self.mirror = create_pipeline(device, "mirror", MIRROR_WGSL, [VERTEX_LAYOUT], color_format)
        self.skybox = create_pipeline(device, "skybox", SKYBOX_WGSL, [], color_format)
        self.mirror_group = create_group(device, self.mirror, [self.view, *sky, self.model])
        self.skybox_group = create_group(device, self.skybox, [self.view, *sky])
        self.depth: wgpu.GPUTexture | None = None
        self.yaw_rad, self.pitch_rad = -np.pi / 2, 0.0  # the camera starts on the +X axis, level

    def draw(self, target: wgpu.GPUTexture, time_s: float) -> None:
        yaw_rad = self.yaw_rad + 0.1 * time_s  # it circles the cube
        view = view_uniforms(yaw_rad, self.pitch_rad, aspect=target.width / target.height)
        world_from_model = rotation_x(-0.1 * time_s) @ rotation_y(-0.2 * time_s)
        self.device.queue.write_buffer(self.view, 0, view)
        self.device.queue.write_buffer(self.model, 0, world_from_model.T.astype(np.float32, "C"))
        if self.depth is None or self.depth.size != target.size:  # the window may be resized
            self.depth = self.device.create_texture(
                label="depth", size=target.size, format="depth24plus", usage="RENDER_ATTACHMENT"
            )
        color = {"view": target.create_view(), "load_op": "clear", "store_op": "store"}
        depth = {"depth_load_op": "clear", "depth_clear_value": 1.0, "depth_store_op": "discard"}
        encoder = self.device.create_command_encoder(label="frame")
        render_pass = encoder.begin_render_pass(
            color_attachments=[color],
            depth_stencil_attachment={"view": self.depth.create_view(), **depth},
        )
        # The mirror goes first, so that the depth test spares the sky every pixel behind it.
        render_pass.set_pipeline(self.mirror)
        render_pass.set_bind_group(0, self.mirror_group)
        render_pass.set_vertex_buffer(0, self.vertices)
        render_pass.set_index_buffer(self.indices, "uint16")
        render_pass.draw_indexed(36)  # 6 faces of 2 triangles
        render_pass.set_pipeline(self.skybox)
        render_pass.set_bind_group(0, self.skybox_group)
        render_pass.draw(3)  # vs_sky makes up its own three corners
        render_pass.end()
        self.device.queue.submit([encoder.finish()])  # only now does the GPU start


# 7. A canvas hands out a texture for each frame. It may be a window, or a picture in memory.
def attach(canvas: BaseRenderCanvas, faces: list[Image.Image], clock: Callable[[], float]) -> None:
    device = wgpu.gpu.request_adapter_sync(canvas=canvas).request_device_sync()  # the GPU
    context = canvas.get_context("wgpu")
    color_format = context.get_preferred_format(device.adapter)  # a window's is often BGRA
    context.configure(device=device, format=color_format)
    renderer = Renderer(device, faces, color_format)
    canvas.request_draw(lambda: renderer.draw(context.get_current_texture(), clock()))


def show(faces: list[Image.Image], size: tuple[int, ...], start_s: float) -> None:
    from rendercanvas.glfw import RenderCanvas, glfw, loop  # only a window needs glfw

    if not glfw.init():
        sys.exit("No display was found. Run this on a desktop, or use --screenshot.")
    canvas = RenderCanvas(title="wgpu-skybox", size=size, update_mode="continuous", max_fps=60)
    opened_s = time.perf_counter()
    attach(canvas, faces, clock=lambda: start_s + time.perf_counter() - opened_s)
    loop.run()  # "continuous": draws frame after frame, until the window is closed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="A skybox and a mirror cube.")
    parser.add_argument("folder", nargs="?", type=Path, help="holds images px, nx, py, ny, pz, nz")
    parser.add_argument("--screenshot", metavar="OUT", help="save a frame, and open no window")
    parser.add_argument("--size", metavar="WxH", default="960x540", help="in pixels")
    parser.add_argument("--time", metavar="S", type=float, default=0, help="seconds to start at")
    args = parser.parse_args()
    size = tuple(int(side) if side.isdecimal() else 0 for side in args.size.split("x"))
    if len(size) != 2 or 0 in size:
        parser.error("--size must be a width and a height, such as 960x540")
    faces = load_faces(args.folder) if args.folder else default_faces()
    if args.screenshot:
        canvas = offscreen.RenderCanvas(size=size)
        attach(canvas, faces, clock=lambda: args.time)
        Image.fromarray(canvas.draw()).convert("RGB").save(args.screenshot)
    else:
        show(faces, size, args.time)
