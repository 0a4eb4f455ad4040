// deno run -RW examples/repair.ts docs/pictures/repair.png
import { repair, simplify, subtract } from "../geometry/solid/mod.ts";
import { createImage, render, saveImage } from "../mod.ts";
import { peg, scan } from "./scan.ts";

const WIDTH = 250, HEIGHT = 300;

const solid = await repair(scan);
const part = await subtract([await simplify(solid, { faces: 5000 }), peg]);

const panels = [scan, solid, part].map((geom) =>
  render(geom, {
    size: [WIDTH, HEIGHT],
    direction: [0.15, -1, -0.22],
    up: [0, 0, 1],
    occlusion: true,
    samples: 16,
  })
);
const { channels } = panels[0], row = channels * WIDTH;
const data = new Uint8Array(panels.length * row * HEIGHT);
panels.forEach((panel, i) => {
  for (let y = 0; y < HEIGHT; y++) {
    data.set(panel.data.subarray(y * row, (y + 1) * row), (y * panels.length + i) * row);
  }
});
const picture = createImage({ width: panels.length * WIDTH, height: HEIGHT, channels, data });
await saveImage(Deno.args[0] ?? "repair.png", picture);
