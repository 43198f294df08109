// A skybox and a mirror cube in the browser's WebGPU. Parts 1 to 7 follow examples/tutorial.py,
// in its order and with its names, so that you can read them side by side.
// Its loop, `show`, is in canvas.js.

import { compile_shader, ShaderError } from "./compile.js";

async function download(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${name} could not be loaded (HTTP ${response.status}).`);
  return response;
}

// 1. The sky is a cube map: six square pictures, seen along +X, -X, +Y, -Y, +Z and -Z.
const FACE_NAMES = ["px", "nx", "py", "ny", "pz", "nz"];

function load_faces() {
  return Promise.all(FACE_NAMES.map(async (name) => {
    const image = await createImageBitmap(await (await download(`${name}.jpg`)).blob());
    const canvas = new OffscreenCanvas(image.width, image.height);
    const context = canvas.getContext("2d", { willReadFrequently: true });
    context.drawImage(image, 0, 0);
    return context.getImageData(0, 0, image.width, image.height);
  }));
}

// The face at full size, half size and so on down to 1×1. Without these, detail sparkles.
function make_mips(face) {
  // Stored values are sRGB, not amounts of light. Averaged as they are, they come out too dark.
  const decode = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
  const encode = (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);
  const linear = Float32Array.from({ length: 256 }, (_, byte) => decode(byte / 255));
  const mips = [face];
  for (let size = face.width >> 1; size > 0; size >>= 1) {
    const { data, width } = mips.at(-1);
    const mip = new ImageData(size, size);
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        for (let channel = 0; channel < 4; channel++) {
          const above = 4 * (2 * y * width + 2 * x) + channel, below = above + 4 * width;
          const sum = linear[data[above]] + linear[data[above + 4]]
            + linear[data[below]] + linear[data[below + 4]];
          mip.data[4 * (y * size + x) + channel] = 255 * encode(sum / 4);
        }
      }
    }
    mips.push(mip);
  }
  return mips;
}

function upload_cube_map(device, faces) {
  const texture = device.createTexture({
    label: "sky",
    size: [faces[0].width, faces[0].height, 6],
    mipLevelCount: faces[0].width.toString(2).length, // 4 is 0b100, and has mips of 4, 2 and 1
    format: "rgba8unorm-srgb", // "-srgb": shaders see linear light, and the GPU converts
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  for (const [layer, face] of faces.entries()) {
    for (const [level, mip] of make_mips(face).entries()) {
      const size = mip.width;
      const destination = { texture, mipLevel: level, origin: [0, 0, layer] };
      device.queue.writeTexture(destination, mip.data, { bytesPerRow: 4 * size }, [size, size]);
    }
  }
  return texture.createView({ label: "sky", dimension: "cube" }); // looked up by direction
}

// 2. The mirror is a mesh: vertices, and indices that join them in threes as triangles.
// A vertex is a position and a normal, the way its face looks. So each face has its own 4.
function cube_mesh() {
  const vertices = [], indices = [];
  const normals = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 0], [0, -1, 0], [0, 0, -1]];
  const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
  for (const [face, normal] of normals.entries()) {
    const right = [normal[2], normal[0], normal[1]]; // the next axis round, along the face
    const up = cross(normal, right);
    for (const [x, y] of [[-1, -1], [1, -1], [1, 1], [-1, 1]]) { // anticlockwise marks the front
      vertices.push(...normal.map((n, i) => n + x * right[i] + y * up[i]), ...normal);
    }
    indices.push(...[0, 1, 2, 0, 2, 3].map((corner) => 4 * face + corner));
  }
  return [new Float32Array(vertices), new Uint16Array(indices)];
}

// 3. A matrix `b_from_a` takes points from space a to space b: model → world → view → clip.
// The browser's DOMMatrix stands in for numpy. It lists its numbers by columns, as WGSL does.
function from_rows(...rows) {
  return new DOMMatrix([0, 1, 2, 3].flatMap((column) => rows.map((row) => row[column])));
}

function rotation_x(angle_rad) {
  const c = Math.cos(angle_rad), s = Math.sin(angle_rad);
  return from_rows([1, 0, 0, 0], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]);
}

function rotation_y(angle_rad) {
  const c = Math.cos(angle_rad), s = Math.sin(angle_rad);
  return from_rows([c, 0, s, 0], [0, 1, 0, 0], [-s, 0, c, 0], [0, 0, 0, 1]);
}

// Looks along -Z. The GPU divides by the last row, the distance, so far things shrink.
function perspective(fov_y_deg, aspect, near, far) {
  const zoom = 1 / Math.tan((fov_y_deg * Math.PI) / 180 / 2);
  const z = far / (near - far); // makes depth run from 0 at `near` to 1 at `far`
  return from_rows([zoom / aspect, 0, 0, 0], [0, zoom, 0, 0], [0, 0, z, z * near], [0, 0, -1, 0]);
}

// The numbers of `struct View`, for a camera that looks at the origin from 5 units away.
function view_uniforms(yaw_rad, pitch_rad, aspect, keep_translation) {
  const rotation = rotation_y(-yaw_rad).multiply(rotation_x(pitch_rad));
  const eye = rotation.transformPoint({ x: 0, y: 0, z: 5 });
  const world_from_view = rotation.translate(0, 0, 5); // the last column is now `eye`
  const clip_from_view = perspective(60, aspect, 0.1, 10);
  const clip_from_world = clip_from_view.multiply(world_from_view.inverse());
  // The sky is infinitely far away, so only the camera's rotation matters, not its position.
  const camera = keep_translation ? world_from_view : rotation; // the first is a classic bug
  const direction_from_clip = camera.multiply(clip_from_view.inverse());
  return new Float32Array([ // 36 floats: 144 bytes
    ...clip_from_world.toFloat32Array(),
    ...direction_from_clip.toFloat32Array(),
    eye.x, eye.y, eye.z, 1,
  ]);
}

// 4. The shaders run on the GPU: @vertex for each corner of a triangle, @fragment for each pixel.
// These files are COMMON_WGSL, SKYBOX_WGSL and MIRROR_WGSL, written out when the site is built.
export async function load_shaders() {
  const load = async (name) => [name, await (await download(`${name}.wgsl`)).text()];
  return Object.fromEntries(await Promise.all(["common", "skybox", "mirror"].map(load)));
}
const POSITION = { shaderLocation: 0, format: "float32x3", offset: 0 };
const NORMAL = { shaderLocation: 1, format: "float32x3", offset: 12 };
const VERTEX_LAYOUT = { arrayStride: 24, attributes: [POSITION, NORMAL] }; // 6 floats of 4 bytes

// 5. A pipeline is a shader with its drawing rules. A bind group fills the shader's @bindings.
// Python's layout is "auto". That drops unused bindings, so here an edit would break the group.
function create_layout(device) {
  const visibility = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
  const kinds = [
    { buffer: { minBindingSize: 144 } },
    { texture: { viewDimension: "cube" } },
    { sampler: {} },
    { buffer: { minBindingSize: 64 } },
  ];
  const entries = kinds.map((kind, binding) => ({ binding, visibility, ...kind }));
  return device.createBindGroupLayout({ label: "scene", entries });
}

async function create_pipeline(device, label, wgsl, buffers, color_format, layout, depth_compare) {
  const module = await compile_shader(device, label, wgsl);
  // The nearest surface wins. The sky ties with the cleared depth, so "less" would hide it.
  const depth = { format: "depth24plus", depthCompare: depth_compare, depthWriteEnabled: true };
  return device.createRenderPipelineAsync({
    label,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    vertex: { module, buffers },
    primitive: { cullMode: "back" }, // skip triangles that face away
    depthStencil: depth,
    fragment: { module, targets: [{ format: color_format }] },
  }).catch((error) => {
    throw new ShaderError(error.message, label);
  });
}

function create_group(device, layout, resources) {
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ label: "scene", layout, entries });
}

// 6. Everything is made once. A frame only writes new numbers, and records what to draw.
class Renderer {
  constructor(device, faces, color_format) {
    this.device = device;
    this.color_format = color_format;
    const create_buffer = (label, data, usage) => {
      usage |= GPUBufferUsage.COPY_DST;
      const buffer = device.createBuffer({ label, size: data.byteLength, usage });
      device.queue.writeBuffer(buffer, 0, data);
      return buffer;
    };
    const [vertices, indices] = cube_mesh();
    this.vertices = create_buffer("cube", vertices, GPUBufferUsage.VERTEX);
    this.indices = create_buffer("cube", indices, GPUBufferUsage.INDEX);
    this.view = create_buffer("view", new ArrayBuffer(144), GPUBufferUsage.UNIFORM);
    this.model = create_buffer("model", new ArrayBuffer(64), GPUBufferUsage.UNIFORM);
    const blend = { magFilter: "linear", minFilter: "linear", mipmapFilter: "linear" };
    const sky = [upload_cube_map(device, faces), device.createSampler({ label: "sky", ...blend })];
    this.layout = create_layout(device);
    const resources = [{ buffer: this.view }, ...sky, { buffer: this.model }];
    this.group = create_group(device, this.layout, resources); // one layout, so one group
    this.depth = null;
    this.yaw_rad = -Math.PI / 2; // the camera starts on the +X axis, level
    this.pitch_rad = 0;
    this.keep_translation = false;
  }

  // Only the pipelines are made again, after each edit. If either fails, the old pair stays.
  async compile(wgsl, depth_compare) {
    const rules = [this.color_format, this.layout, depth_compare];
    const mirror = await create_pipeline(this.device, "mirror", wgsl, [VERTEX_LAYOUT], ...rules);
    const skybox = await create_pipeline(this.device, "skybox", wgsl, [], ...rules);
    Object.assign(this, { mirror, skybox });
  }

  draw(target, time_s) {
    const { width, height } = target;
    const yaw_rad = this.yaw_rad + 0.1 * time_s; // it circles the cube
    const view = view_uniforms(yaw_rad, this.pitch_rad, width / height, this.keep_translation);
    const world_from_model = rotation_x(-0.1 * time_s).multiply(rotation_y(-0.2 * time_s));
    this.device.queue.writeBuffer(this.view, 0, view);
    this.device.queue.writeBuffer(this.model, 0, world_from_model.toFloat32Array());
    if (this.depth?.width !== width || this.depth?.height !== height) { // the page may be resized
      this.depth?.destroy();
      this.depth = this.device.createTexture({
        label: "depth",
        size: [width, height],
        format: "depth24plus",
        usage: GPUTextureUsage.RENDER_ATTACHMENT,
      });
    }
    const target_view = target.createView({ format: this.color_format });
    const color = { view: target_view, loadOp: "clear", storeOp: "store" };
    const depth = { depthLoadOp: "clear", depthClearValue: 1, depthStoreOp: "discard" };
    const encoder = this.device.createCommandEncoder({ label: "frame" });
    const render_pass = encoder.beginRenderPass({
      colorAttachments: [color],
      depthStencilAttachment: { view: this.depth.createView(), ...depth },
    });
    // The mirror goes first, so that the depth test spares the sky every pixel behind it.
    render_pass.setPipeline(this.mirror);
    render_pass.setBindGroup(0, this.group);
    render_pass.setVertexBuffer(0, this.vertices);
    render_pass.setIndexBuffer(this.indices, "uint16");
    render_pass.drawIndexed(36); // 6 faces of 2 triangles
    render_pass.setPipeline(this.skybox);
    render_pass.draw(3); // vs_sky makes up its own three corners
    render_pass.end();
    this.device.queue.submit([encoder.finish()]); // only now does the GPU start
  }
}

// 7. A canvas hands out a texture for each frame.
export async function attach(canvas) {
  if (!isSecureContext) throw new Error("Browsers offer WebGPU only over HTTPS or on localhost.");
  if (!navigator.gpu) throw new Error("This browser has no WebGPU, or has it switched off.");
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error("This browser has WebGPU, but found no GPU that it can use.");
  const [device, faces] = await Promise.all([adapter.requestDevice(), load_faces()]);
  const format = navigator.gpu.getPreferredCanvasFormat();
  const color_format = `${format}-srgb`; // a canvas cannot be "-srgb", but a view of it can
  canvas.getContext("webgpu").configure({ device, format, viewFormats: [color_format] });
  return new Renderer(device, faces, color_format);
}
