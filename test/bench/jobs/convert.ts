/** Converting one file, as a whole process. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { strictEqual } from "../../assert.ts";
import { shellLine } from "../../support.ts";
import { type Command, type Input, type Job, oogl, peer, python } from "../job.ts";
import { knot, meshFile, tetrahedron, type Triangles } from "../meshes.ts";
import { holds, holdsOnceRead } from "../verify.ts";

const million = () => knot(1e6), tenMillion = () => knot(1e7);

const off = meshFile("knot-1m", "off", million);
const binaryOff = meshFile("knot-1m", "binary.off", million);
const variedOff = meshFile("knot-1m", "varied.off", million);
const obj = meshFile("knot-1m", "obj", million);
const variedObj = meshFile("knot-1m", "varied.obj", million);
const largeOff = meshFile("knot-10m", "off", tenMillion);
const tinyOff = meshFile("tetrahedron", "off", tetrahedron);
const emptyScript: Input = { name: "empty.ts", generate: (path) => Deno.writeTextFile(path, "") };

const CLOUD_POINTS = 1e7;
const cloudCoordinates = () => new Float64Array(3 * CLOUD_POINTS).map((_, i) => Math.sin(i));
const cloud: Input = {
  name: "cloud-10m.ply",
  generate(path) {
    const header = ["ply", "format binary_little_endian 1.0", `element vertex ${CLOUD_POINTS}`];
    header.push(...[..."xyz"].map((axis) => `property double ${axis}`), "end_header\n");
    Deno.writeTextFileSync(path, header.join("\n"));
    Deno.writeFileSync(path, new Uint8Array(cloudCoordinates().buffer), { append: true });
  },
};

function cloudToText(flags: string): Command {
  return oogl(`convert ${cloud.name} ${flags} -o out/a.csv`, (folder) => {
    const text = Buffer.from(Deno.readFileSync(join(folder, "out/a.csv")).buffer);
    const xyz = cloudCoordinates();
    let end = text.indexOf(10);
    for (let at = 0; at < xyz.length; at += 3) {
      const row = text.toString("latin1", end + 1, end = text.indexOf(10, end + 1));
      strictEqual(row, `${xyz[at]},${xyz[at + 1]},${xyz[at + 2]}`);
    }
    strictEqual(end + 1, text.length);
  });
}

const cloudText: Input = {
  name: "cloud-10m.xyz",
  generate(path) {
    const xyz = cloudCoordinates(), step = 1e5;
    for (let first = 0; first < CLOUD_POINTS; first += step) {
      const row = (i: number) => `${xyz.subarray(3 * i, 3 * i + 3).join(" ")}\n`;
      const rows = Array.from({ length: step }, (_, i) => row(first + i));
      Deno.writeTextFileSync(path, rows.join(""), { append: first > 0 });
    }
  },
};

function cloudFromText(flags: string): Command {
  return oogl(`convert ${cloudText.name} ${flags} -o out/a.ply`, (folder) => {
    const expected = new Uint8Array(cloudCoordinates().buffer);
    const written = Deno.readFileSync(join(folder, "out/a.ply"));
    strictEqual(Buffer.compare(written.subarray(-expected.length), expected), 0);
  });
}

function convert(input: Input, output: string, mesh: () => Triangles, flags = ""): Command {
  return oogl(`convert ${input.name} ${flags} -o ${output}`, holds(output, mesh));
}

/** VTK from one file to binary PLY. Its STL reader merges equal points as it reads. */
export function vtkToPly(reader: string, { name }: Input): Command {
  const script = `
from vtkmodules.vtkIOGeometry import ${reader}
from vtkmodules.vtkIOPLY import vtkPLYWriter
source, sink = ${reader}(), vtkPLYWriter()
source.SetFileName("${name}")
sink.SetInputConnection(source.GetOutputPort())
sink.SetFileName("out/a.ply")
sink.SetFileTypeToBinary()
sink.Write()`;
  return python("VTK", "vtkmodules.vtkIOPLY", shellLine(["-c", script]));
}

export const jobs: Job[] = [{
  name: "off-stl",
  about: "text OFF to binary STL, 1M triangles",
  inputs: [off],
  ours: convert(off, "out/a.stl", million),
  others: [
    peer("assimp", `assimp export ${off.name} out/a.stl -fstlb`),
    peer("OpenMesh", `OpenMesh-mconvert -b ${off.name} out/a.stl`),
  ],
}, {
  name: "varied-off-stl",
  about: "the same as coloured quads, with 17 digits, comments and CRLF",
  inputs: [variedOff],
  ours: convert(variedOff, "out/a.stl", million),
  others: [peer("assimp", `assimp export ${variedOff.name} out/a.stl -fstlb`)],
}, {
  name: "off-off",
  about: "text OFF to text OFF, 1M triangles",
  inputs: [off],
  ours: convert(off, "out/a.off", million),
  others: [
    peer("anytooff", `anytooff ${off.name} > out/a.off`),
    peer("OpenMesh", `OpenMesh-mconvert ${off.name} out/a.off`),
  ],
}, {
  name: "varied-off-off",
  about: "the same as coloured quads, with 17 digits, comments and CRLF",
  inputs: [variedOff],
  ours: oogl(`convert ${variedOff.name} -o out/a.off`, holdsOnceRead("out/a.off", million)),
  others: [], // Neither Geomview nor OpenMesh reads it.
}, {
  name: "binary-off",
  about: "binary OFF to text OFF, 1M triangles",
  inputs: [binaryOff],
  ours: convert(binaryOff, "out/a.off", million, "--ascii"),
  others: [peer("anytooff", `anytooff ${binaryOff.name} > out/a.off`)],
}, {
  name: "obj-ply",
  about: "OBJ to binary PLY, 1M triangles",
  inputs: [obj],
  ours: convert(obj, "out/a.ply", million),
  others: [
    vtkToPly("vtkOBJReader", obj),
    peer("OpenMesh", `OpenMesh-mconvert -b ${obj.name} out/a.ply`),
    // Without -jiv, assimp gives each triangle vertices of its own.
    peer("assimp", `assimp export ${obj.name} out/a.ply -fplyb -jiv`),
  ],
}, {
  name: "varied-obj-ply",
  about: "the same as quads, with texture coordinates, normals, comments and CRLF",
  inputs: [variedObj],
  ours: oogl(`convert ${variedObj.name} -o out/a.ply`, holdsOnceRead("out/a.ply", million)),
  others: [vtkToPly("vtkOBJReader", variedObj)],
}, {
  name: "startup",
  about: "OFF to STL, four triangles",
  inputs: [tinyOff, emptyScript],
  ours: convert(tinyOff, "out/a.stl", tetrahedron),
  others: [{
    name: "an empty Deno script",
    command: shellLine([Deno.execPath(), "run", emptyScript.name]),
  }],
}, {
  name: "scaling",
  about: "text OFF to binary STL, 10M triangles",
  inputs: [largeOff, off],
  ours: convert(largeOff, "out/a.stl", tenMillion),
  others: [{ ...convert(off, "out/a.stl", million), name: "oogl on 1M triangles" }],
}, {
  name: "cloud-csv",
  about: "binary PLY to CSV with 17 digits, 10M points",
  inputs: [cloud],
  ours: cloudToText(""),
  others: [{ ...cloudToText("--jobs 1"), name: "oogl on one thread" }],
}, {
  name: "cloud-xyz",
  about: "XYZ with 17 digits to binary PLY, 10M points",
  inputs: [cloudText],
  ours: cloudFromText(""),
  others: [{ ...cloudFromText("--jobs 1"), name: "oogl on one thread" }],
}];
