import { csvPrinter, jsonPrinter } from "../../../cli/probe/output.ts";
import { alongLine, inFile } from "../../../cli/probe/positions.ts";
import { concatenate } from "../../../core/lists.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { Prober } from "../../../geometry/probe/probe.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";

const ROD = {
  kind: "volume",
  layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
  fields: [
    { name: "=A1", on: "points", components: 1, values: Float64Array.of(10, 30) },
    { name: "v", on: "points", components: 2, values: Float64Array.of(0, 0, 4, NaN) },
  ],
};

function printed(printer, prober, positions) {
  const rows = concatenate(printer.batch(positions, prober.probe(positions)));
  return new TextDecoder().decode(concatenate([rows, toBytes(printer.end())]));
}

Deno.test("CSV has a column for each component, empty outside, and names that stay text", () => {
  const prober = new Prober(ROD), positions = Float64Array.of(1, 0, 0, 9, 0, 0);
  const expected = "x,y,z,'=A1,v_0,v_1\n1,0,0,15,1,nan\n9,0,0,,,\n";
  equal(printed(csvPrinter(prober, ",", false), prober, positions), expected);
  equal(
    printed(csvPrinter(prober, "\t", false), prober, positions),
    expected.replaceAll(",", "\t"),
  );
});

Deno.test("JSON is valid with NaN, and with no positions", () => {
  const prober = new Prober(ROD);
  const json = (...at) =>
    JSON.parse(printed(jsonPrinter(prober.fields), prober, new Float64Array(at)));
  deepEqual(json(1, 0, 0, 9, 0, 0), [
    { at: [1, 0, 0], found: true, values: { "=A1": 15, v: [1, null] } },
    { at: [9, 0, 0], found: false, values: null },
  ]);
  deepEqual(json(), []);
});

Deno.test("a line has its ends exactly, and short decimals between them", () => {
  const [batch] = alongLine([[0, 0.1, 0.7], [1, 0.1, 0.3]], 11);
  deepEqual([...batch.subarray(9, 11)], [0.3, 0.1]);
  deepEqual([batch[2], batch[32]], [0.7, 0.3]);
});

Deno.test("rows from a pipe are handed on before more are asked for", async () => {
  const events = [];
  function* typed() {
    for (const text of ["x,y,z\n1,2,3\n", "4,5,6\n7,8", ",9"]) events.push("read"), yield text;
  }
  for await (const batch of inFile({ data: typed(), options: {} })) events.push(batch.join());
  deepEqual(events, ["read", "1,2,3", "read", "4,5,6", "read", "7,8,9"]);
});

Deno.test("probe answers --at, --line and --points in turn, and needs one of them", async () => {
  await inTempDir(async (folder) => {
    const file = `${folder}/rod.csv`;
    Deno.writeTextFileSync(file, "x,y,z,t\n0,0,0,10\n4,0,0,30\n");
    const where = ["--points", "-", "--line", "0,0,0:4,0,0", "-n", "3", "--at", "-1,0,0"];
    const [good, bad] = await Promise.all([
      oogl(["probe", file, ...where], { stdin: "1 0 0\n" }),
      oogl(["probe", file]),
    ]);
    equal(good.stdout, "x,y,z,t\n-1,0,0,\n0,0,0,10\n2,0,0,20\n4,0,0,30\n1,0,0,15\n");
    equal(bad.code, 2);
    match(bad.stderr, /--at/);
  });
});

Deno.test("the positions may be the vertices of any geometry, named or piped", async () => {
  const inputs = {
    "a.off": "OFF\n2 0 0\n1 2 3\n4 5 6\n",
    "a.pcd": "VERSION 0.7\nFIELDS z x y\nSIZE 4 4 4\nTYPE F F F\nWIDTH 2\nHEIGHT 1\nPOINTS 2\n" +
      "DATA ascii\n3 1 2\n6 4 5\n",
    "a.csv": "x,y,z\n1,2,3\n4,5,6\n",
  };
  for (const [name, data] of Object.entries(inputs)) {
    for (const source of [name, "<stdin>"]) {
      const batches = [];
      for await (const batch of inFile({ data, options: { source } })) batches.push(...batch);
      deepEqual(batches, [1, 2, 3, 4, 5, 6], name);
    }
  }
});

Deno.test("probe refuses to put its table in a file that is named as geometry or a document", async () => {
  for (const suffix of ["vtu", "pdf"]) {
    const { code, stderr } = await oogl(["probe", "--at", "0,0", "-o", `a.${suffix}`], {
      stdin: "",
    });
    equal(code, 2);
    match(stderr, new RegExp(`probe writes CSV.*, not .*${suffix}`));
  }
});

Deno.test("a field that another of its name hides is warned of", () => {
  const warnings = [], fields = [...ROD.fields, ROD.fields[1]];
  new Prober({ ...ROD, fields }, { onWarning: ({ message }) => warnings.push(message) });
  deepEqual(warnings, ['several fields are named "v": only the first is probed']);
});
