import { writeEvolver } from "../../formats/evolver/writer.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { mergeFaces } from "../../geometry/mesh/merge_faces.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { type Command, UsageError } from "../args/command.ts";
import { print } from "../io/console.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { finiteNumber } from "../args/values.ts";
import { warnOfViewsLostToMesh } from "../io/lost_views.ts";

function parse(text: string): number {
  if (finiteNumber(text) < 0) throw new UsageError("Expected a number of at least 0.");
  return Number(text);
}

type Numbers = Record<"v" | "e" | "f", number>;
type Flags = InputFlags & Partial<Numbers & Record<"V" | "E" | "F" | "d" | "b", true>>;

export const command: Command<Flags> = {
  legacy: true,
  operands: "[file]",
  flags: [
    { spec: "-v <d>", parse, help: "Merge vertices within this distance (default: 0.00001)" },
    { spec: "-e <s>", parse, help: "Join edges whose sine is under S (default: 0.01)" },
    { spec: "-f <s>", parse, help: "Merge faces whose normals' sine is under S (default: 0.03)" },
    { spec: "-V", help: "Merge no vertices" },
    { spec: "-E", help: "Join no edges" },
    { spec: "-F", help: "Merge no faces" },
    { spec: "-d", help: "End with comments that count what each step left" },
    { spec: "-b", help: "Write a Surface Evolver file, not an OFF" },
  ],
  examples: ["oogl polymerge part.stl > part.off", "oogl polymerge -F -b film.off > film.fe"],
  async run(files, flags) {
    const options = libraryOptions(flags), comments: string[] = [];
    const onStep = (step: string, mesh: Mesh): void => {
      const counts = `vertices ${vertexCount(mesh)}, faces ${cellCount(mesh.faces)}`;
      comments.push(`${flags.b ? "//" : "#"} ${step}: ${counts}\n`);
    };
    const geom = await readScene(files, flags);
    warnOfViewsLostToMesh(geom, options);
    const mesh = mergeFaces(geom, {
      ...options,
      precision: flags.V ? false : flags.v,
      edgeSine: flags.E ? 0 : flags.e,
      faceSine: flags.F ? 0 : flags.f,
      onStep,
    });
    if (flags.b) { for (const chunk of writeEvolver(mesh, options)) print(chunk); }
    else await writeGeometry(mesh, { to: "off" });
    if (flags.d) print(comments.join(""));
  },
};
