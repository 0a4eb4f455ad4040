import { renderFrames, renderPicture } from "../../../io/pool/mod.ts";
import { system, useSystem } from "../../../io/system.ts";
import { OoglError, read, render, writeImage } from "../../../mod.ts";
import { deepEqual, equal, ok, rejects, throws } from "../../assert.ts";
import { CUBE } from "../../samples.ts";

const geom = await read(CUBE), size = [48, 32];

Deno.test("renderFrames() gives what render() does, from workers too", async () => {
  const real = system();
  let reports = 0, last = Infinity;
  const startThread = (url, name, { onMessage, onError }) =>
    real.startThread(url, name, { onError, onMessage: (data) => (reports++, onMessage(data)) });
  // It goes on until a worker has drawn some, however long that takes to start.
  async function* frames() {
    for (let turn = 0; turn < last; turn++) {
      if (reports > 3) last = Math.min(last, turn + 3);
      await new Promise((resolve) => setTimeout(resolve, 5));
      yield { geom, turn: turn % 3 * 20, size: [400, 400] };
    }
  }
  const expected = [0, 20, 40].map((turn) => render(geom, { turn, size: [400, 400], samples: 1 }));
  let count = 0;
  useSystem({ ...real, startThread });
  try {
    for await (const image of renderFrames(frames(), { jobs: 2, samples: 1 })) {
      deepEqual(image, expected[count++ % 3]);
      ok(Symbol.for("Jupyter.display") in image);
    }
  } finally {
    useSystem(undefined);
  }
  equal(count, last);
});

Deno.test("renderPicture() gives what render() does, from workers too", async () => {
  const real = system(), now = performance.now;
  const options = {
    size: [700, 1500],
    samples: 8,
    edges: true,
    labels: [{ at: [1, 1, 1], text: "a" }],
  };
  let clock = 0, reports = 0, heard;
  const hearing = new Promise((resolve) => heard = resolve);
  const startThread = (url, name, { onMessage, onError }) =>
    real.startThread(url, name, {
      onError,
      onMessage: (data) => (reports++, onMessage(data), heard()),
    });
  // Each band seems slow, and this thread waits until the worker has drawn one.
  performance.now = () => clock += 40;
  useSystem({ ...real, startThread, takeSignals: () => hearing.then(real.takeSignals) });
  try {
    deepEqual(await renderPicture(geom, { ...options, jobs: 2 }), render(geom, options));
  } finally {
    useSystem(undefined), performance.now = now;
  }
  ok(reports > 0);
});

Deno.test("renderFrames() encodes as writeImage() does", async () => {
  const encode = { format: "jpeg", quality: 40 };
  const files = await Array.fromAsync(renderFrames([{ geom }], { size, encode }));
  deepEqual(files, [await writeImage(render(geom, { size }), encode)]);
});

Deno.test("renderFrames() gives the frames before a failure, and then throws it", async () => {
  function* broken() {
    yield { geom };
    throw new OoglError("no more");
  }
  for (const frames of [broken(), [{ geom }, { geom, field: "absent" }, { geom }]]) {
    const images = renderFrames(frames, { size, jobs: 2 });
    equal((await images.next()).value.width, size[0]);
    await rejects(() => images.next(), OoglError);
  }
  throws(() => renderFrames([], { jobs: 0 }), OoglError);
});
