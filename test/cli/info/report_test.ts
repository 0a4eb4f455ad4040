import { doesNotMatch, equal, match } from "../../assert.ts";
import { report } from "../../../cli/info/report.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { meshOf, prism, SQUARE } from "../../geometry/solids.ts";

const [corners, box] = prism(SQUARE, 3);
const reportOn = (...parts) => report({ format: "off", ...describe(meshOf(...parts)) });

Deno.test("the report on a solid gives its counts and measures", () => {
  const text = reportOn(corners, box);
  match(text, /^faces +6 \(12 triangles\)$/m);
  match(text, /^size +1 x 1 x 3\narea +14\nvolume +3\ncentroid +0.5 0.5 1.5$/m);
  match(text, /^surface +closed, oriented$/m);
});

Deno.test("the report says why a surface is no solid", () => {
  match(reportOn(corners, box.slice(1)), /open \(4 boundary edges in 1 loop\)/);
  doesNotMatch(reportOn(corners, box.slice(1)), /volume/);
  match(reportOn(corners, box.with(0, box[0].toReversed())), /not consistently oriented/);
  match(reportOn(corners, box.map((face) => face.toReversed())), /-3 \(the faces point inward\)/);
});

Deno.test("the report on nothing is two lines", () => {
  equal(reportOn([], []), "format     off\nvertices   0\n");
});

Deno.test("survey coordinates keep the digits that tell them apart", () => {
  const text = reportOn([[4500000.125, 0, 0], [4500000.375, 0.1 + 0.2, 0]], []);
  match(text, /4500000.125 0 0 to 4500000.375 0.3 0$/m);
});

Deno.test("a field's name cannot command the terminal", () => {
  const fields = [{ name: "a\x1b[2J\nb", on: "points", components: 1, values: Uint8Array.of(4) }];
  match(reportOn([[0, 0, 0]], [], { fields }), /a\\x1b\[2J\\x0ab on points: 4 to 4$/m);
});

Deno.test("the report says where a surface leaks, and what shows or mends it", () => {
  match(reportOn(corners, box), /^watertight yes$/m);
  const fin = reportOn([...corners, [-1, 0, 0]], [...box, [0, 4, 8]]);
  match(fin, /^watertight no\n +2 edges with a face on one side only/m);
  match(fin, /1 edge where three.*\n +at \(0, 0, 1.5\)\n.*bdy --edges non-manifold/);
  match(
    reportOn(corners, box.with(0, box[0].toReversed())),
    /4 edges between.*\n.*\n.*oogl orient/,
  );
});
