import { deepEqual, equal, ok } from "../assert.ts";
import { flatten, listFormats, OoglError, read, write } from "../../mod.ts";
import { translation } from "../../geometry/transform/motions.ts";
import { walk } from "../../geometry/model/walk.ts";
import { textOf } from "./files.ts";

/** The rows of the table whose first heading is `title`, the headings first. */
function table(title) {
  const text = textOf("docs/formats.md").split("\n\n").find((one) => one.startsWith(`| ${title} `));
  return text.trim().split("\n").filter((_, i) => i !== 1)
    .map((row) => row.replaceAll("`", "").split("|").slice(1, -1).map((cell) => cell.trim()));
}

Deno.test("the manual lists the formats that there are", () => {
  const rows = listFormats().map(({ name, suffixes, encodings, read, write }) => [
    name,
    suffixes.join(" "),
    encodings.join(", "),
    [read && "read", write && "write"].filter(Boolean).join(", "),
  ]);
  deepEqual(table("Format").slice(1), rows);
});

const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
const cell = (...indices) => ({
  offsets: Uint32Array.of(0, indices.length),
  indices: Uint32Array.from(indices),
});
const repeated = (values, count) => Float64Array.from(Array(count).fill(values).flat());
const beginsAs = (found, values) => values.every((x, i) => Math.abs(found?.[i] - x) < 0.01);
const ORANGE = [1, 0.6, 0.2, 1], NORMAL = [0, 0.6, 0.8], UV = [0.25, 0.125];

/** For each column of the table: what a square is given, and how it is recognized afterwards. */
const FEATURES = {
  "Faces": [{}, ({ faces }) => faces.offsets[1] >= 3],
  "Lines": [
    { faces: cell(0, 1, 2), lines: cell(2, 3) },
    ({ lines, faces, positions }) =>
      [...lines?.indices ?? [], ...faces.indices].some((i) =>
        beginsAs(positions.subarray(3 * i), [0, 1])
      ),
  ],
  "Vertex colours": [
    { colors: Float64Array.of(...ORANGE, ...repeated([0, 0, 1, 1], 3)) },
    ({ colors }) => beginsAs(colors, [...ORANGE, 0, 0, 1]),
  ],
  "Face colours": [
    { faceColors: repeated(ORANGE, 1) },
    (mesh) => beginsAs(mesh.faceColors ?? mesh.lineColors ?? mesh.colors, ORANGE),
  ],
  "Normals": [
    { normals: repeated(NORMAL, 4) },
    (mesh) => beginsAs(mesh.normals ?? mesh.cornerNormals, NORMAL),
  ],
  "Texture coordinates": [
    { uvs: repeated(UV, 4) },
    (mesh) => beginsAs(mesh.uvs ?? mesh.cornerUvs, UV),
  ],
  "Fields": [
    { fields: [{ name: "heat", on: "points", components: 1, values: repeated([7], 4) }] },
    ({ fields }) => beginsAs(fields?.find(({ name }) => name === "heat")?.values, [7]),
  ],
  "4-D": [{ dimension: 4, higher: repeated([7], 4) }, ({ higher }) => beginsAs(higher, [7])],
  "Instances": [
    {},
    (_, geom) => new Set([...walk(geom)].map(({ matrix }) => `${matrix}`)).size > 1,
  ],
};

/** Two copies of a square, at z = 1 and z = 3. */
function sceneWith(extra) {
  const geom = { kind: "mesh", positions, faces: cell(0, 1, 2, 3), ...extra };
  const at = (z) => ({ kind: "instance", geom, transform: { matrix: translation([0, 0, z]) } });
  return { kind: "list", items: [at(1), at(3)] };
}

const [[, ...features], ...rows] = table("Kept in");

Deno.test("the table of what survives has every format that takes any scene", async () => {
  const listed = rows.flatMap(([formats]) => formats.split(" "));
  for (const { name } of listFormats().filter(({ read, write }) => read && write)) {
    if (listed.includes(name)) continue;
    const error = await write(sceneWith({}), { format: name }).catch((error) => error);
    ok(error instanceof OoglError, name);
  }
});

for (const [formats, ...answers] of rows) {
  for (const format of formats.split(" ")) {
    Deno.test(`what the manual says survives in ${format} does, and the rest is warned of`, async () => {
      for (const [i, feature] of features.entries()) {
        const [extra, find] = FEATURES[feature], files = {}, warnings = [];
        const bytes = await write(sceneWith(extra), {
          format,
          onFile: (name, content) => files[name] = content,
          // A square is no solid, whatever else it has.
          onWarning: ({ kind, message }) => kind === "not-solid" || warnings.push(message),
        });
        const geom = await read(bytes, { resolve: (name) => files[name] });
        const mesh = flatten(geom, { homogeneous: true }), kept = answers[i] !== "no";
        equal(find(mesh, geom), kept, feature);
        deepEqual([...new Set(mesh.positions.filter((_, k) => k % 3 === 2))].sort(), [1, 3]);
        // Copies that are written out in full have lost nothing that shows.
        if (!kept && feature !== "Instances") equal(warnings.length, 1, `warnings of ${feature}`);
      }
    });
  }
}
