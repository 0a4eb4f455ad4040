/** The one module that knows Manifold (Lalish and others), which works on plain triangles here. */

import type { Manifold, ManifoldToplevel } from "npm:manifold-3d@3.2.1";
import { OoglError } from "../../../core/error.ts";
import type { ProgressOptions } from "../../../core/progress.ts";

/** To subtract takes all later operands from the first. */
export type BooleanOperation = "union" | "subtract" | "intersect";

/** Triangles in the only precision that Manifold takes and gives. */
export interface Triangles {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
}

/** The triangles of a result. */
export interface Pieces extends Triangles {
  /** For each, the triangle that it is part of, numbered through all operands in turn. */
  readonly sources: Uint32Array;
}

type Engine = ManifoldToplevel & { readonly HEAPU8: Uint8Array };

/** WebAssembly's memory never shrinks, so an instance that has outgrown this is let go. */
const KEPT_BYTES = 1 << 26;

const METHODS = { union: "union", subtract: "difference", intersect: "intersection" } as const;

let engine: Promise<Engine> | undefined;

async function startEngine(): Promise<Engine> {
  const { default: instantiate } = await import("npm:manifold-3d@3.2.1");
  try {
    const started = await instantiate({ printErr: () => {} } as never);
    started.setup();
    return started as Engine;
  } catch (cause) {
    engine = undefined;
    const reason = /NotCapable|PermissionDenied|ERR_ACCESS_DENIED/.test(String(cause))
      ? "booleans need permission to read manifold.wasm, a file of their package: add --allow-read"
      : `booleans need manifold.wasm, which could not be loaded: ${(cause as Error).message}`;
    throw new OoglError(reason, {}, { cause });
  }
}

/** Each operand must be closed and oriented, by the numbers of its vertices. */
export async function runManifold(
  operation: BooleanOperation,
  operands: readonly Triangles[],
  { onProgress }: ProgressOptions = {},
): Promise<Pieces> {
  const instance = await (engine ??= startEngine()), { Manifold, Mesh } = instance;
  const total = operands.reduce((sum, { indices }) => sum + indices.length / 3, 0);
  const solids: Manifold[] = [];
  try {
    let first = 0;
    for (const { positions: vertProperties, indices: triVerts } of operands) {
      // With an ID of its own, a triangle is never merged with its neighbours in a plane.
      const faceID = new Uint32Array(triVerts.length / 3);
      for (let i = 0; i < faceID.length; i++) faceID[i] = first++;
      solids.push(new Manifold(new Mesh({ numProp: 3, vertProperties, triVerts, faceID })));
      onProgress?.(0.55 * first / total);
    }
    const result = Manifold[METHODS[operation]](solids);
    solids.push(result);
    const { vertProperties, triVerts, faceID } = result.getMesh();
    return { positions: vertProperties, indices: triVerts, sources: faceID };
  } catch (cause) {
    if (cause instanceof Error && cause.name === "ManifoldError") {
      throw new OoglError("an operand is not a closed, oriented surface", {}, { cause });
    }
    // An instance that has stopped half way cannot be trusted, even to free its memory.
    engine = undefined, solids.length = 0;
    const reason = `the boolean of ${total} triangles failed, most likely for want of memory`;
    throw new OoglError(`${reason}: WebAssembly has 4 GiB`, {}, { cause });
  } finally {
    for (const solid of solids) solid.delete();
    if (instance.HEAPU8.length > KEPT_BYTES) engine = undefined;
  }
}
