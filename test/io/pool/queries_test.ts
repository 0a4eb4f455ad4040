import { concatenate } from "../../../core/lists.ts";
import { Printer } from "../../../formats/stream/printer.ts";
import { borrowedChunks } from "../../../formats/write.ts";
import { DistanceProber } from "../../../geometry/solid/mod.ts";
import { measureDistances } from "../../../io/pool/mod.ts";
import { ProbePool } from "../../../io/pool/probes.ts";
import { printRows } from "../../../io/pool/rows.ts";
import { Prober } from "../../../mod.ts";
import { deepStrictEqual, ok, rejects } from "../../assert.ts";
import { untilShared } from "./until_shared.ts";

const scattered = (count, shift = 0) =>
  Float64Array.from({ length: 3 * count }, (_, i) => 1.2 * Math.sin(i * i + shift));

Deno.test("measureDistances() gives what a DistanceProber does, from workers too", () =>
  untilShared(async (scale) => {
    const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] }, options = { signed: true };
    const positions = scattered(160_000 * scale).fill(NaN, 7, 8);
    const found = await measureDistances(ball, positions, { ...options, jobs: 2 });
    deepStrictEqual(found, new DistanceProber(ball, options).probe(positions));
    ok(Math.abs(found.distance[0] - (Math.hypot(...positions.subarray(0, 3)) - 1)) < 0.02);
  }));

const cloud = {
  kind: "mesh",
  positions: scattered(3000, 1),
  faces: { offsets: Uint32Array.of(0), indices: new Uint32Array(0) },
  fields: [{ name: "f", on: "points", components: 1, values: scattered(1000, 2) }],
};

async function valuesOf(geom, method, batches) {
  const pool = new ProbePool(geom, { method }, 2), values = [];
  try {
    for await (const [, batch] of pool.probe(batches)) values.push(...batch.values[0]);
  } finally {
    await pool.close();
  }
  return values;
}

Deno.test("a ProbePool gives what a Prober does, from workers too", () =>
  untilShared(async (scale) => {
    const positions = scattered(20_000 * scale), method = "shepard";
    const [expected] = new Prober(cloud, { method }).probe(positions).values;
    deepStrictEqual(await valuesOf(cloud, method, [positions]), [...expected]);
  }));

Deno.test("long batches that share a buffer are answered in order, and before a later error", async () => {
  const layout = { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] };
  const fields = [{ name: "f", on: "points", components: 1, values: Float64Array.of(0, 40) }];
  function* batches() {
    const buffer = new Float64Array(3 << 17);
    for (const x of [1, 2, 3]) yield buffer.fill(x, 0, 1);
    throw new Error("a bad row");
  }
  const pool = new ProbePool({ kind: "volume", layout, fields }, {}, 2), firsts = [];
  await rejects(async () => {
    for await (const [[x], { values }] of pool.probe(batches())) firsts.push([x, values[0][0]]);
  }, /a bad row/);
  await pool.close();
  deepStrictEqual(firsts, [[1, 10], [2, 20], [3, 30]]);
});

async function joined(chunks) {
  const copies = [];
  for await (const chunk of chunks) copies.push(chunk.slice());
  return concatenate(copies);
}

Deno.test("printRows() gives what a Printer does, from workers too", () =>
  untilShared(async (scale) => {
    const count = 300_001 * scale, first = 5, values = scattered(count).fill(NaN, 70, 71);
    const arrays = [
      { values, components: 3 },
      { values: new Float32Array(values), components: 3 },
      { values: new Int16Array(count).map((_, i) => i), components: 1 },
    ];
    const options = { head: "v ", filled: new Uint8Array(count).map((_, i) => +(i % 7 > 0)) };
    const out = Object.assign(new Printer(), { separator: 44 });
    const whole = concatenate([concatenate(out.rows(arrays, count, options)), out.flush()]);
    let start = 0;
    for (let row = 0; row < first; row++) start = whole.indexOf(10, start) + 1;
    // Rows that are said to be this long are worth a worker.
    const rows = { ...options, arrays, first, count, separator: 44, rowBytes: 1e4 };
    deepStrictEqual(Buffer.compare(await joined(printRows(rows, 2)), whole.subarray(start)), 0);
  }));

Deno.test("a long table is the same in each format, whoever prints the rest of it", async () => {
  // Its first rows promise much text, which the zeros after them then spare us.
  const positions = new Float64Array(3 * 3_600_000);
  positions.set(scattered(5000)), positions.fill(7, -3);
  const mesh = { kind: "mesh", positions, faces: cloud.faces };
  for (const [format, objects] of [["csv", mesh], ["obj", mesh], ["oogl", [mesh]]]) {
    let taken = 0;
    const printRest = (rows) => (taken++, printRows({ ...rows, rowBytes: 1 }, 1));
    const shared = await joined(borrowedChunks(objects, { format, printRest }));
    const alone = await joined(borrowedChunks(objects, { format, printRest: () => undefined }));
    deepStrictEqual([taken, Buffer.compare(shared, alone)], [1, 0]);
  }
});
