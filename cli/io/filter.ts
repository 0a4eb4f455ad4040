/** Joins the two ends: geometry in, a pure function, geometry out. */

import type { LimitOptions } from "../../core/limits.ts";
import type { ProgressOptions } from "../../core/progress.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { saysSomething } from "../../formats/losses.ts";
import { gathered } from "../../formats/stream/drive.ts";
import { targetOf } from "../../formats/write.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { asScene, mapShapes, nodesOf } from "../../geometry/model/hierarchy.ts";
import { solidCount } from "../../geometry/volume/layout_parts.ts";
import type { Flag } from "../args/command.ts";
import { print } from "./console.ts";
import { HeldOutput } from "./held_output.ts";
import { INPUT_FLAGS, inputNames, libraryOptions, readScene, readStream } from "./inputs.ts";
import {
  BATCH_FLAGS,
  isGltf,
  type Objects,
  OUTPUT_FLAGS,
  type OutputFlags,
  writeGeometry,
  writeOptions,
} from "./outputs.ts";
import { showingProgress } from "./progress.ts";

export const FILTER_FLAGS: readonly Flag[] = [...OUTPUT_FLAGS, ...INPUT_FLAGS, ...BATCH_FLAGS];

/** `options` hold the limits, the dicing and where warnings and progress go. */
export type Operation = (
  geom: Geom,
  options: LimitOptions & WarningOptions & ProgressOptions & { readonly dice?: number },
) => Geom | Promise<Geom>;

async function* mapped(
  objects: AsyncIterable<Geom>,
  map: (geom: Geom) => Promise<Geom>,
): AsyncGenerator<Geom> {
  for await (const geom of objects) yield map(geom);
}

/** What the scene has beside its shapes: cameras, lights, extras, and what makes it move. */
function trappingsOf(geom: Geom, options: LimitOptions): string[] {
  const holders = nodesOf(geom, options);
  const hasCameras = holders.some((node) => node.kind === "list" && node.cameras?.length);
  const hasLights = holders.some(({ appearance }) => appearance?.lighting?.lights?.length);
  const moving = holders.flatMap((node) => node.kind === "instance" && node.rig?.features || []);
  const extras = holders.some(({ extras }) => saysSomething(extras)) ? ["extras"] : [];
  return [
    ...hasCameras ? ["cameras"] : [],
    ...hasLights ? ["lights"] : [],
    ...extras,
    ...new Set(moving),
  ];
}

export function warnOfLostTrappings(
  geom: Geom,
  result: Geom,
  options: LimitOptions & WarningOptions,
): void {
  if (geom.kind !== "list" && geom.kind !== "instance" || result === geom) return;
  const lost = trappingsOf(geom, options).filter((it) =>
    !trappingsOf(result, options).includes(it)
  );
  const list = lost.join(", ").replace(/, (?!.*,)/, " and ");
  if (lost.length) warn(options, "lost-views", `left out the scene's ${list}`);
}

/** The result of an operation that flattens, with as much of a file's scene as the output has a place for. */
export async function withSceneKept(
  scene: Geom,
  flags: OutputFlags,
  operation: (geom: Geom) => Geom | Promise<Geom>,
  { makesSolids = false } = {},
): Promise<Geom> {
  const inputs = scene.kind === "list" && !scene.asset ? scene.items : [scene];
  const asset = inputs.find(({ asset }) => asset)?.asset;
  if (!asset) return await operation(scene);
  if (!isGltf(writeOptions(flags).format)) return { ...await operation(scene), asset };
  const { keepingScene } = await import("../../geometry/model/keep_scene.ts");
  return await keepingScene(scene, operation, { ...libraryOptions(flags), inWorld: makesSolids });
}

/**
 * Applies `operation` to each object as it arrives if the output is OOGL, and else to the whole input as
 * one scene. With `eachObject` it sees the objects of every input one by one, whatever the output.
 * It is taken to flatten unless it `keepsScene`. If it `keepsVertices`, and returns no promise, meshes that bend go through it one by one, and still bend.
 * With `entersCells`, a mesh that it makes of a volume is not that volume's outer surface.
 */
export async function runFilter(
  operands: readonly string[],
  flags: OutputFlags,
  operation: Operation,
  {
    eachObject = false,
    entersCells = false,
    keepsScene = false,
    keepsVertices = false,
    makesSolids = false,
  } = {},
): Promise<void> {
  const streams = targetOf(writeOptions(flags)).streams || eachObject;
  const options = warningOnce(libraryOptions(flags));
  const held = new HeldOutput(print);
  const apply = async (geom: Geom): Promise<Geom> => {
    const run = (input: Geom): Promise<Geom> =>
      showingProgress(flags, (onProgress) => operation(input, { ...options, onProgress }));
    const goesByShape = keepsVertices && isGltf(writeOptions(flags).format) &&
      nodesOf(geom, options).some((node) => node.kind === "mesh" && node.deformation);
    const result = goesByShape
      ? mapShapes(geom, (shape) => operation(shape, options) as Geom, options)
      : await (keepsScene ? run(geom) : withSceneKept(geom, flags, run, { makesSolids }));
    const skinned = geom.kind === "volume" && result.kind === "mesh" && cellCount(result.faces);
    if (skinned && !entersCells && solidCount(geom.layout)) {
      warn(options, "outer-surface", "took the outer surface, and left out the volume cells");
    }
    warnOfLostTrappings(geom, result, options);
    return result;
  };
  const results = async (names: readonly string[]): Promise<Objects> => {
    const input =
      await (streams ? readStream(names, flags, () => held.flush()) : readScene(names, flags));
    return "kind" in input ? apply(input) : mapped(input, apply);
  };
  if (!eachObject || operands.length < 2) {
    try {
      return await writeGeometry(await results(operands), flags, (chunk) => held.put(chunk));
    } finally {
      held.flush();
    }
  }
  const scenes: Geom[] = [];
  for (const name of inputNames(operands)) {
    const result = await results([name]);
    scenes.push("kind" in result ? result : await gathered(result));
  }
  await writeGeometry(asScene(scenes), flags);
}
