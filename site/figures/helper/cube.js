// A cube map's faces and its lookup, as lesson 3 has them.

export const FACES = [
  { name: "px", label: "+X", color: "red" },
  { name: "nx", label: "−X", color: "red" },
  { name: "py", label: "+Y", color: "green" },
  { name: "ny", label: "−Y", color: "green" },
  { name: "pz", label: "+Z", color: "blue" },
  { name: "nz", label: "−Z", color: "blue" },
];

/** The face's number, u and v. */
export function lookUp(direction) {
  const largest = Math.max(...direction.map(Math.abs));
  const [x, y, z] = direction.map((each) => each / largest);
  const face = [x === 1, x === -1, y === 1, y === -1, z === 1, z === -1].indexOf(true);
  const right = [-z, +z, +x, +x, +x, -x][face];
  const down = [-y, -y, +z, -z, -y, -y][face];
  return { face, u: (right + 1) / 2, v: (down + 1) / 2 };
}
