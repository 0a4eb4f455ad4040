import { warn } from "../../core/warnings.ts";
import { project, type ProjectOptions } from "../../geometry/spaces/project.ts";
import { wireframe } from "../../geometry/mesh/wireframe.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import { isAsked, libraryOptions } from "../io/inputs.ts";
import { DIMENSION_FLAGS, type DimensionFlags, dimensionOperation } from "../args/project_n.ts";
import { distance, finiteNumber, wholeNumberFrom } from "../args/values.ts";

interface Flags
  extends
    DimensionFlags,
    Pick<ProjectOptions, "space" | "model" | "cosine" | "depth" | "tolerance" | "innerEdges"> {
  readonly normals?: boolean;
}

function parseCosine(text: string): number {
  const value = finiteNumber(text);
  if (Math.abs(value) > 1) throw new UsageError("Expected a number from -1 to 1.");
  return value;
}

function parseDepth(text: string): number {
  const value = wholeNumberFrom(0)(text);
  if (value > 30) throw new UsageError("Expected at most 30.");
  return value;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The result is ordinary Euclidean geometry. The conformal model is the Poincaré ball, " +
    "stereographic projection, or inversion; in it edges become arcs, and faces pieces of spheres.",
  flags: [
    {
      spec: "--space <space>",
      help: "The space in which the geometry lies (default: euclidean)",
      choices: ["euclidean", "hyperbolic", "spherical"],
    },
    {
      spec: "--model <model>",
      help: "The model to map it into (default: projective)",
      choices: ["projective", "conformal"],
    },
    {
      spec: "--cosine <c>",
      help: "Halve arcs whose angle has at most this cosine (default: 0.98)",
      parse: parseCosine,
    },
    {
      spec: "--depth <n>",
      help: "Halve an edge at most this many times (default: 6)",
      parse: parseDepth,
    },
    {
      spec: "--tolerance <distance>",
      help: "Leave arcs this close to their chords (default: (1 - cosine) / 20; euclidean: 0)",
      parse: distance,
    },
    { spec: "--normals", help: "Give curved faces their exact normals, if they have none" },
    { spec: "--inner-edges", help: "Let +edge also outline the pieces of each polygon" },
    { spec: "--wireframe", help: "First turn faces into their edges, each once, as for tube" },
    ...DIMENSION_FLAGS,
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl project --space hyperbolic --model conformal tiling.list -o ball.ply",
    "oogl project --space spherical --model conformal --cosine 0.999 polytope.skel",
    "oogl project --perspective 3 --wireframe --color-by w tesseract.off",
  ],
  async run(operands, flags) {
    const { space, model, cosine, depth, tolerance, innerEdges } = flags;
    const refines = model === "conformal" || flags.stereographic;
    const refinements = ["cosine", "depth", "tolerance", "innerEdges"] as const;
    if (!refines && refinements.some((key) => isAsked(flags, key))) {
      const text = "nothing is refined without --model conformal or --stereographic";
      warn(libraryOptions(flags), "unused-refinement", text);
    }
    const normals = flags.normals ? "add" : "keep";
    const mapping = { space, model, cosine, depth, tolerance, innerEdges, normals } as const;
    const operation = await dimensionOperation(flags, mapping) ??
      ((geom, options) =>
        project(flags.wireframe ? wireframe(geom, options) : geom, { ...options, ...mapping }));
    await runFilter(operands, flags, operation, { keepsScene: true });
  },
};
