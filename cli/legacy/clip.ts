import { formatNumber } from "../../formats/stream/printer.ts";
import { clip, clipRange, ribbons } from "../../geometry/mesh/clip.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { type Command, UsageError } from "../args/command.ts";
import { print } from "../io/console.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { finiteNumber, wholeNumberFrom } from "../args/values.ts";
import { warnOfViewsLostToMesh } from "../io/lost_views.ts";

const wordsOf = (text: string): string[] => text.trim().split(/\s*,\s*|\s+/);

function point(text: string): Vec3 {
  const [x, y = 0, z = 0, extra] = wordsOf(text).map(finiteNumber);
  if (extra !== undefined) throw new UsageError("Expected x,y,z.");
  return [x, y, z];
}

function direction(text: string): Vec3 {
  if (point(text).every((x) => x === 0)) throw new UsageError("Expected a direction.");
  return point(text);
}

function level(text: string): number | Vec3 {
  return wordsOf(text).length === 1 ? finiteNumber(text) : point(text);
}

function strips(text: string): { count: number; fraction: number } {
  const [count, part = "0.5", extra] = wordsOf(text), fraction = finiteNumber(part);
  if (extra !== undefined || fraction <= 0 || fraction > 1) {
    throw new UsageError("Expected N or N,F with F above 0 and at most 1.");
  }
  return { count: wholeNumberFrom(1)(count), fraction };
}

interface Flags extends InputFlags {
  readonly v?: Vec3;
  readonly sph?: Vec3;
  readonly cyl?: Vec3;
  readonly g?: number | Vec3;
  readonly l?: number | Vec3;
  readonly s?: ReturnType<typeof strips>;
  readonly e?: true;
}

export const command: Command<Flags> = {
  legacy: true,
  operands: "[file]",
  details: "Keeps the part where a function f of position is in range. Cuts get no caps.",
  flags: [
    { spec: "-v <a>", parse: direction, help: "f is the dot product with A (default: 1,0,0)" },
    {
      spec: "-sph <c>",
      parse: point,
      help: "f is the distance from the point C",
      conflicts: ["cyl"],
    },
    { spec: "-cyl <c>", parse: point, help: "f is the distance from the line through C along A" },
    { spec: "-g <x>", parse: level, help: "Keep f >= X; a point x,y,z means f there" },
    { spec: "-l <x>", parse: level, help: "Keep f <= X" },
    { spec: "-s <n[,f]>", parse: strips, help: "Cut N ribbons, F of a period wide (default: 0.5)" },
    { spec: "-e", help: "Print only the least and greatest f of what is kept" },
  ],
  examples: ["oogl clip -v 0,0,1 -g 0 model.off", "oogl clip -sph 0,0,0 -s 5,0.8 model.off"],
  async run(files, { v, sph, cyl, g, l, s, e, ...flags }) {
    if (g === undefined && l === undefined && !s && !e) {
      throw new UsageError("say what to keep with -g, -l or -s, or ask for the range with -e");
    }
    const geom = await readScene(files, flags);
    const by = sph ? "sphere" : cyl ? "cylinder" : "plane";
    const shape = { by, axis: v, center: sph ?? cyl, min: g, max: l } as const;
    const options = { ...libraryOptions(flags), ...shape };
    if (!e) warnOfViewsLostToMesh(geom, options);
    if (e) print(`${(clipRange(geom, options) ?? [0, 0]).map(formatNumber).join(" ")}\n`);
    else if (s) await writeGeometry(ribbons(geom, { ...options, ...s }), { to: "oogl" });
    else await writeGeometry(clip(geom, options), { to: "off" });
  },
};
