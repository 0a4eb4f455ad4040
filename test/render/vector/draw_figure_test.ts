import * as fc from "npm:fast-check@^5";
import { read, render } from "../../../mod.ts";
import { checkOptions } from "../../../render/setup/options.ts";
import { drawFigure } from "../../../render/vector/draw_figure.ts";
import { channelOf, colorAt, over } from "../../../render/vector/paint.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const SIDE = 40;
/** x and y from −1 to 1 fill the picture. */
const FLAT = { camera: { perspective: false, fov: 2 }, size: [SIDE, SIDE], background: "white" };

function marksOf(geom, { lineDrawing, hiddenLines, isOpaqueOnly = false, ...options }) {
  const checked = { ...checkOptions(options), cache: new WeakMap() };
  return drawFigure(geom, { ...checked, lineDrawing, hiddenLines, isOpaqueOnly }).layers
    .flatMap(({ marks }) => marks);
}

/** Those with exact edges, without the undercoat. */
const fillsOf = (marks) => marks.flatMap((mark) => mark.seam === 0 ? mark.fills : []);
const sidesOf = (p) => p.flatMap((x, i) => i % 2 ? [] : [[x, p[i + 1], p.at(i - 2), p.at(i - 1)]]);
const areaOf = (p) => sidesOf(p).reduce((sum, [x, y, u, v]) => sum + (u * y - v * x) / 2, 0);
const holds = (p, x, y) =>
  sidesOf(p).every(([bx, by, ax, ay]) => (bx - ax) * (y - ay) >= (by - ay) * (x - ax));
const colorOf = (fills, x, y) =>
  fills.filter(({ polygon }) => holds(polygon, x, y))
    .reduce((behind, { paint }) => over(colorAt(paint, x, y), behind), -1);
const sum = (values) => values.reduce((a, b) => a + b, 0);

function lengthOf(marks, isDashed) {
  const paths = marks.flatMap((mark) => !!mark.dashes === isDashed && mark.paths || []);
  return sum(
    paths.flatMap((p) => sidesOf(p).slice(1).map(([x, y, u, v]) => Math.hypot(x - u, y - v))),
  );
}

/** The share of pixels at whose centres the fills differ from the rasterizer by more than `levels`. */
function mismatch(geom, { isOpaqueOnly, ...options }, levels) {
  // On clear paper nothing is flattened that need not be.
  const fills = fillsOf(marksOf(geom, { ...options, isOpaqueOnly, transparent: true }));
  const { data } = render(geom, { ...options, samples: 1 });
  let wrong = 0;
  for (let at = 0; at < SIDE * SIDE; at++) {
    const x = at % SIDE + 0.5, y = Math.floor(at / SIDE) + 0.5;
    const color = colorOf(fills, x, y);
    wrong += +[0, 1, 2].some((k) => Math.abs(channelOf(color, k) - data[3 * at + k]) > levels);
  }
  return wrong / SIDE ** 2;
}

const within = (reach) =>
  fc.noBias(fc.integer({ min: -1e4, max: 1e4 })).map((n) => reach * n / 1e4);
const soups = fc.array(fc.array(within(2.5), { minLength: 9, maxLength: 9 }), {
  minLength: 6,
  maxLength: 9,
});

function soupOf(triangles, alphaOf) {
  const faces = triangles.map((_, i) =>
    `3 ${3 * i} ${3 * i + 1} ${3 * i + 2} ${i & 1}.0 ${i >> 1 & 1}.0 ${i % 5 / 5} ${alphaOf(i)}`
  );
  return read(
    `appearance { +transparent } OFF ${3 * faces.length} ${faces.length} 0\n` +
      `${triangles.flat().join(" ")}\n${faces.join("\n")}`,
  );
}

for (
  const [name, alphaOf, isOpaqueOnly] of [
    ["opaque", () => "1.0"],
    ["translucent", (i) => i % 4 ? 0.5 : "1.0"],
    ["flattened", (i) => i % 4 ? 0.5 : "1.0", true],
  ]
) {
  Deno.test(`${name} triangles that cross each other and the view's planes look as in pixels`, async () => {
    const options = { ...FLAT, camera: { near: 1.5, far: 4.5 }, shading: "constant", isOpaqueOnly };
    await fc.assert(
      fc.asyncProperty(soups, async (triangles) => {
        ok(mismatch(await soupOf(triangles, alphaOf), options, 4) < 0.005);
      }),
      { seed: 1, numRuns: 6 },
    );
  });
}

Deno.test("two hundred translucent triangles that cross are painted in the right order", async () => {
  const triangles = Array.from(
    { length: 200 },
    (_, i) => Array.from({ length: 9 }, (_, k) => Math.sin((9 * i + k) ** 2)),
  );
  const warnings = [], onWarning = (warning) => warnings.push(warning);
  const options = { ...FLAT, shading: "constant", onWarning },
    soup = await soupOf(triangles, () => 0.5);
  const fills = fillsOf(marksOf(soup, { ...options, transparent: true })),
    { data } = render(soup, { ...options, samples: 1 });
  for (let k = 10; k < 30; k++) {
    const color = colorOf(fills, k + 0.5, k + 0.5);
    ok(
      [0, 1, 2].every((c) => Math.abs(channelOf(color, c) - data[3 * (SIDE + 1) * k + c]) <= 4),
      `${k}`,
    );
  }
  deepEqual(warnings, []);
});

Deno.test("four slats that overlap in a cycle each lose just the square under the next", async () => {
  // Each rises along its length.
  const slat = (turns) =>
    [[-0.9, -0.7, -0.1], [0.9, -0.7, 0.1], [0.9, -0.5, 0.1], [-0.9, -0.5, -0.1]]
      .map(([x, y, z]) => [...[[x, y], [-y, x], [-x, -y], [y, -x]][turns], z, turns / 4, 0, 0, 1]);
  const geom = await read(`CQUAD ${[0, 1, 2, 3].map(slat).flat(2).join(" ")}`);
  const areas = Map.groupBy(
    fillsOf(marksOf(geom, { ...FLAT, shading: "constant" })),
    (f) => f.paint,
  );
  equal(areas.size, 4);
  for (const parts of areas.values()) {
    const area = sum(parts.map(({ polygon }) => areaOf(polygon))) / (SIDE / 2) ** 2;
    ok(Math.abs(area - (1.8 * 0.2 - 0.2 * 0.2)) < 1e-6, `${area}`);
  }
});

Deno.test("of two faces in one plane, the later shows", async () => {
  const square = (r, red) =>
    [[-r, -r], [r, -r], [r, r], [-r, r]].map(([x, y]) => `${x} ${y} ${x / 2} ${red} 0 0 1`);
  for (const [first, second, shown] of [[0.8, 0.4, 2], [0.4, 0.8, 1]]) {
    const geom = await read(`CQUAD ${[...square(first, 0), ...square(second, 1)].join(" ")}`);
    const fills = fillsOf(marksOf(geom, { ...FLAT, shading: "constant" }));
    equal(new Set(fills.map(({ paint }) => paint)).size, shown);
  }
});

Deno.test("smooth shading and a field's colours are vectors, within a few levels of the pixels", async () => {
  const ball = await read("SPHERE 0.9 0.013 0.031 0");
  for (const more of [{ shading: "smooth" }, { field: "x", colorBar: false }]) {
    ok(marksOf(ball, { ...FLAT, ...more }).every(({ kind }) => kind === "fills"));
    const share = mismatch(ball, { ...FLAT, ...more }, 12);
    ok(share < 0.01, `${share}`);
  }
});

const CUBE =
  "OFF 8 6 0  -.5 -.5 -.5  .5 -.5 -.5  .5 .5 -.5  -.5 .5 -.5  -.5 -.5 .5  .5 -.5 .5  .5 .5 .5  -.5 .5 .5\n" +
  "4 0 3 2 1\n4 4 5 6 7\n4 0 1 5 4\n4 2 3 7 6\n4 1 2 6 5\n4 0 4 7 3";

Deno.test("along its diagonal a cube has nine edges that show and three that are dashed", async () => {
  const options = { size: [300, 300], direction: [-1, -1, -1], projection: "orthographic" };
  const cube = await read(CUBE), removed = marksOf(cube, { ...options, lineDrawing: true });
  const dashed = marksOf(cube, { ...options, lineDrawing: true, hiddenLines: "dashed" });
  equal(lengthOf(removed, true), 0);
  deepEqual(fillsOf(removed), []);
  const ratio = lengthOf(dashed, false) / lengthOf(dashed, true);
  ok(Math.abs(ratio - 3) < 0.06, `${ratio}`);
});

Deno.test("hidden lines that coincide are dashed once, and not under one that shows", async () => {
  const lines =
    "{ VECT 3 6 0  2 2 2  0 0 0  -.4 0 -1  .2 0 -1  -.1 0 -2  .4 0 -2  -.3 .5 -1  .3 .5 -1 }";
  const options = { ...FLAT, size: [400, 400], lineDrawing: true, hiddenLines: "dashed" };
  const length = lengthOf(marksOf(await read(`LIST { ${CUBE} } ${lines}`), options), true);
  ok(Math.abs(length - 160) < 2, `${length}`);
});

Deno.test("a hidden line that doubles back on itself is one path, as long as it looks", async () => {
  const xs = Array.from({ length: 40 }, (_, i) => -0.4 + 0.02 * i + i % 2 * 0.04);
  const zigzag = `VECT 1 40 0  40 0  ${xs.map((x, i) => `${x} ${i % 3 / 2000} -1`).join(" ")}`;
  const options = { ...FLAT, size: [400, 400], lineDrawing: true, hiddenLines: "dashed" };
  const marks = marksOf(await read(`LIST { ${CUBE} } { ${zigzag} }`), options);
  equal(marks.find(({ dashes }) => dashes).paths.length, 1);
  ok(Math.abs(lengthOf(marks, true) - 200 * (xs[39] - xs[0])) < 2, `${lengthOf(marks, true)}`);
});

Deno.test("a line drawing has the circle in which a plane cuts a ball, seen or hidden", async () => {
  const options = { ...FLAT, size: [400, 400], dice: 50, lineDrawing: true };
  for (const z of [0.3, -0.3]) {
    const geom = await read(
      `LIST { SPHERE 0.5 0 0 0 } { QUAD -3 -3 ${z}  3 -3 ${z}  3 3 ${z}  -3 3 ${z} }`,
    );
    const marks = marksOf(geom, { ...options, hiddenLines: "dashed" });
    const radius = 200 * Math.sqrt(0.25 - z * z), arcs = new Set();
    for (const { paths = [], dashes } of marks) {
      for (const [x, y] of !!dashes === z < 0 ? paths.flatMap(sidesOf) : []) {
        const isOn = Math.abs(Math.hypot(x - 200, y - 200) - radius) < 0.5;
        if (isOn) arcs.add(Math.floor(Math.atan2(y - 200, x - 200) / Math.PI * 10 + 20) % 20);
      }
    }
    equal(arcs.size, 20);
  }
});

Deno.test("the line drawing of a ball is its circle", async () => {
  const options = { ...FLAT, size: [400, 400], dice: 50, lineDrawing: true };
  const marks = marksOf(
    await read("INST transform { .8 .6 0 0  0 0 1 0  .6 -.8 0 0  0 0 0 1 } geom SPHERE 0.5 0 0 0"),
    options,
  );
  ok(
    Math.abs(lengthOf(marks, false) / (2 * Math.PI * 100) - 1) < 0.02,
    `${lengthOf(marks, false)}`,
  );
  for (const [x, y] of marks.flatMap(({ paths = [] }) => paths.flatMap(sidesOf))) {
    ok(Math.abs(Math.hypot(x - 200, y - 200) - 100) < 0.5);
  }
});

Deno.test("a line is hidden by an opaque face, and tinted by a translucent one", async () => {
  const line = "{ VECT 1 2 1  2 1  -.9 0 -1  .9 0 -1  0 0 0 1 }";
  const geom = await read(`LIST { QUAD -.5 -.5 0  .5 -.5 0  .5 .5 0  -.5 .5 0 } ${line}`);
  const options = { ...FLAT, size: [400, 400], shading: "constant" };
  ok(Math.abs(lengthOf(marksOf(geom, options), false) - 0.8 * 200) < 1);
  const tinted = marksOf(geom, { ...options, opacity: 0.5 }).filter(({ color }) =>
    channelOf(color, 0) === 128
  );
  ok(Math.abs(lengthOf(tinted, false) - 200) < 0.01);
});

Deno.test("a conformal geodesic keeps within a twentieth of a pixel of its circle", async () => {
  // The chord y = 1/2 of Klein's disc is the circle about (0, 2) of radius √3 in Poincaré's.
  const chord = await read("VECT 1 2 0  2 0  -.85 .5 0  .85 .5 0");
  const options = {
    ...FLAT,
    size: [400, 400],
    space: "hyperbolic",
    model: "conformal",
    sphere: false,
  };
  const [path] = marksOf(chord, options).flatMap(({ paths = [] }) => paths);
  for (const [x, y, u, v] of sidesOf(path).slice(1)) {
    const radius = Math.hypot((x + u) / 2 - 200, (y + v) / 2 - 600);
    ok(Math.abs(radius - 200 * Math.sqrt(3)) < 0.05, `${radius}`);
  }
});

Deno.test("faces that are piled too deep or too close are refused, with the limit", async () => {
  const pile = (count, r) =>
    read(`OFF 3 ${count} 0  ${-r} ${-r} 0  ${r} ${-r} 0  0 ${r} 0\n${"3 0 1 2\n".repeat(count)}`);
  const large = await pile(2001, 9), small = await pile(30_000, 0.002);
  throws(() => marksOf(large, FLAT), /cover the picture more than 2000 times/);
  throws(() => marksOf(small, FLAT), /too crowded for a vector figure/);
});

Deno.test("a label behind the model is left out", async () => {
  const labels = [{ at: [0, 0, 0.5], text: "front" }, { at: [0, 0, -0.5], text: "back" }];
  const marks = marksOf(await read(CUBE), { ...FLAT, labels });
  deepEqual(marks.flatMap(({ text }) => text ?? []), ["front"]);
});
