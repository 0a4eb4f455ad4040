import { warn } from "../../core/warnings.ts";
import type { NTransform, Space } from "../../geometry/model/geom.ts";
import { type Matrix, multiplyN, toNTransform, type Vec3 } from "../../geometry/math/matrix.ts";
import { compose, rotation, scaling, translation } from "../../geometry/transform/motions.ts";
import { checkIsometry, transformer } from "../../geometry/transform/transform.ts";
import type { fit } from "../../geometry/solid/parts/hull.ts";
import { axes, W_AS_AXIS_FLAG } from "../args/axes.ts";
import { type Command, type Step, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, type Operation, runFilter } from "../io/filter.ts";
import { inputNames, libraryOptions, openInput } from "../io/inputs.ts";
import { type OutputFlags, writeOptions } from "../io/outputs.ts";
import { asUsage, finiteNumber, vector } from "../args/values.ts";

interface Flags extends OutputFlags {
  readonly steps?: readonly Step[];
  readonly space?: Space;
  readonly wAsAxis?: boolean;
}

type Size = Parameters<typeof fit>[1];

const TOO_LARGE = "the steps together give numbers too large to hold";

function parseRotation(text: string): Matrix {
  const parts = /^\s*(?:([xyz])|(.*,.*)):([^:]+)$/.exec(text.toLowerCase());
  if (!parts) throw new UsageError("Expected AXIS:DEGREES, where AXIS is x, y, z or X,Y,Z.");
  const axis = parts[1] as "x" | "y" | "z" | undefined ?? vector(parts[2]);
  return asUsage(() => rotation(axis, finiteNumber(parts[3])));
}

function parseScale(text: string): Matrix {
  return scaling(text.includes(",") ? vector(text) : finiteNumber(text));
}

/** Whether `matrix` is affine only when transposed, as those of most other programs are. */
function seemsTransposed(matrix: Matrix): boolean {
  return matrix.slice(12).join() === "0,0,0,1" && [3, 7, 11].some((at) => matrix[at] !== 0);
}

async function matrixOf({ flag, value }: Step, flags: Flags): Promise<Matrix> {
  if (flag === "translate") return translation(value as Vec3, flags);
  const checking = { ...libraryOptions(flags), space: flags.space };
  if (flag === "scale") checkIsometry(value as Matrix, "--scale", checking);
  if (flag !== "matrix") return value as Matrix;
  const { readTransform } = await import("../../formats/values.ts");
  const { data, options } = await openInput(value as string, flags);
  const matrix = await readTransform(data, options);
  checkIsometry(matrix, `the matrix in ${value}`, checking);
  if (seemsTransposed(matrix)) {
    const text =
      "the last column makes this a perspective map; a translation belongs in the last row";
    warn(checking, "transposed-matrix", text, { source: options.source });
  }
  return matrix;
}

function parsePlaneRotation(text: string): number[] {
  const [plane, degrees, ...more] = text.split(":");
  if (plane.split(",").length === 2 && degrees !== undefined && more.length === 0) {
    return [...axes(plane), finiteNumber(degrees)];
  }
  throw new UsageError("Expected I,J:DEGREES, where I and J are x, y, z, w or numbers from 0.");
}

const isPlaneRotation = ({ flag }: Step): boolean => flag === "rotatePlane";

async function ntransformOf(step: Step, flags: Flags): Promise<NTransform> {
  if (isPlaneRotation(step)) {
    const { planeRotation } = await import("../../geometry/spaces/dimensions.ts");
    const [from, to, degrees] = step.value as number[];
    return planeRotation(from, to, degrees, libraryOptions(flags));
  }
  if (step.flag !== "ntransform") return toNTransform(await matrixOf(step, flags));
  const { readNTransform } = await import("../../formats/values.ts");
  const { data, options } = await openInput(step.value as string, flags);
  return await readNTransform(data, options);
}

async function moveInNDimensions(steps: readonly Step[], flags: Flags): Promise<Operation> {
  const { transformN } = await import("../../geometry/spaces/dimensions.ts"), { wAsAxis } = flags;
  let product = toNTransform(compose());
  for (const step of steps) {
    const next = await ntransformOf(step, flags);
    if (next.rows > 0) product = multiplyN(product, next, libraryOptions(flags));
  }
  if (!product.values.every(Number.isFinite)) throw new UsageError(TOO_LARGE);
  return (geom, options) => transformN(geom, product, { ...options, wAsAxis });
}

/** Steps that do not depend on the geometry, as one map. */
async function moveOf(steps: readonly Step[], flags: Flags): Promise<Operation> {
  if (flags.wAsAxis || steps.some((step) => isPlaneRotation(step) || step.flag === "ntransform")) {
    return await moveInNDimensions(steps, flags);
  }
  const matrices: Matrix[] = [];
  for (const step of steps) matrices.push(await matrixOf(step, flags));
  const matrix = compose(...matrices);
  if (!matrix.every(Number.isFinite)) throw new UsageError(TOO_LARGE);
  return transformer(matrix, { ...libraryOptions(flags), space: flags.space });
}

function parseFit(text: string): Size {
  const sides = text.toLowerCase().split(",").map((side) => /^\s*([xyz])\s*=(.*)$/.exec(side));
  const size = (digits: string): number => {
    if (Number(digits) > 0) return finiteNumber(digits);
    throw new UsageError("Expected a positive size, as in 80, z=80 or x=200,y=200,z=180.");
  };
  if (sides.includes(null)) return size(text);
  return Object.fromEntries(sides.map((side) => [side![1], size(side![2])]));
}

/** One operation for each step that looks at the geometry, and one for each run of the others. */
async function operationsOf(steps: readonly Step[], flags: Flags): Promise<Operation[]> {
  const at = steps.findIndex(({ flag }) => flag === "fit" || flag === "layFlat");
  if (at < 0) return [await moveOf(steps, flags)];
  if ((flags.space ?? "euclidean") !== "euclidean") {
    throw new UsageError("--fit and --lay-flat are for Euclidean space");
  }
  const { fit, layFlat } = await import("../../geometry/solid/parts/hull.ts");
  const { flag, value } = steps[at];
  return [
    ...at > 0 ? [await moveOf(steps.slice(0, at), flags)] : [],
    flag === "fit" ? (geom, options) => fit(geom, value as Size, options) : layFlat,
    ...at + 1 < steps.length ? await operationsOf(steps.slice(at + 1), flags) : [],
  ];
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "The steps may be repeated, and apply in the order given. OOGL to OOGL keeps the kinds " +
    "of object and the hierarchy. Normals follow, and a mirror leaves solids outward. " +
    "Steps in N dimensions expand the hierarchy into meshes.",
  flags: [
    { spec: "--translate <x,y,z>", help: "Move by this vector", parse: vector, ordered: true },
    {
      spec: "--rotate <axis:degrees>",
      help: "Turn, right-handed, about x, y, z or the direction X,Y,Z",
      parse: parseRotation,
      ordered: true,
    },
    {
      spec: "--scale <s|x,y,z>",
      help: "Scale about the origin; a negative factor mirrors",
      parse: parseScale,
      ordered: true,
    },
    {
      spec: "--fit <axis=size>",
      help:
        "Scale evenly about the origin, to z=80, into x=200,y=200,z=180, or to a longest side of 80",
      parse: parseFit,
      ordered: true,
    },
    {
      spec: "--lay-flat",
      help: "Turn onto the largest face on which the model would stay, and stand it on z = 0",
      ordered: true,
    },
    {
      spec: "--matrix <file>",
      help: "Apply an OOGL transform: 16 numbers, the translation in the last row",
      ordered: true,
    },
    {
      spec: "--rotate-plane <i,j:degrees>",
      help: "Turn axis I towards axis J in N dimensions; axes are x, y, z, w or numbers from 0",
      parse: parsePlaneRotation,
      ordered: true,
    },
    {
      spec: "--ntransform <file>",
      help: "Apply an OOGL ntransform, whose first row is the translation",
      ordered: true,
    },
    W_AS_AXIS_FLAG,
    {
      spec: "--space <space>",
      help: "Translate in this space; in a curved one, points keep w",
      choices: ["euclidean", "hyperbolic", "spherical"],
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl transform --scale 25.4 inches.stl -o millimetres.stl",
    "oogl transform --lay-flat --fit z=80 part.stl -o part.3mf",
    "oogl transform --rotate x:-90 --translate 0,0,1 scene.list",
    "oogl transform --rotate 1,1,1:120 --matrix shear.xf model.off",
    "oogl transform --space hyperbolic --translate 1,0,0 tile.off",
    "oogl transform --rotate-plane x,w:30 tesseract.off",
  ],
  async run(operands, flags) {
    const { steps = [] } = flags;
    // Bad usage is reported before any matrix is read.
    writeOptions(flags);
    const files = steps.filter(({ flag }) => flag === "matrix" || flag === "ntransform").map((
      { value },
    ) => value as string);
    inputNames([...files, ...inputNames(operands)]);
    const operations = await operationsOf(steps, flags);
    await runFilter(operands, flags, async (geom, options) => {
      for (const operation of operations) geom = await operation(geom, options);
      return geom;
    }, { keepsScene: true });
  },
};
