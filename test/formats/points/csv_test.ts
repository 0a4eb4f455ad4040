import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { concatenate } from "../../../core/lists.ts";
import { read as readAny } from "../../../formats/read.ts";
import { parseWith } from "../../../formats/stream/parse.ts";
import { readCsv } from "../../../formats/points/csv_reader.ts";
import { writeCsv, writeXyz } from "../../../formats/points/csv_writer.ts";
import { write } from "../../../formats/write.ts";
import { noCells } from "../../../geometry/model/cells.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";

function read(text, options = {}) {
  const warnings = [];
  const mesh = parseWith(readCsv, text, { ...options, onWarning: (w) => warnings.push(w.message) });
  const fields = Object.fromEntries(mesh.fields?.map((f) => [f.name, [...f.values]]) ?? []);
  return { mesh, positions: [...mesh.positions], fields, warnings };
}

const SAVED = {
  clean: "x,y,z,t\n1.5,2,-3,10\n4,5.25,6,2e1\n",
  "semicolons and decimal commas": "x;y;z;t\r\n1,5;2;-3;10\r\n4;5,25;6;2,0E+01",
  "tabs and CR": "x\ty\tz\tt\r1,5\t2\t-3\t10\r4\t5,25\t6\t20\r",
  "lined up": "  x    y  z   t\n  1.5  2  -3  10\n\n  4 5.25\t6 +20  \n",
  "BOM and quotes": '\ufeff"t","Z","X","Y"\n"10","\u22123","1.5","2"\n20, 6, 4, 5.25\n',
  "titles and empty rows":
    "Run 7,,,\nx and y in m\n,,,\nX,Y,Z,t,\n1.5,2,-3,10,\n,,,\n4,5.25,6,20,\n",
  "full-width digits": "x,y,z,t\n１．５,２,－３,10\n4,5.25,6,20\n",
  units: "x (m),y [m],z/m,t\n1.5,2,-3,10\n4,5.25,6,20\n",
  comments: '# a 3" pipe\n# x y z t\n1.5,2,-3,10 # first\n# gap\n4,5.25,6,20\n\x1a',
  "other names": "east,north,up,t\n1.5,2,-3,10\n4,5.25,6,20\n",
  ParaView: '"t","Points:0","Points:1","Points:2"\n10,1.5,2,-3\n20,4,5.25,6\n',
  "a repeated header": "x,y,z,t\n1.5,2,-3,10\nx,y,z,t\n4,5.25,6,20\n",
};

Deno.test("a table as people save it reads like a clean one, in chunks of any size", async () => {
  for (const [name, text] of Object.entries(SAVED)) {
    const { mesh, positions, fields, warnings } = read(text);
    deepEqual([positions, fields, warnings], [[1.5, 2, -3, 4, 5.25, 6], { t: [10, 20] }, []], name);
    const bytes = Array.from(new TextEncoder().encode(text), (byte) => Uint8Array.of(byte));
    deepEqual(await readAny(bytes, { format: "csv" }), mesh, name);
  }
});

Deno.test("decimal commas are warned of between spaces, and beside decimal points", () => {
  const spaced = read("x y z\n1,5 2 -3\n4 5,25 6\n");
  deepEqual(spaced.positions, [1.5, 2, -3, 4, 5.25, 6]);
  match(spaced.warnings.join(), /^[^,]*decimal commas$/);
  const mixed = [
    "1.500;0;0\n0,25;0;0\n",
    "0,25;0;0\n1.500;0;0",
    "1.500;1.234.567;0.5",
  ];
  for (const rows of mixed) {
    match(read(rows).warnings.join(), /both decimal points and decimal commas/);
  }
  deepEqual(read("1.234,5;1.234.567;0,5\n").warnings, []);
});

Deno.test("text columns are dropped with a warning, and gaps in numeric ones are NaN", () => {
  const { fields, warnings } = read(
    'id,x,y,z,t\n"a,\nb",0,0,0,\nc,1,1,1,2\n7,1,1,2,3\nd,1,2,2,hot\n',
  );
  deepEqual(fields, { t: [NaN, 2, 3, NaN] });
  match(warnings[0], /^6:9: "hot" is not a number/);
  match(warnings[1], /columns of text: "id"/);
});

Deno.test("a label such as #1 is no comment, and a row that ends early is warned of", () => {
  const { positions, warnings } = read("id,x,y,z,t\n#1,1,2,3,\n#2,4,5,6\n");
  deepEqual(positions, [1, 2, 3, 4, 5, 6]);
  match(warnings[0], /^3:1: this row ends early/);
});

Deno.test("a bad coordinate or a row that is too long is an error with its place", () => {
  throws(() => read("x,y,z\n0,1,1\n0.5,one,1\n"), /3:5: expected a y coordinate, found "one"/);
  throws(() => read("0.5,one,1\n0,1,1\n"), /1:5: expected a y/);
  throws(() => read("1 2 3\n1 2"), /2:4: expected a z coordinate, found the end/);
  throws(() => read("1 2 3\nnan 2 3\n"), /2:1: expected an x/);
  throws(() => read("x,y,z\n0,5,1,5,2,5\n"), /2:7: expected the end of the line/);
  throws(() => read("no numbers\nhere\n"), /1:1: expected rows/);
  throws(() => read("1 2 3\n".repeat(9), { limits: { elements: 5 } }), /limit of 5/);
});

Deno.test("columns named as colours and normals become them", () => {
  const { mesh } = read("x y z R G B nx ny nz\n0 0 0 255 0 51 0 0 1\n");
  deepEqual([[...mesh.colors], [...mesh.normals], mesh.fields], [
    [1, 0, 0.2, 1],
    [0, 0, 1],
    undefined,
  ]);
});

Deno.test("every double and awkward name survives writing, and no name is a formula", async () => {
  const names = ["=SUM(A1)", 'a<b "c"', "-1", "'@a", "a,b;c", "x", "température", "(a)"];
  const doubles = fc.float64Array({
    minLength: 6,
    maxLength: 6,
    noNaN: true,
    noDefaultInfinity: true,
  });
  const trip = (positions, values, name, components, write) => {
    const field = { name, on: "points", components, values: values.slice(0, 2 * components) };
    const mesh = { kind: "mesh", positions, faces: noCells(), fields: [field] };
    const text = new TextDecoder().decode(concatenate(write(mesh, {})));
    ok(!/[, ]"?[-=@]/.test(text.split("\n")[0]));
    deepEqual(read(text).mesh, mesh);
  };
  const choices = [fc.constantFrom(...names), fc.integer({ min: 1, max: 3 })];
  const writers = fc.constantFrom(writeCsv, writeXyz);
  await fc.assert(fc.property(doubles, doubles, ...choices, writers, trip), { seed: 1 });
});

Deno.test("a grid is written with its inner points", () => {
  const layout = { type: "uniform", size: [3, 3, 3], origin: [0, 0, 0], spacing: [1, 1, 1] };
  const { positions } = read(concatenate(writeXyz({ kind: "volume", layout }, {})));
  equal(positions.length, 81);
  deepEqual(positions.slice(39, 42), [1, 1, 1]);
});

Deno.test("a damaged table gives finite points or an OoglError", async () => {
  const damage = (text, at, piece) => {
    try {
      ok(read(text.slice(0, at) + piece + text.slice(at + 1)).positions.every(Number.isFinite));
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
    }
  };
  const pieces = fc.constantFrom(...'",; \t\n#ex-\0', "", "e999");
  const tables = fc.constantFrom(...Object.values(SAVED));
  await fc.assert(fc.property(tables, fc.nat(60), pieces, damage), { seed: 1, numRuns: 600 });
});

Deno.test("1.500 is in thousands where other cells, before or after, set them apart so", () => {
  const tables = [
    "1.500;-2.000;7\n1.234,5;0,25;1\n",
    "1,500\t-2,000\t7\n1,234.5\t0.25\t1",
    '"1,500","-2,000",7\n"1,234.5",0.25,1\n',
  ];
  for (const rows of tables) {
    const { positions, warnings } = read(rows);
    deepEqual(positions, [1500, -2000, 7, 1234.5, 0.25, 1]);
    match(warnings.join("\n"), /^[^\n]*as 1500, and others like it[^\n]*$/);
  }
  deepEqual(read("1.234.567;1,500;1.500\n").positions, [1234567, 1.5, 1500]);
  deepEqual(read("1.500;2.250;3\n").positions, [1.5, 2.25, 3]);
  match(read(`${"1.500;0;0\n".repeat(7000)}1.234,5;0;0\n`).warnings.join(), /both decimal/);
});

Deno.test("a row of totals or averages is no point, but a point may be called Max", () => {
  const points = [1, 2, 3, 3, 4, 5], named = "id,x,y,z\nA,1,2,3\nB,3,4,5\n";
  const tables = [
    `${named}Total,4,6,8\nAverage,2,3,4\n`,
    `${named}\nGrand Total:,,,8\nMax,,,5`,
    "id;x;y;z\n1;1;2;3\nSumme;1;2;3\n2;3;4;5\nMAX;3;4;5\n",
    "x,y,z,note\n1,2,3,\n3,4,5,\n4,6,8,TOTAL\n",
    "1 2 3\n3 4 5\nTotal 4 6 8\n",
  ];
  for (const table of tables) {
    const { positions, warnings } = read(table);
    deepEqual(positions, points, table);
    match(warnings[0], /it is no point/);
  }
  deepEqual(
    read("id,x,y,z,grade\nTotal station,1,2,3,good\nMax,3,4,5,average\n").positions,
    points,
  );
});

Deno.test("points with only x and y lie at z = 0, and only a height stands in for z", () => {
  for (const table of ["x,y\n1,2\n3,4\n", "1 2\n3 4", "1;2\n3;4\n", "id,Y,X\n7,2,1\n8,4,3\n"]) {
    const { positions, warnings } = read(table);
    deepEqual(positions, [1, 2, 0, 3, 4, 0], table);
    match(warnings[0], /z = 0/);
  }
  const { positions, fields } = read("x,y,heat\n1,2,9\n");
  deepEqual([positions, fields], [[1, 2, 0], { heat: [9] }]);
  deepEqual(read("x,y,heat,Elevation (m)\n1,2,9,5\n").positions, [1, 2, 5]);
  throws(() => read("1 2\n1 2 3\n"), /2:5: expected the end of the line/);
  throws(() => read("x,y,z\n1,2\n"), /2:4: expected a z/);
});

Deno.test("TSV is written with tabs", async () => {
  const bytes = await write(read("x,y,z,a b\n1,2,3,4\n").mesh, { format: "tsv" });
  equal(new TextDecoder().decode(bytes), "x\ty\tz\ta b\n1\t2\t3\t4\n");
});
