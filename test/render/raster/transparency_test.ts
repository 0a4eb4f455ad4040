import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { ABuffer } from "../../../render/raster/transparency.ts";
import { render } from "../../../render/render.ts";
import { deepEqual, ok } from "../../assert.ts";

const packed = (bytes) => new Int32Array(Uint8Array.from(bytes).buffer)[0];

/** One sample's bytes, after layers of [depth, bytes] over an opaque one. */
function resolved(layers, under, underDepth = Infinity, lists = new ABuffer()) {
  const target = { color: Uint32Array.of(packed(under)), depth: Float32Array.of(underDepth) };
  lists.reset(1);
  for (const [depth, bytes] of layers) lists.add(0, depth, packed(bytes));
  lists.resolve(target);
  return [...new Uint8Array(target.color.buffer)];
}

function backToFront(layers, under) {
  return layers.toSorted((a, b) => b[0] - a[0]).reduce(
    (old, [, bytes]) =>
      old.map((level, k) => level + bytes[3] / 255 * ((k < 3 ? bytes[k] : 255) - level)),
    under,
  );
}

const near = (a, b, slack) =>
  ok(a.every((level, k) => Math.abs(level - b[k]) <= slack), `${a} ≉ ${b}`);

Deno.test("layers in any order blend as from back to front, and those behind the opaque are hidden", async () => {
  const byte = fc.nat(255), lists = new ABuffer();
  const layer = fc.tuple(fc.nat(20), fc.tuple(byte, byte, byte, fc.oneof(byte, fc.nat(9))));
  await fc.assert(
    fc.property(fc.array(layer, { maxLength: 120, size: "max" }), (layers) => {
      const under = [10, 200, 90, 255], seen = layers.filter(([depth]) => depth < 15.5);
      near(resolved(layers, under, 15.5, lists), backToFront(seen, under), 0.75);
    }),
    { seed: 1 },
  );
});

Deno.test("over nothing, the colour comes out multiplied by its coverage", () => {
  deepEqual(resolved([[0, [255, 100, 0, 51]]], [0, 0, 0, 0]), [51, 20, 0, 51]);
});

Deno.test("past the limit on memory, layers that come in order still blend rightly", () => {
  const layers = Array.from({ length: 500 }, (_, i) => [i, [i % 2 * 255, i >> 1, 40, 30]]);
  for (const order of [layers, layers.toReversed()]) {
    const under = [0, 0, 255, 255];
    near(resolved(order, under, Infinity, new ABuffer(12)), backToFront(layers, under), 2);
  }
});

Deno.test("a deep sample is shortened before a shallow one, and a larger band gets room", () => {
  const lists = new ABuffer(30), color = new Uint32Array(2);
  resolved([[0, [1, 2, 3, 4]]], [0, 0, 0, 0], 1, lists);
  lists.reset(2);
  lists.add(1, 0, packed([255, 0, 0, 51]));
  lists.add(1, 2, packed([0, 0, 255, 255]));
  for (let i = 0; i < 1000; i++) lists.add(0, i, packed([9, 9, 9, 9]));
  lists.add(1, 1, packed([0, 255, 0, 255]));
  lists.resolve({ color, depth: new Float32Array(2).fill(Infinity) });
  deepEqual([...new Uint8Array(color.buffer, 4)], [51, 204, 0, 255]);
});

/** A bent sheet whose left and right sides have these alphas. */
const sheet = (left, right) =>
  read(`appearance { +transparent } CMESH 3 2
    -1 -1 0  1 .5 0 ${left}   0 -1 .3  1 .5 0 ${(left + right) / 2}   1 -1 0  1 .5 0 ${right}
    -1  1 0  1 .5 0 ${left}   0  1 .3  1 .5 0 ${(left + right) / 2}   1  1 0  1 .5 0 ${right}`);

Deno.test("in every band, a translucent sheet is lit as an opaque one, and fades with its alpha", async () => {
  const size = 600, view = { camera: { perspective: false, fov: 2 }, size: [size, size] };
  const options = { ...view, look: "own", samples: 4, background: "black" };
  const opaque = render(await sheet(1, 1), options).data;
  ok(opaque.every((level, at) => at % 3 > 0 || level > 50));
  for (const [left, right] of [[0.5, 0.5], [0.2, 0.8]]) {
    const alphaAt = (at) => left + (right - left) * (Math.floor(at / 3) % size + 0.5) / size;
    const { data } = render(await sheet(left, right), options);
    ok(data.every((level, at) => Math.abs(level - alphaAt(at) * opaque[at]) < 2.5));
  }
});
