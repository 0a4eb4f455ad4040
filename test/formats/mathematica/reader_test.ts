import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { readMathematica } from "../../../formats/mathematica/reader.ts";
import { parseWith } from "../../../formats/stream/parse.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";

function parse(text, warnings = []) {
  const onWarning = ({ message }) => warnings.push(message);
  return parseWith(readMathematica, text, { onWarning }).items;
}

const PLOT = `(* A (* nested *) comment *)
Graphics3D[{GraphicsComplex[{{0, 0, 0}, {1., 0, 0}, {1, 1, 0}, {0, 1, 0}},
 {{EdgeForm[], Annotation[GraphicsGroup[{Polygon[{{1, 2, 3}, {1, 3, 4}}]}],
   "Charting\`Private\`Tag$1#1 ]\\""]}, Line[{1, 3}]},
 VertexColors -> {Red, Hue[1/3], {0, 0, 1}, GrayLevel[0.5]},
 VertexNormals -> {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}}]},
 {Axes -> True, Method -> {"a" :> ({(Identity[#1] & )[#1[[1]]]} & ), "b" -> <|"c" -> 1, "d" -> 2|>}}]`;

Deno.test("a GraphicsComplex shares its vertices, colours and normals", () => {
  const warnings = [], [mesh, lines] = parse(PLOT, warnings);
  deepEqual(warnings, []);
  equal(mesh.faces.indices.join(""), "012023");
  equal(mesh.colors.join(""), "1001" + "0101" + "0011" + "0.50.50.51");
  equal(mesh.normals.join(""), "001".repeat(4));
  equal(lines.palette.join(""), "10010011");
});

Deno.test("numbers are read in every spelling", () => {
  const text = "Graphics3D[Point[{{1.5*^-3, 1.`20, 1/3}, {Sqrt[2]/2, -2^2, 0.1\\\n25`*^1}}]]";
  deepEqual([...parse(text)[0].positions], [0.0015, 1, 1 / 3, Math.SQRT2 / 2, -4, 1.25]);
});

Deno.test("a directive ends with its list, and FaceForm is for faces only", () => {
  const face = "Triangle[{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}]";
  const [mesh, lines, ball] = parse(`Graphics3D[{Red, {Directive[Blue, Opacity[0.5]], ${face}},
    ${face}, FaceForm[Green], ${face}, Point[{0, 0, 0}], Sphere[{1, 2, 3}, 4]}]`);
  equal(mesh.faceColors.join(""), "0010.5" + "1001" + "0101");
  equal(lines.palette.join(""), "1001");
  deepEqual([ball.center, ball.radius, ball.appearance.material.diffuse], [[1, 2, 3], 4, [
    0,
    1,
    0,
  ]]);
});

Deno.test("a cuboid lies between its corners", () => {
  const [{ positions, faces }] = parse("Graphics3D[Cuboid[{2, 3, 4}, {0, 0, 0}]]");
  equal(faces.offsets.length, 7);
  equal(positions.reduce((a, b) => a + b), 4 * (2 + 3 + 4));
});

Deno.test("what is not understood is one warning that names it", () => {
  const warnings = [];
  parse('Graphics3D[{\nCone[], Text["a", {0, 0, 0}], Point[{x, 0, 0}]}]', warnings);
  equal(warnings.length, 1);
  match(warnings[0], /^2:1:.*"Cone", "Text", "Point with x"/);
});

Deno.test("a grid of 2 rows and 3 columns has x running over the columns", () => {
  const [grid] = parse("SurfaceGraphics Dimensions {2, 3} MeshRange 0 4 0 1 List(1,2,3,4,5,6)");
  deepEqual([grid.nu, grid.nv], [3, 2]);
  equal(grid.positions.join(""), "001202403014215416");
  const [{ patches }] = parse(`BezierPatch Dimensions 2 3 ${"0 ".repeat(18)}`);
  deepEqual([patches[0].degreeU, patches[0].degreeV], [2, 1]);
});

Deno.test("bad input is refused with its place", () => {
  for (
    const [text, message] of [
      ["Graphics3D[\\\nPoint[{1, 2}]]", /^2:7:.*3 coordinates/],
      ["Graphics3D[Point[{1 2 3}]]", /^1:21:.*comma/],
      ["Graphics3D[GraphicsComplex[{{0, 0, 0}}, Point[2]]]", /from 1 to 1/],
      ["Graphics3D[" + "{".repeat(1e5), /limit of 512/],
      ["Graphics3D[" + "2^".repeat(1e5), /limit of 512/],
      ["Graphics3D Polygon 0 0", /^1:12:/],
      ["MeshGraphics Dimensions 99999 99999 0", /end of the file/],
      ["x = 1;", /expected Graphics3D/],
    ]
  ) throws(() => parse(text), { message });
});

Deno.test("damaged input gives only our error", async () => {
  const text = fc.stringMatching(/^[-\d ,[\]{}()*"\\>]{0,3}$/);
  await fc.assert(
    fc.property(fc.nat(PLOT.length), fc.nat(9), text, (at, cut, added) => {
      try {
        parse(PLOT.slice(0, at) + added + PLOT.slice(at + cut));
      } catch (error) {
        ok(error instanceof OoglError, error);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("BoxRatios, which would stretch the model, is left out with a warning", () => {
  for (
    const [option, count] of [["BoxRatios -> {1, 1, 0.4}", 1], ["{BoxRatios -> {1, 1, 1}}", 1], [
      "BoxRatios -> Automatic",
      0,
    ]]
  ) {
    const warnings = [];
    parse(`Graphics3D[Point[{1, 2, 3}], ${option}]`, warnings);
    equal(warnings.filter((text) => text.includes("BoxRatios")).length, count);
  }
});
