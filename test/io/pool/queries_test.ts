import { DistanceProber } from "../../../geometry/solid/mod.ts";
import { measureDistances } from "../../../io/pool/mod.ts";
import { ProbePool } from "../../../io/pool/probes.ts";
import { system, useSystem } from "../../../io/system.ts";
import { Prober } from "../../../mod.ts";
import { deepStrictEqual, ok, rejects } from "../../assert.ts";

const scattered = (count, shift = 0) =>
  Float64Array.from({ length: 3 * count }, (_, i) => 1.2 * Math.sin(i * i + shift));

/** Runs `work` on ever more, until workers have done some of it. */
async function untilShared(work) {
  const real = system();
  let reports = 0;
  const startThread = (url, name, { onMessage, onError }) =>
    real.startThread(url, name, { onError, onMessage: (data) => (reports++, onMessage(data)) });
  useSystem({ ...real, startThread });
  try {
    for (let scale = 1; reports === 0 && scale < 64; scale *= 2) await work(scale);
  } finally {
    useSystem(undefined);
  }
  ok(reports > 0);
}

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
