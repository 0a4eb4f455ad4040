import { deepStrictEqual, strictEqual } from "../../assert.ts";
import * as packed from "../../../geometry/math/packed.ts";
import { cross, dot, multiplyPoint, subtract, vectorAt } from "../../../geometry/math/vector.ts";

const p = Float64Array.of(1, 1, 1, 3, 1, 1, 1, 4, 1, 1, 1, 6, 3, 4, 1);

Deno.test("the corner of a 2 × 3 × 5 box has the areas and the volume of the box", () => {
  const out = new Float64Array(7);
  packed.triangleNormalInto(out, 1, p, 0, 1, 2);
  packed.polygonNormalInto(out, 4, p, Uint32Array.of(9, 0, 1, 4, 2), 1, 5);
  deepStrictEqual([...out], [0, 0, 0, 6, 0, 0, 12]);
  strictEqual(packed.tripleProduct(p, 0, 1, 2, 3), 30);
  strictEqual(packed.normalizeAt(out, 4), 12);
  strictEqual(packed.normalizeAt(out, 0), 0);
  deepStrictEqual([...out], [0, 0, 0, 6, 0, 0, 1]);
});

Deno.test("packed vectors multiply as small arrays do, in place too", () => {
  const out = new Float64Array(3), edge = subtract(vectorAt(p, 3), vectorAt(p, 4));
  packed.edgeInto(out, 0, p, 4, 3);
  strictEqual(packed.dotAt(out, 0, p, 6), dot(edge, [1, 4, 1]));
  packed.crossInto(out, 0, out, 0, p, 6);
  deepStrictEqual([...out], [-23, 7, -5]);
  deepStrictEqual(cross(edge, [1, 4, 1]), [-23, 7, -5]);
});

Deno.test("a point is a row, which takes its translation from the matrix's last row", () => {
  const m = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 2, 10, 20, 30, 1], out = new Float64Array(3);
  deepStrictEqual(multiplyPoint([1, 2, 3], m), [8, 21, 33, 7]);
  strictEqual(packed.multiplyPointInto(out, 0, 1, 2, 3, 1, m), 7);
  deepStrictEqual([...out], [8, 21, 33]);
});
