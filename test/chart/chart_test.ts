import * as fc from "npm:fast-check@^5";
import { layOutChart } from "../../chart/layout.ts";
import { drawChart, serializeChart } from "../../chart/mod.ts";
import { deepEqual, equal, match, ok, throws } from "../assert.ts";
import { inTempDir, oogl } from "../support.ts";

const curveOf = (y, name = "f") => ({ name, x: Float64Array.from(y, (_, i) => i), y });
/** The grid and the frame come before a panel's first curve. */
const strokesOf = (y) => layOutChart([curveOf(y)], {}).lines[2].strokes;
const numberOf = ({ text }) => Number(text.replaceAll("−", "-"));

Deno.test("a curve is where the ticks say, at any magnitude", async () => {
  const digit = fc.integer({ min: -99, max: 99 });
  await fc.assert(
    fc.property(
      fc.array(digit, { minLength: 2, maxLength: 9 }),
      fc.integer({ min: -250, max: 250 }),
      (digits, power) => {
        const y = digits.map((d) => d * 10 ** power),
          { lines, labels, height } = layOutChart([curveOf(y)], {});
        const values = labels.filter(({ anchor }) => anchor === "end").map(numberOf);
        const rows = lines[0].strokes.slice(-values.length).map((line) => line[1]);
        const slope = (rows.at(-1) - rows[0]) / (values.at(-1) - values[0]);
        y.forEach((value, i) => {
          const row = lines[2].strokes[0][2 * i + 1];
          ok(row > 0 && row < height && Math.abs(rows[0] + slope * (value - values[0]) - row) < 3);
        });
      },
    ),
    { seed: 1 },
  );
});

Deno.test("constant values, rounding noise and the largest numbers all give a finite chart", () => {
  for (const y of [[0, 0], [5, 5], [0.3, 0.1 + 0.2], [-1.7e308, 1.7e308], [5e-324, 5e-324], [7]]) {
    const [points] = strokesOf(y);
    ok(points.every((value) => value > 0 && value < 800), `${y}: ${points}`);
  }
  const [[, first, , second]] = strokesOf([0.3, 0.1 + 0.2]);
  ok(Math.abs(first - second) < 1e-6);
});

Deno.test("a value that is not finite leaves a gap, and a curve with none is warned of", () => {
  deepEqual(strokesOf([NaN, 1, 2, NaN, 3, Infinity, 4, 5, 6]).map(({ length }) => length / 2), [
    2,
    1,
    3,
  ]);
  const kinds = [];
  drawChart([curveOf([NaN, NaN])], { onWarning: ({ kind }) => kinds.push(kind) });
  deepEqual(kinds, ["empty-curve"]);
});

Deno.test("a dense curve is thinned, and keeps its spikes", () => {
  const y = new Float64Array(200_000);
  y[12_345] = 1, y[150_001] = -1;
  const [points] = strokesOf(y), rows = new Set(points.filter((_, i) => i % 2));
  ok(points.length < 30_000, `${points.length}`);
  deepEqual(rows, new Set(strokesOf([0, 1, -1])[0].filter((_, i) => i % 2)));
});

Deno.test("the image and the SVG have a curve in one place, and names stay text", () => {
  const curves = [curveOf([2, 2], "<a & b>")], svg = serializeChart(curves);
  const [, y] = /stroke="#0072b2"[^>]* d="M[\d.]+ ([\d.]+)/.exec(svg),
    { data, width, height } = drawChart(curves);
  const at = 3 * (Math.floor(height - y) * width + 300);
  deepEqual([...data.subarray(at, at + 3)], [0, 0x72, 0xb2]);
  match(svg, />&lt;a &amp; b&gt;<\/text>/);
});

Deno.test("no curve, unequal lists and too small a size are refused", () => {
  throws(() => drawChart([]), /at least one curve/);
  throws(() => drawChart([{ name: "f", x: [1], y: [] }]), /1 of x but 0 of y/);
  throws(() => drawChart([curveOf([1, 2])], { size: [40, 30] }), /too few/);
});

Deno.test("probe draws a chart along a line and over time, and says what a chart needs", () =>
  inTempDir(async (cwd) => {
    const rod = (end) => `x,y,z,heat\n0,0,0,0\n4,0,0,${end}\n`;
    const files = [1, 2].map((step) => ({ name: `${step}.csv`, time: 50 * step }));
    for (const { name, time } of files) Deno.writeTextFileSync(`${cwd}/${name}`, rod(time));
    Deno.writeTextFileSync(
      `${cwd}/run.csv.series`,
      JSON.stringify({ "file-series-version": "1.0", files }),
    );
    const textsOf = async (...args) => {
      const { code, stderr } = await oogl(["probe", ...args, "-o", "a.svg"], { cwd });
      equal(code, 0, stderr);
      return [...Deno.readTextFileSync(`${cwd}/a.svg`).matchAll(/>([^<]+)<\/text>/g)].map((
        [, text],
      ) => text).join("|");
    };
    match(
      await textsOf("1.csv", "--line", "0,0:4,0"),
      /\|50\|heat\|.*\|4\.0\|distance from \(0, 0, 0\)/,
    );
    match(
      await textsOf("run.csv.series", "--time", "all", "--at", "2,0"),
      /^25\|.*\|50\|heat, at \(2, 0, 0\)\|heat\|50\|.*\|100\|time$/,
    );
    const { code, stderr } = await oogl(["probe", "1.csv", "--at", "0,0", "-o", "a.png"], { cwd });
    deepEqual([code, /needs either --line/.test(stderr)], [2, true]);
  }));
