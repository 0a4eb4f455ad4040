import { read } from "../../../formats/read.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { deepEqual, equal } from "../../assert.ts";

Deno.test("normals that cannot follow an ntransform are left out with one warning", async () => {
  const shape = await read("nOFF 4\n3 1 0\n0 0 0 0\n1 0 0 0\n0 1 0 1\n3 0 1 2\n");
  const geom = { ...shape, normals: Float64Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1) };
  const values = Array.from({ length: 25 }, (_, i) => i % 6 ? 0 : i ? 2 : 1);
  const copy = { kind: "instance", geom, ntransform: { rows: 5, columns: 5, values } }, kinds = [];
  const onWarning = ({ kind }) => kinds.push(kind);
  equal(flatten({ kind: "list", items: [copy, copy] }, { onWarning }).normals, undefined);
  deepEqual(kinds, ["lost-normals"]);
});
