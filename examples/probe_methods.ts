// deno run -RW examples/probe_methods.ts docs/pictures/probe_methods.png
import { Prober } from "../geometry/probe/probe.ts";
import { createImage } from "../image/image.ts";
import { load, type Mesh, saveImage } from "../mod.ts";
import { colormapTable, parseColormap } from "../options/colormap.ts";
import { drawText } from "../render/post/font.ts";

const SCALE = 44, MARGIN = 0.3, GAP = 10, CAPTION = 26, COLD = 15, HOT = 80, BANDS = 26;
const WIDTH = Math.round((5 + 2 * MARGIN) * SCALE), HEIGHT = Math.round((4 + 2 * MARGIN) * SCALE);

const plate = await load(new URL("plate.vtk", import.meta.url));
const nodes = Array.from({ length: 30 }, (_, i) => [i % 6, Math.floor(i / 6), 0]);

// As many samples again, scattered over the plate by an additive recurrence.
const scattered = nodes.map((_, i) => [(0.5 + i * 0.7549) % 1 * 5, (0.5 + i * 0.5698) % 1 * 4, 0]);
const positions = Float64Array.from(scattered.flat());
const [values] = new Prober(plate, { method: "cubic" }).probe(positions).values;
const samples: Mesh = {
  kind: "mesh",
  positions,
  faces: { offsets: Uint32Array.of(0), indices: Uint32Array.of() },
  fields: [{ name: "heat", on: "points", components: 1, values }],
};

const [width, height] = [3 * (WIDTH + GAP) + GAP, 2 * (HEIGHT + CAPTION + GAP) + GAP];
const data = new Uint8Array(3 * width * height).fill(255);
const picture = createImage({ width, height, channels: 3, data });
const colors = colormapTable(parseColormap("viridis"), BANDS).map((x) => Math.round(255 * x));

function drawPanel(prober: Prober, dots: number[][], left: number, bottom: number): void {
  for (let j = 0; j < HEIGHT; j++) {
    for (let i = 0; i < WIDTH; i++) {
      const x = (i + 0.5) / SCALE - MARGIN, y = (j + 0.5) / SCALE - MARGIN;
      const heat = prober.at([x, y, 0]).values?.heat as number | undefined;
      const level = Math.floor(BANDS * ((heat ?? COLD) - COLD) / (HOT - COLD));
      const band = Math.max(0, Math.min(BANDS - 1, level));
      const color = heat === undefined ? [205, 205, 205] : colors.subarray(3 * band, 3 * band + 3);
      const away = SCALE * Math.min(...dots.map((dot) => Math.hypot(dot[0] - x, dot[1] - y)));
      const ink = Math.max(0, Math.min(1, 2.7 - away));
      data.set(
        Array.from(color, (c) => c + ink * (255 - c)),
        3 * (left + i + width * (bottom + j)),
      );
    }
  }
}

const rows = [
  ["Grid", plate, nodes, ["nearest", "linear", "cubic"]],
  ["Samples", samples, scattered, ["nearest", "delaunay", "shepard"]],
] as const;
rows.forEach(([name, geom, dots, methods], row) =>
  methods.forEach((method, column) => {
    const left = GAP + column * (WIDTH + GAP), bottom = GAP + (1 - row) * (HEIGHT + CAPTION + GAP);
    drawPanel(new Prober(geom, { method }), dots, left, bottom);
    const style = { size: 13, color: [0.1, 0.1, 0.1] } as const;
    drawText(picture, `${name}: ${method}`, [left, bottom + HEIGHT + 7], style);
  })
);
await saveImage(Deno.args[0] ?? "probe_methods.png", picture);
