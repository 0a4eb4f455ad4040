import { deepEqual, equal, throws } from "../../assert.ts";
import { pathIndices, walk } from "../../../geometry/model/walk.ts";
import { list, near, placed, scale, shift, tlist, triangle } from "../shapes.ts";

const origins = (geom, options) =>
  [...walk(geom, options)].map((leaf) => leaf.matrix.slice(12, 15));
const copies = (transforms, geom = triangle) => ({ kind: "instance", geom, transforms });

function doubled(geom, times) {
  for (let i = 0; i < times; i++) geom = list(geom, geom);
  return geom;
}

Deno.test("walk() applies inner transforms first", () => {
  deepEqual(origins(placed(placed(triangle, shift(1)), scale(3))), [[3, 0, 0]]);
  const product = tlist([scale(2), scale(3)], tlist([shift(1), shift(0, 1)]));
  deepEqual(origins(copies(product)), [[2, 0, 0], [0, 2, 0], [3, 0, 0], [0, 3, 0]]);
});

Deno.test("lists and instances give matrices, and transforms replaces transform", () => {
  const source = list(list(), tlist([shift(1), shift(2)]), triangle, placed(triangle, shift(3)));
  const geom = { ...copies(source), transform: { matrix: shift(100) } };
  deepEqual(origins(geom).map(([x]) => x), [1, 2, 3]);
  deepEqual(origins(tlist([shift(1)])), []);
  deepEqual(origins(copies(tlist([]))), []);
});

Deno.test("a leaf knows its path and the nearest name", () => {
  const geom = list(triangle, { ...copies(tlist([shift(1), shift(2)])), name: "pair" });
  const seen = [...walk(geom)].map(({ path, name }) => [pathIndices(path), name]);
  deepEqual(seen, [[[0], undefined], [[1, 0], "pair"], [[1, 1], "pair"]]);
});

Deno.test("appearances are inherited key by key, and equal ones are one object", () => {
  const child = () => ({ ...triangle, appearance: { edge: false, linewidth: 3 } });
  const geom = { ...list(child(), child()), appearance: { edge: true, overrides: ["edge"] } };
  const [a, b] = [...walk(geom, { appearance: { shading: "smooth", linewidth: 1 } })];
  deepEqual([a.appearance.edge, a.appearance.linewidth, a.appearance.shading], [true, 3, "smooth"]);
  equal(a.appearance, b.appearance);
});

Deno.test("a location drops the outer matrices, and an origin moves only the origin", () => {
  const inside = (more) => placed(placed(triangle, shift(1), more), scale(2));
  const frames = { camera: shift(0, 0, 5) };
  deepEqual(origins(inside({ location: "global" })), [[1, 0, 0]]);
  deepEqual(origins(inside({ location: "camera" }), { frames }), [[1, 0, 5]]);
  const origin = { location: "camera", point: [0, 7, 0] };
  near(origins(inside({ origin }), { frames })[0], [2, 7, 5]);
});

Deno.test("each copy takes its own texture matrix", () => {
  const textureTransforms = tlist([scale(2), scale(3)]);
  const geom = { ...copies(tlist([shift(1), shift(2), shift(3)])), textureTransforms };
  deepEqual([...walk(geom)].map((leaf) => leaf.textureMatrix[0]), [2, 3, 1]);
});

Deno.test("a discrete group repeats its geom, or its Dirichlet domain if it has none", () => {
  const group = { kind: "group", attributes: [], generators: [{ values: shift(1) }] }, kinds = [];
  const options = { enumDepth: 1, onWarning: ({ kind }) => kinds.push(kind) };
  deepEqual(origins({ ...group, geom: triangle }, options).map(([x]) => x), [0, 1, -1]);
  deepEqual([origins(copies(group), options).length, kinds], [3, []]);
  deepEqual([origins(group, options), kinds], [[[0, 0, 0], [1, 0, 0], [-1, 0, 0]], [
    "unbounded-domain",
  ]]);
});

Deno.test("walk() is lazy and knows its size beforehand", () => {
  const leaves = walk(doubled(triangle, 27)), [first] = leaves;
  equal(first.shape, triangle);
  deepEqual([leaves.size.instances, leaves.size.vertices], [2 ** 27, 3 * 2 ** 27]);
  deepEqual([...walk(doubled(list(), 27))], []);
});

Deno.test("too many instances are refused, of empty lists and of matrix products too", () => {
  let product = tlist([shift(1), shift(2)]);
  for (let i = 0; i < 40; i++) product = tlist([shift(1), shift(2)], product);
  for (const geom of [doubled(triangle, 500), doubled(list(), 40), copies(product)]) {
    throws(() => walk(geom), { name: "OoglError", message: /instances exceed the limit/ });
  }
});

Deno.test("nesting may reach the limit but not pass it, and a cycle is named", () => {
  let geom = triangle;
  for (let i = 0; i < 512; i++) geom = placed(geom, shift(1));
  deepEqual(origins(geom), [[512, 0, 0]]);
  throws(() => walk(list(geom)), /limit of 512/);
  const loop = list();
  loop.items.push(loop);
  throws(() => walk(loop), /cycle/);
});
