import { write } from "../../../formats/write.ts";
import { reverseFaces } from "../../../geometry/model/select.ts";
import { slice } from "../../../geometry/solid/cut/slice.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import { box, joined } from "../../geometry/solid/shapes.ts";

const svgOf = async (geom) => new TextDecoder().decode(await write(geom, { format: "svg" }));

/** The points of each closed subpath. */
function loopsOf(svg) {
  return [...svg.matchAll(/M ([^MZ"]*)Z/g)].map(([, text]) => {
    const numbers = text.replace("L", "").trim().split(/\s+/).map(Number);
    return numbers.filter((_, i) => i % 2 === 0).map((x, i) => [x, numbers[2 * i + 1]]);
  });
}

const boxOf = (loop) =>
  [Math.min, Math.max].flatMap((most) => [0, 1].map((k) => most(...loop.map((point) => point[k]))));

Deno.test("a section is in true size and not mirrored, with its hole first in one path", async () => {
  const plate = joined(
    box([100, 200, 0], [140, 230, 20]),
    reverseFaces(box([102, 203, 4], [110, 210, 10])),
  );
  const views = [
    [[0, 0, 1], [2, 20, 10, 27], 40, 30],
    [[0, 1, 0], [2, 10, 10, 16], 40, 20],
    [[-1, 0, 0], [3, 10, 10, 16], 30, 20],
  ];
  for (const [normal, hole, width, height] of views) {
    const svg = await svgOf(slice(plate, { plane: { point: [105, 205, 5], normal } }));
    ok(
      svg.includes(`width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}"`),
      svg,
    );
    equal(svg.match(/<path fill="none" fill-rule="evenodd"/g).length, 1);
    deepEqual(loopsOf(svg).map(boxOf), [hole, [0, 0, width, height]]);
  }
});

Deno.test("an oblique section keeps its lengths", async () => {
  const [loop] = loopsOf(
    await svgOf(slice(box(), { plane: { point: [1, 1, 1], normal: [1, 1, 1] } })),
  );
  equal(loop.length, 6);
  loop.forEach(([x, y], i) => {
    ok(Math.abs(Math.hypot(x - loop.at(i - 1)[0], y - loop.at(i - 1)[1]) - Math.SQRT2) < 1e-5);
  });
});

Deno.test("layers are named groups that lie apart on the page", async () => {
  const layers = (normal) =>
    svgOf(slice(box([0, 0, 0], [10, 10, 8]), { plane: { normal }, count: 4 }));
  const svg = await layers([0, 0, 1]);
  match(svg, /"layer-1">\n<title>z = 1<.*"layer-4">\n<title>z = 7</s);
  deepEqual(loopsOf(svg).map(boxOf), [[0, 0, 10, 10], [11, 0, 21, 10], [0, 11, 10, 21], [
    11,
    11,
    21,
    21,
  ]]);
  equal((await layers([1, 2, 3])).match(/<g /g).length, 4);
});

Deno.test("faces, and lines that are not flat, are refused", async () => {
  await rejects(svgOf(box()), /slice makes outlines/);
  const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1);
  const lines = { offsets: Uint32Array.of(0, 4), indices: Uint32Array.of(0, 1, 2, 3) };
  await rejects(svgOf({ kind: "skeleton", positions, lines }), /parallel planes/);
});
