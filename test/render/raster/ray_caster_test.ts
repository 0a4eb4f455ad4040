import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { compose, rotation, translation } from "../../../geometry/transform/motions.ts";
import { moveVolume } from "../../../geometry/transform/move_volume.ts";
import { positionsOf, unstructured } from "../../../geometry/volume/layout_parts.ts";
import { Compositor } from "../../../render/post/compositor.ts";
import { render } from "../../../render/render.ts";
import { checkOptions } from "../../../render/setup/options.ts";
import { planPicture } from "../../../render/setup/plan.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

/** The cube from -0.5 to 0.5. */
const GRID = {
  type: "uniform",
  size: [5, 5, 5],
  origin: [-.5, -.5, -.5],
  spacing: [.25, .25, .25],
};
/** Seen along -z, red at 0 and blue at 1, on black. A tenth of the cube hides a tenth. */
const VIEW = {
  camera: { perspective: false, fov: 2 },
  size: [21, 21],
  background: "black",
  colormap: "0,red,1,blue",
  range: [0, 1],
  volume: true,
  volumeOpacity: [0.1],
  colorBar: false,
};

function volumeOf(valueAt, layout = GRID, ...more) {
  const p = positionsOf(layout);
  const values = Float64Array.from(
    { length: p.length / 3 },
    (_, i) => valueAt(...p.subarray(3 * i, 3 * i + 3)),
  );
  return {
    kind: "volume",
    layout,
    fields: [{ name: "f", on: "points", components: 1, values }, ...more],
  };
}

const RED = volumeOf(() => 0), BLUE = volumeOf(() => 1);
const listOf = (...items) => ({ kind: "list", items });
const moved = (geom, matrix) => ({ kind: "instance", geom, transform: { matrix } });
/** What so much of the cube's depth hides. */
const hiddenBy = (depth) => 1 - 0.9 ** (10 * depth);

function expectMiddle(geom, expected, options = {}, tolerance = 2) {
  const { data, channels } = render(geom, { ...VIEW, ...options });
  const found = data.subarray(220 * channels, 221 * channels);
  const isNear = expected.every((part, k) => Math.abs(255 * part - found[k]) <= tolerance);
  ok(isNear, `${found} is not ${expected.map((part) => 255 * part)}`);
}

function expectAlike(a, b, tolerance) {
  ok(a.data.some((byte) => byte > 50));
  const worst = Math.max(...a.data.map((byte, i) => Math.abs(byte - b.data[i])));
  ok(worst <= tolerance, `they differ by ${worst}`);
}

Deno.test("an even cloud absorbs by the law of Beer and Lambert, in either projection", async () => {
  await fc.assert(
    fc.property(
      fc.double({ min: 0, max: 1, noNaN: true }),
      fc.boolean(),
      (opacity, perspective) => {
        const options = {
          volumeOpacity: [opacity],
          camera: { perspective },
          background: "#00ff00",
        };
        expectMiddle(RED, [1 - (1 - opacity) ** 10, (1 - opacity) ** 10, 0], options);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
  expectMiddle(RED, [1, 0, 0, hiddenBy(1)], { transparent: true });
});

Deno.test("a colour that changes along the ray is integrated from the front", () => {
  // The integral of t k exp(-k t) from 0 to 1.
  const k = -10 * Math.log(0.9), blue = (1 - (1 + k) * Math.exp(-k)) / k;
  expectMiddle(volumeOf((_x, _y, z) => 0.5 - z), [hiddenBy(1) - blue, 0, blue]);
});

Deno.test("a ray starts at the near plane, and stops at an opaque face", async () => {
  expectMiddle(RED, [hiddenBy(0.5), 0, 0], { near: 3 });
  const values = Float64Array.of(1, 1, 1, 1),
    fields = [{ name: "f", on: "points", components: 1, values }];
  for (const [z, depth] of [[0.7, 0], [0.2, 0.3], [-0.3, 0.8], [-1, 1]]) {
    const plate = {
      ...await read(`OFF 4 1 0  -1 -1 ${z}  1 -1 ${z}  1 1 ${z}  -1 1 ${z}  4 0 1 2 3`),
      fields,
    };
    for (const perspective of [false, true]) {
      const options = { shading: "constant", camera: { perspective } };
      expectMiddle(listOf(RED, plate), [hiddenBy(depth), 0, 1 - hiddenBy(depth)], options);
    }
  }
});

Deno.test("a surface without the field keeps its own colour", async () => {
  const plate = await read("OFF 4 1 0  -1 -1 0  1 -1 0  1 1 0  -1 1 0  4 0 1 2 3  0. 1. 0.");
  expectMiddle(listOf(RED, plate), [hiddenBy(0.5), 1 - hiddenBy(0.5), 0], { shading: "constant" });
});

Deno.test("a translucent face is blended at its own depth within the cloud", async () => {
  const plate = {
    ...await read("OFF 4 1 0  -1 -1 .2  1 -1 .2  1 1 .2  -1 1 .2  4 0 1 2 3"),
    fields: [{ name: "f", on: "cells", components: 1, values: Float64Array.of(1) }],
    appearance: { transparent: true, material: { alpha: 0.5, overrides: ["alpha"] } },
  };
  const half = (1 - hiddenBy(0.3)) / 2;
  expectMiddle(listOf(RED, plate), [hiddenBy(0.3) + half * hiddenBy(0.7), 0, half], {
    shading: "constant",
  });
});

Deno.test("copies are drawn in order of depth, and mix where they overlap", () => {
  const behind = moved(BLUE, translation([0, 0, -1.5]));
  // Two grids count as one cube of twice the volume.
  const one = hiddenBy(Math.cbrt(0.5)), both = hiddenBy(2 * Math.cbrt(0.5));
  expectMiddle(listOf(behind, RED), [one, 0, both - one]);
  expectMiddle(listOf(RED, BLUE), [both / 2, 0, both / 2], {}, 3);
});

Deno.test("an instance of a grid looks like the moved grid", () => {
  const volume = volumeOf((x, y, z) => 0.5 + x * y + z / 2);
  const matrix = compose(rotation([1, 2, 3], 50), translation([0.1, 0, 0.3]));
  expectAlike(render(moved(volume, matrix), VIEW), render(moveVolume(volume, matrix), VIEW), 1);
});

Deno.test("a linear field looks the same on every kind of grid", () => {
  const linear = (x, y, z) => 0.5 + (x - y + z) / 3,
    uneven = Float64Array.of(-.5, -.49, -.1, .4, .5);
  const rectilinear = {
    type: "rectilinear",
    size: GRID.size,
    axes: [uneven, uneven.toReversed(), uneven],
  };
  const options = { ...VIEW, lineWidth: 0, turn: 30 }, expected = render(volumeOf(linear), options);
  expectAlike(render(volumeOf(linear, rectilinear), options), expected, 2);
  const { data } = render(volumeOf(linear), VIEW), middle = [...data.subarray(660, 663)];
  const skinless = { face: false, overrides: ["face"] };
  const cells = { ...volumeOf(linear, unstructured(rectilinear)), appearance: skinless };
  expectMiddle(cells, middle.map((byte) => byte / 255));
});

Deno.test("hidden cells and missing values absorb nothing, and are outside the range", () => {
  const values = Uint8Array.from({ length: 64 }, (_, cell) => cell < 32 ? 32 : 0);
  const marks = { name: "vtkGhostType", on: "cells", components: 1, values };
  const volume = volumeOf((_x, _y, z) => z < 0 ? 99 : 0, GRID, marks);
  expectMiddle(volume, [hiddenBy(0.5), 0, 0], {}, 4);
  expectMiddle(volumeOf((_x, _y, z) => z < 0 ? NaN : 0), [hiddenBy(0.5), 0, 0], {}, 4);
  for (const isCloud of [true, false]) {
    const { colorBar } = planPicture(volume, {
      ...checkOptions({ volume: isCloud }),
      cache: new WeakMap(),
    });
    deepEqual(colorBar.range, [0, 0]);
  }
});

Deno.test("values on cells fill them evenly", () => {
  const values = Float32Array.from({ length: 64 }, (_, cell) => +(cell < 16));
  const volume = { ...RED, fields: [{ name: "f", on: "cells", components: 1, values }] };
  expectMiddle(volume, [hiddenBy(0.75), 0, hiddenBy(1) - hiddenBy(0.75)]);
});

Deno.test("by default the usual value is clear, and a constant field still shows", () => {
  const options = { volumeOpacity: undefined };
  expectMiddle(volumeOf((x) => +(x > 0.4)), [0, 0, 0], options);
  expectMiddle(RED, [1 - Math.exp(-1.3), 0, 0], options);
});

Deno.test("the plan of a cloud is plain data", () => {
  const options = checkOptions(VIEW), plan = planPicture(RED, { ...options, cache: new WeakMap() });
  deepEqual(
    new Compositor().draw(structuredClone(plan), options).image.data,
    render(RED, VIEW).data,
  );
});

Deno.test("what has no inside, or no field, is said to have none", async () => {
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  render(await read("QUAD 0 0 0  1 0 0  1 1 0  0 1 0"), { volume: true, size: 20, onWarning });
  equal(kinds.join(), "unused-volume");
  throws(() => render({ kind: "volume", layout: GRID }, VIEW), /needs a field/);
  throws(() => render(RED, { ...VIEW, field: "z" }), /not by the coordinate z/);
});
