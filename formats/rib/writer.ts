/** Writes RenderMan's RIB, as version 3.2 of its interface defines it. */

import { warningOnce } from "../../core/warnings.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import { bounds } from "../../geometry/model/extent.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Geom, Mesh, Shape } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import {
  IDENTITY,
  isAffine,
  isIdentity,
  isSingular,
  type Matrix,
} from "../../geometry/math/matrix.ts";
import { inverse } from "../../geometry/transform/motions.ts";
import { diceOf } from "../../geometry/shapes/tessellate.ts";
import {
  type Leaf,
  type Path,
  type Walk,
  type WalkOptions,
  walkWithinLimits,
} from "../../geometry/model/walk.ts";
import type { Chunks, SerializeOptions } from "../format.ts";
import { type Feature, lostFeatures, meshFeatures, warnOfLost } from "../losses.ts";
import { Printer } from "../stream/printer.ts";
import { ribArray, ribString } from "./requests.ts";
import {
  hasStrokes,
  lightsOn,
  PLAIN_APPEARANCE,
  printFaces,
  printPatch,
  printStrokes,
  sphereRequests,
  surfaceRequests,
} from "./shapes.ts";
import { backdropRequests, cameraRequests, framing, type RibView } from "./view.ts";

/** Options of {@linkcode ribChunks}. */
export interface RibOptions extends SerializeOptions, Pick<WalkOptions, "appearance" | "frames"> {
  /** The camera. If absent, the geometry is framed in a picture of `size`. */
  readonly view?: RibView;
  /** Width and height. */
  readonly size?: readonly number[];
  /** Where a renderer puts the picture. Default `"tiff"`. */
  readonly display?: "tiff" | "framebuffer";
  /** The picture's file or title. Default `"geom.tiff"`. */
  readonly name?: string;
  /** Red, green and blue. If absent, the background is clear. */
  readonly background?: readonly number[];
  /** Less than a whole file: the world block, or only the geometry in it. */
  readonly part?: "world" | "geometry";
}

export const RIB_SIZE = [640, 480] as const;

const HOLDS: readonly Feature[] = meshFeatures();

function printLines(out: Printer, lines: readonly string[]): void {
  for (const line of lines) out.text(`${line}\n`);
}

/** Whether `plastic` cannot show all of an object's materials. */
function hasRichMaterial(geom: Geom): boolean {
  const { material, backmaterial } = geom.appearance ?? {};
  return !!(backmaterial || material?.backdiffuse || material?.emission?.some(Boolean) ||
    geom.kind === "mesh" && geom.materials?.length);
}

/** `plastic` lights the diffuse colour with ambient light; a grey only says how strongly. */
function hasOwnAmbient({ appearance }: Geom): boolean {
  const { ambient = [], diffuse, ka } = appearance?.material ?? {};
  return ka !== 0 && ambient.some((x) => x !== ambient[0]) &&
    ambient.some((x, k) => x !== diffuse?.[k]);
}

function warnOfWhatIsLost(geom: Geom, options: RibOptions): void {
  if (!options.onWarning) return;
  const nodes = nodesOf(geom, options), holds = [...HOLDS];
  if (!nodes.some(hasRichMaterial)) holds.push("materials");
  if (!nodes.some(({ appearance }) => appearance?.normal)) holds.push("drawing styles");
  if (options.part !== "geometry") holds.push("lights");
  if (options.view && !options.part) holds.push("cameras");
  const lost: string[] = lostFeatures(geom, undefined, holds, options);
  if (nodes.some(hasOwnAmbient)) lost.push("ambient colours");
  warnOfLost(lost, "this RIB file", options);
}

/** A leaf's shape as finite points in three dimensions, moved by `matrix`. */
function meshOf(leaf: Leaf, matrix: Matrix, options: RibOptions): Mesh {
  const { shape, ntransform, appearance } = leaf;
  let geom: Geom = { ...shape, appearance: undefined };
  if (ntransform) geom = { kind: "instance", geom, ntransform };
  if (!isIdentity(matrix)) geom = { kind: "instance", geom, transform: { matrix } };
  const { limits, onWarning } = options;
  return flatten(geom, { limits, onWarning, dice: diceOf(appearance, options) });
}

/** Whether RenderMan has a curved primitive for a shape. */
function isCurved(shape: Shape): boolean {
  if (shape.kind === "sphere") {
    return (shape.space ?? "euclidean") === "euclidean" &&
      [shape.radius, ...shape.center].every(Number.isFinite);
  }
  return shape.kind === "patches" &&
    shape.patches.every(({ points, rational }) =>
      points.every((value, i) => Number.isFinite(value) && !(rational && i % 4 === 3 && value <= 0))
    );
}

function* printLeaf(out: Printer, leaf: Leaf, view: RibView, options: RibOptions): Chunks {
  const { shape, matrix, appearance: look } = leaf;
  // Renderers cannot be relied on with projective or singular matrices: those move the points.
  const isPlaced = matrix.every(Number.isFinite) && isAffine(matrix) && !isSingular(matrix);
  const isExact = isPlaced && !leaf.ntransform && isCurved(shape);
  const mesh = isExact ? undefined : meshOf(leaf, isPlaced ? IDENTITY : matrix, options);
  if (mesh ? hasStrokes(mesh, look) : look.edge) {
    yield* printStrokes(out, meshOf(leaf, matrix, options), look, view);
  }
  if (look.face === false || mesh?.faces.indices.length === 0) return;
  printLines(out, surfaceRequests(look));
  if (isPlaced && !isIdentity(matrix)) out.text(`ConcatTransform ${ribArray(matrix)}\n`);
  // The front of OOGL's patches is the back of RenderMan's.
  const side = !mesh && shape.kind === "patches" ? "inside" : "outside";
  if (look.backcull) out.text(`Orientation "${side}"\nSides 1\n`);
  if (mesh) yield* printFaces(out, mesh, look);
  else if (shape.kind === "sphere") printLines(out, sphereRequests(shape));
  else if (shape.kind === "patches") {
    for (const patch of shape.patches) yield* printPatch(out, patch, look);
  }
}

/** Declares every light, leaving those of the first leaf on. Gives the switches for any leaf. */
function declareLights(out: Printer, leaves: Walk, view: RibView): (leaf: Leaf) => string[] {
  const cameraToWorld = inverse(view.worldToCamera), handles = new Map<string, number>();
  const handlesOf = (leaf: Leaf): Set<number> => {
    const found = new Set<number>();
    for (const [shader, parameters] of lightsOn(leaf, cameraToWorld)) {
      let key = shader + parameters;
      while (found.has(handles.get(key) ?? 0)) key += " again";
      if (!handles.has(key)) {
        handles.set(key, handles.size + 1);
        out.text(`LightSource "${shader}" ${handles.size} ${parameters}\n`);
      }
      found.add(handles.get(key)!);
    }
    return found;
  };
  const switches = (on: Iterable<number>, except: Set<number>, state: number): string[] =>
    [...on].filter((handle) => !except.has(handle)).map((id) => `Illuminate ${id} ${state}`);
  let usual: Set<number> | undefined;
  for (const leaf of leaves) {
    const own = handlesOf(leaf);
    usual ??= own;
  }
  printLines(out, switches(handles.values(), usual ?? new Set(), 0));
  return (leaf) => {
    const own = handlesOf(leaf);
    return [...switches(usual!, own, 0), ...switches(own, usual!, 1)];
  };
}

function begin(out: Printer, { name }: Geom): void {
  out.text("AttributeBegin\n");
  if (name !== undefined) out.text(`Attribute "identifier" "string name" [${ribString(name)}]\n`);
}

/** A block for each list, instance and shape. Only a shape's has a matrix: the whole of it. */
function* printWorld(out: Printer, leaves: Walk, view: RibView, options: RibOptions): Chunks {
  const switchesFor = options.part === "geometry" ? () => [] : declareLights(out, leaves, view);
  // An object's block is known by the path to it, which all its members share.
  const open: (Path | undefined)[] = [], depths = new Map<Path | undefined, number>();
  const closeTo = (depth: number): void => {
    while (open.length > depth) {
      depths.delete(open.pop());
      out.text("AttributeEnd\n");
    }
  };
  out.text(`Basis "bezier" 3 "bezier" 3\nShadingInterpolation "smooth"\n`);
  for (const leaf of leaves) {
    const entered: Path[] = [];
    let step = leaf.path;
    for (; step && !depths.has(step.parent); step = step.parent) entered.push(step);
    closeTo(step ? depths.get(step.parent)! : 0);
    for (const { geom, parent } of entered.reverse()) {
      depths.set(parent, open.push(parent));
      begin(out, geom);
    }
    begin(out, leaf.shape);
    printLines(out, switchesFor(leaf));
    yield* printLeaf(out, leaf, view, options);
    out.text("AttributeEnd\n");
    if (out.full) yield out.flush();
  }
  closeTo(0);
}

/** A RenderMan file with a given camera, size and display. A chunk is valid until the next. */
export function* ribChunks(geom: Geom, options: RibOptions = {}): Chunks {
  const { size: [width, height] = RIB_SIZE, display = "tiff", name = "geom.tiff" } = options;
  const { part, background, limits, dice } = options, { onWarning } = warningOnce(options);
  const common = { limits, dice, onWarning }, out = new Printer();
  const view = options.view ?? framing(bounds(geom, common), width, height);
  const appearance: Appearance = options.appearance ?? PLAIN_APPEARANCE;
  const frames = options.frames ?? { camera: inverse(view.worldToCamera) };
  const leaves = walkWithinLimits(geom, { ...common, appearance, frames });
  warnOfWhatIsLost(geom, { ...options, onWarning });
  out.text("##RenderMan RIB\nversion 3.03\n");
  if (!part) {
    printLines(out, [`Display ${ribString(name)} "${display}" "rgba"`, ...cameraRequests(view)]);
  }
  out.text(part === "geometry" ? "AttributeBegin\n" : "WorldBegin\n");
  if (background && !part) printLines(out, backdropRequests(view, background));
  yield* printWorld(out, leaves, view, { ...options, onWarning });
  out.text(part === "geometry" ? "AttributeEnd\n" : "WorldEnd\n");
  yield out.flush();
}

/** A whole RenderMan file that frames the geometry. */
export function writeRib(geom: Geom, options: SerializeOptions): Iterable<Uint8Array> {
  const { limits, dice, onWarning, stem = "geom" } = options;
  return ribChunks(geom, { limits, dice, onWarning, name: `${stem}.tiff` });
}
