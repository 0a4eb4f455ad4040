import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { planeRotation, transformN } from "../../../geometry/spaces/dimensions.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { projectN } from "../../../geometry/spaces/project_n.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";
import { ROOT } from "../../support.ts";

const tesseract = await read(await Deno.readTextFile(`${ROOT}/examples/tesseract.off`));
const point = (...xs) => read(`nSKEL ${xs.length} 1 1 ${xs.join(" ")}\n1 0\n`);
const near = (a, b, tolerance = 1e-9) => ok(Math.abs(a - b) <= tolerance, `${a} is not ${b}`);

Deno.test("a plane rotation turns its two coordinates and no others", async () => {
  const start = [1, 2, 3, 4, 5, 0], geom = await point(1, 2, 3, 4, 5);
  const plane = fc.uniqueArray(fc.nat(5), { minLength: 2, maxLength: 2 });
  await fc.assert(
    fc.property(plane, fc.integer({ min: -720, max: 720 }), ([i, j], degrees) => {
      const { positions, higher } = transformN(geom, planeRotation(i, j, degrees));
      const cos = Math.cos(degrees * Math.PI / 180), sin = Math.sin(degrees * Math.PI / 180);
      const expected = start.with(i, cos * start[i] - sin * start[j])
        .with(j, sin * start[i] + cos * start[j]);
      [...positions, ...higher].forEach((x, k) => near(x, expected[k]));
    }),
    { seed: 1 },
  );
});

Deno.test("chosen axes are shown, and the others become fields", async () => {
  const { positions, fields } = projectN(await point(1, 2, 3, 4, 5), { axes: [4, 0, 2] });
  deepEqual([...positions], [5, 1, 3]);
  deepEqual(fields.map(({ name, values }) => [name, ...values]), [["axis1", 2], ["axis3", 4]]);
});

Deno.test("w divides, unless it is asked for as an axis", async () => {
  const geom = await read("4OFF 1 1 0 2 4 6 2\n1 0\n");
  deepEqual([...projectN(geom).positions], [1, 2, 3]);
  deepEqual([...projectN(geom, { wAsAxis: true, perspective: 4 }).positions], [4, 8, 12]);
});

Deno.test("a tesseract in perspective is two cubes and eight struts, as faces or a box", async () => {
  for (const geom of [tesseract, await read("nBBOX 4 -1 -1 -1 -1 1 1 1 1")]) {
    const { segments, length } = describe(projectN(geom, { perspective: 3, wireframe: true }));
    equal(segments, 32);
    near(length, 12 * 3 + 12 * 1.5 + 8 * 0.75 * Math.sqrt(3));
  }
});

Deno.test("stereographic edges are arcs: the equator stays the unit circle", async () => {
  const square = await read("nSKEL 4 4 1 2 0 0 0 0 2 0 0 -2 0 0 0 0 -2 0 0\n5 0 1 2 3 0\n");
  near(describe(projectN(square, { stereographic: true })).length, 2 * Math.PI, 0.05);
  const { positions } = flatten(projectN(await point(3, 0, 0, 4), { stereographic: true }));
  near(positions[0], 0.6 / (1 - 0.8));
});

Deno.test("what has no image is left out with a warning, and bad options are refused", async () => {
  const cases = [
    [tesseract, { perspective: 1 }, /8 vertices at or behind the eye/],
    [await point(0, 0, 0, 0), { stereographic: true }, /centre/],
    [await point(0, 0, 0, 1), { stereographic: true }, /left out|cut/],
    [await read("4nSKEL 4 1 1 0 1 2 3 4\n1 0\n"), {}, /infinity/],
  ];
  for (const [geom, options, pattern] of cases) {
    const warnings = [], onWarning = ({ message }) => warnings.push(message);
    const image = projectN(geom, { ...options, onWarning });
    ok(flatten(image, { infinite: "keep" }).positions.every(Number.isFinite));
    match(warnings.join(), pattern);
  }
  throws(() => projectN(tesseract, { axes: [0, 1, 1] }), /different/);
  throws(() => projectN(tesseract, { perspective: 0 }), /above 0/);
  throws(() => planeRotation(0, 1e6, 90), /limit/);
});
