/** The one walk over the placed shapes of a hierarchy. */

import {
  type Appearance,
  inheritAppearance,
  type Lighting,
  materialName,
  type Texture,
} from "./appearance.ts";
import { type ExpandedSize, Expansion, type Matrices } from "./expansion.ts";
import type { Draft, Geom, Instance, Location, NTransform, Shape } from "./geom.ts";
import type { ContentOptions } from "../spaces/group_content.ts";
import { isShape } from "./hierarchy.ts";
import {
  IDENTITY,
  invert,
  type Matrix,
  multiply,
  multiplyN,
  toNTransform,
} from "../math/matrix.ts";
import { remembered } from "./remembered.ts";
import type { DiceOptions } from "../shapes/tessellate.ts";
import { checkMeshSize } from "./mesh_size.ts";

/** The last step on the way from the root to an object. Paths share their earlier steps. */
export interface Path {
  /** The list, instance or group that holds the object. */
  readonly geom: Geom;
  /** Which member or copy of it the object is. */
  readonly index: number;
  /** The way to `geom`; absent if that is the root. */
  readonly parent?: Path;
}

/** One placed copy of a shape. */
export interface Leaf {
  /** The same object for each of its copies. */
  readonly shape: Shape;
  /** From the shape's coordinates, after `ntransform`, to the world's. */
  readonly matrix: Matrix;
  /** Applied first. It includes the 4×4 matrices that are nested inside it. */
  readonly ntransform?: NTransform;
  /** For texture coordinates, from `textureTransforms`. */
  readonly textureMatrix: Matrix;
  /** All that is in force, the shape's own included. Copies that inherit alike share one object. */
  readonly appearance: Appearance;
  /** The innermost location other than `"local"`, if any. `matrix` allows for it. */
  readonly location: Location;
  /** The innermost origin, if any. `matrix` allows for it. */
  readonly origin?: Instance["origin"];
  /** For each light with `location local` on the way here, the matrix of the object that has it. */
  readonly lightFrames?: readonly Matrix[];
  /** The name of the shape, or else of the nearest named object around it. */
  readonly name?: string;
  /** Absent if the shape is the root. */
  readonly path?: Path;
}

/** Options of {@linkcode walk}. */
export interface WalkOptions extends ContentOptions, DiceOptions {
  /** What the root inherits. */
  readonly appearance?: Appearance;
  /** From the root's coordinates to the world's. */
  readonly matrix?: Matrix;
  /** From the coordinates of each location to the world's; the identity where absent. */
  readonly frames?: { readonly [L in Exclude<Location, "local">]?: Matrix };
}

/** The placed shapes of a hierarchy. It can be iterated any number of times. */
export interface Walk extends Iterable<Leaf> {
  /** What flattening would give, known without visiting a copy. */
  readonly size: ExpandedSize;
}

/** What is in force at some object. */
type State = Draft<Omit<Leaf, "shape">>;

/** A list, instance or group whose members or copies are being visited. */
interface Level {
  readonly geom: Geom;
  readonly state: State;
  readonly count: number;
  readonly matrices?: Matrices;
  readonly textureMatrices?: Matrices;
  next: number;
}

/** The indices of members and copies that lead from the root along `path`. */
export function pathIndices(path: Path | undefined): number[] {
  const indices: number[] = [];
  for (let step = path; step; step = step.parent) indices.push(step.index);
  return indices.reverse();
}

/** Moves `state` to the coordinates that an instance asks for with `location` and `origin`. */
function relocate(state: State, { location = "local", origin }: Instance, options: WalkOptions) {
  const local = state.matrix;
  const frameOf = (at: Location): Matrix =>
    at === "local" ? local : options.frames?.[at] ?? IDENTITY;
  if (location !== "local") {
    state.matrix = frameOf(location);
    state.location = location;
    state.ntransform = undefined;
  }
  if (!origin) return;
  // Slide, in the origin's coordinates, until (0, 0, 0) lies at the given point.
  const frame = frameOf(origin.location), inverse = invert(frame);
  if (!inverse) return;
  const within = multiply(state.matrix, inverse);
  const shift = origin.point.map((value, k) => value - within[12 + k] / (within[15] || 1));
  state.matrix = multiply(multiply(within, [...IDENTITY.slice(0, 12), ...shift, 1]), frame);
  state.origin = origin;
}

/** Moves `state` into copy `index` of an instance or group. */
function enterCopy(state: State, level: Level, index: number, options: WalkOptions): void {
  const { geom, textureMatrices } = level, matrix = level.matrices!.at(index)!;
  if (!state.ntransform) state.matrix = multiply(matrix, state.matrix);
  else if (matrix !== IDENTITY) {
    state.ntransform = multiplyN(toNTransform(matrix), state.ntransform, options);
  }
  if (geom.kind === "instance" && geom.ntransform?.rows) {
    const outer = state.ntransform;
    state.ntransform = outer ? multiplyN(geom.ntransform, outer, options) : geom.ntransform;
  }
  if (textureMatrices && index < textureMatrices.length) {
    state.textureMatrix = multiply(textureMatrices.at(index)!, state.textureMatrix);
  }
}

function placeLights(state: State, { lights = [] }: Lighting): void {
  const frames = lights.filter((light) => light.location === "local").map(() => state.matrix);
  if (frames.length) state.lightFrames = [...state.lightFrames ?? [], ...frames];
}

/**
 * `inheritAppearance`, giving one object for equal results, however many ways lead to them. A result
 * has the name of the nearest material.
 */
export function rememberingInheritance(): (parent: Appearance, child: Appearance) => Appearance {
  const results = new Map<Appearance, Map<Appearance, Appearance>>();
  const byValue = new Map<Texture | undefined, Map<string, Appearance>>();
  // What may hold pixels is known by its identity.
  const numbers = new Map<unknown, number>();
  const brief = (key: string, value: unknown): unknown =>
    key === "physical" ? remembered(numbers, value, () => numbers.size) : value;
  const inherit = (parent: Appearance, child: Appearance): Appearance => {
    const name = child.material || child.texture ? materialName(child) : parent.name;
    const merged = { ...inheritAppearance(parent, child), name }, { texture, ...rest } = merged;
    const alike = remembered(byValue, texture, () => new Map<string, Appearance>());
    return remembered(alike, JSON.stringify(rest, brief), () => merged);
  };
  return (parent, child) => {
    const known = remembered(results, parent, () => new Map<Appearance, Appearance>());
    return remembered(known, child, () => inherit(parent, child));
  };
}

function levelOf(geom: Geom, state: State, expansion: Expansion, options: WalkOptions): Level {
  if (geom.kind === "list") return { geom, state, count: geom.items.length, next: 0 };
  const matrices = expansion.matricesOf(geom);
  let textureMatrices: Matrices | undefined;
  if (geom.kind === "instance") {
    relocate(state, geom, options);
    textureMatrices = geom.textureTransforms && expansion.matricesOf(geom.textureTransforms);
  }
  return { geom, state, count: matrices.length, matrices, textureMatrices, next: 0 };
}

/**
 * Each placed copy of each shape that has vertices, lazily and in order. Nothing is copied, and a
 * step costs the same at any depth.
 *
 * @throws {OoglError} At once, for a cycle or for nesting or instances past the limits.
 */
export function walk(root: Geom, options: WalkOptions = {}): Walk {
  const expansion = new Expansion(root, options), inherit = rememberingInheritance();
  const start: State = {
    matrix: options.matrix ?? IDENTITY,
    ntransform: undefined,
    textureMatrix: IDENTITY,
    appearance: options.appearance ?? {},
    location: "local",
    origin: undefined,
    name: undefined,
    path: undefined,
  };
  function* leaves(): Generator<Leaf> {
    const levels: Level[] = [];
    for (let geom = root, state = { ...start };;) {
      if (expansion.draws(geom)) {
        if (geom.appearance) state.appearance = inherit(state.appearance, geom.appearance);
        if (geom.appearance?.lighting) placeLights(state, geom.appearance.lighting);
        state.name = geom.name ?? state.name;
        if (isShape(geom)) yield Object.assign(state, { shape: geom });
        else levels.push(levelOf(geom, state, expansion, options));
      }
      let level = levels.at(-1);
      for (; level && level.next === level.count; level = levels.at(-1)) levels.pop();
      if (!level) return;
      const holder = level.geom, index = level.next++;
      state = { ...level.state };
      state.path = { geom: holder, index, parent: state.path };
      if (level.matrices) enterCopy(state, level, index, options);
      geom = holder.kind === "list" ? holder.items[index] : expansion.contentOf(holder)!;
    }
  }
  return { size: expansion.size, [Symbol.iterator]: leaves };
}

/** {@linkcode walk} for a caller that handles every vertex of every copy: too many are refused. */
export function walkWithinLimits(root: Geom, options: WalkOptions): Walk {
  const leaves = walk(root, options);
  checkMeshSize(leaves.size, options);
  return leaves;
}
