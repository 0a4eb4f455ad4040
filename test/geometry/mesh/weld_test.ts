import * as fc from "npm:fast-check@^5";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { read, write } from "../../../mod.ts";
import { weld } from "../../../geometry/mesh/weld.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

const floats = (values) => Float64Array.from(values.flat());

function mesh(points, faces = [], rest = {}) {
  const cells = uniformCells(Uint32Array.from(faces.flat()), faces[0]?.length ?? 3);
  return { kind: "mesh", positions: floats(points), faces: cells, ...rest };
}

function welding(geom, options = {}) {
  const warnings = [];
  return { ...weld(geom, { ...options, onWarning: ({ kind }) => warnings.push(kind) }), warnings };
}

/** Two triangles, in which vertex 3 repeats 1 and 5 repeats 2. */
const hinge = (rest) =>
  mesh(
    [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
    [[0, 1, 2], [3, 4, 5]],
    rest,
  );

Deno.test("exact welding moves no corner, changes no argument, and is done after one pass", async () => {
  const point = fc.array(fc.integer({ min: -1, max: 1 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(fc.array(fc.tuple(point, point, point)), (triangles) => {
    const input = mesh(triangles.flat(), triangles.map((_, i) => [3 * i, 3 * i + 1, 3 * i + 2]));
    const before = structuredClone(input), { mesh: result, map } = weld(input);
    const place = (i) => [...result.positions.subarray(3 * i, 3 * i + 3)];
    deepEqual([...result.faces.indices].map(place), triangles.flat().map((p) => [...p]));
    deepEqual([...map], [...result.faces.indices]);
    equal(result.positions.length / 3, new Set(triangles.flat().map(String)).size);
    deepEqual(weld(result).mesh, result);
    deepEqual(input, before);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("the map and the lines follow the input's vertices, also past one that is not finite", () => {
  const lines = uniformCells(Uint32Array.of(2, 3), 2);
  const { mesh: result, map } = weld(
    mesh([[NaN, 0, 0], [1, 0, 0], [1, 0, 0], [2, 0, 0]], [], { lines }),
  );
  deepEqual([[...map], [...result.lines.indices]], [[0, 1, 1, 2], [1, 2]]);
});

Deno.test("a merged vertex takes the first colour given, and only a conflict gets a warning", () => {
  const red = [1, 0, 0, 1], blue = [0, 0, 1, 1], none = [NaN, NaN, NaN, NaN];
  const filled = welding(hinge({ colors: floats([red, none, red, blue, red, none]) }));
  deepEqual([filled.mesh.colors, filled.warnings], [floats([red, blue, red, red]), []]);
  const field = {
    name: "id",
    on: "points",
    components: 1,
    values: Int16Array.of(0, 1, 2, 3, 4, 5),
  };
  const { mesh: { fields }, warnings } = welding(hinge({ fields: [field] }));
  deepEqual([fields[0].values, warnings], [Int16Array.of(0, 1, 2, 4), ["merged-values"]]);
});

Deno.test("texture coordinates move to corners only at a seam, under those already there", () => {
  const smooth = weld(hinge({ uvs: floats([0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 0, 1]) })).mesh;
  deepEqual([smooth.uvs, smooth.cornerUvs], [floats([0, 0, 1, 0, 0, 1, 1, 1]), undefined]);
  const uvs = new Float64Array(12).map((_, i) => i), cornerUvs = new Float64Array(12).fill(NaN, 2);
  const { mesh: result, warnings } = welding(hinge({ uvs, cornerUvs }));
  deepEqual([result.cornerUvs, warnings], [uvs.slice().fill(0, 0, 2), []]);
});

Deno.test("points are compared in all their dimensions, after division by w", () => {
  const points = [[1, 0, 0], [1, 0, 0], [2, 0, 0], [-1, 0, 0], [1, 0, 0], [1, 0, 0]];
  const projective = weld(mesh(points, [], { w: floats([1, 2, 2, -1, 0, 0]) }), { precision: 0.1 });
  deepEqual([[...projective.map], [...projective.mesh.w]], [[0, 1, 0, 2, 3, 3], [1, 2, -1, 0]]);
  const tall = mesh(Array(3).fill([0, 0, 0]), [], {
    dimension: 5,
    higher: floats([0, 0, 3, 4, 0, 0]),
  });
  deepEqual([0, 4.9, 5].map((precision) => weld(tall, { precision }).map[1]), [1, 1, 0]);
});

Deno.test("collapsed faces stay with a warning, or are dropped on request", () => {
  const points = [[0, 0, 0], [0.01, 0, 0], [1, 0, 0], [1.01, 0, 0], [0, 1, 0]];
  const input = mesh(points, [[0, 1, 2, 3], [0, 2, 4, 1]], {
    faceParts: Int32Array.of(0, 1),
    parts: ["a", "b"],
  });
  const kept = welding(input, { precision: 0.1 });
  deepEqual([...kept.mesh.faces.indices], [0, 0, 1, 1, 0, 1, 2, 0]);
  ok(kept.warnings.includes("collapsed-faces"));
  const { faces, faceParts } = weld(input, { precision: 0.1, collapsed: "drop" }).mesh;
  deepEqual([[...faces.offsets], [...faces.indices], [...faceParts]], [[0, 3], [0, 1, 2], [1]]);
});

Deno.test("sharing vertices while STL is read gives the weld that reading them apart does", async () => {
  const sphere = { kind: "sphere", radius: 1, center: [0, 0, 0] };
  for (const binary of [true, false]) {
    const bytes = await write(sphere, { format: "stl", binary });
    deepEqual(await read(bytes, { shareVertices: true }), weld(await read(bytes)).mesh);
  }
});
