/** The one module that names meshoptimizer (Kapoulkine) and Draco (Google). Each part loads when first used. */

import type { MeshoptDecoder } from "npm:meshoptimizer@^1.3/decoder";
import type { MeshoptEncoder } from "npm:meshoptimizer@^1.3/encoder";
import type { MeshoptSimplifier } from "npm:meshoptimizer@^1.3/simplifier";
import { OoglError } from "./error.ts";

export type Simplifier = typeof MeshoptSimplifier;
export type MeshoptReader = typeof MeshoptDecoder;
export type MeshoptWriter = typeof MeshoptEncoder;

async function whenReady<T extends { ready: Promise<void> }>(library: T): Promise<T> {
  await library.ready;
  return library;
}

export async function loadSimplifier(): Promise<Simplifier> {
  return whenReady((await import("npm:meshoptimizer@^1.3/simplifier")).MeshoptSimplifier);
}

export async function loadMeshoptReader(): Promise<MeshoptReader> {
  return whenReady((await import("npm:meshoptimizer@^1.3/decoder")).MeshoptDecoder);
}

export async function loadMeshoptWriter(): Promise<MeshoptWriter> {
  return whenReady((await import("npm:meshoptimizer@^1.3/encoder")).MeshoptEncoder);
}

/**
 * An instance of Draco's decoder or encoder: the untyped bindings of its C++ classes. Each has a memory
 * of its own, which goes with it.
 */
// deno-lint-ignore no-explicit-any
export type Draco = Record<string, any>;

async function startDraco(module: { default: unknown }, file: string): Promise<Draco> {
  try {
    return await (module.default as (options: object) => Promise<Draco>)({ printErr: () => {} });
  } catch (cause) {
    const reason = /NotCapable|PermissionDenied|ERR_ACCESS_DENIED|read access/.test(String(cause))
      ? `Draco needs permission to read ${file}, a file of its package: add --allow-read`
      : `Draco needs ${file}, a file of the package draco3d, which could not be loaded`;
    throw new OoglError(reason, {}, { cause });
  }
}

export async function startDracoDecoder(): Promise<Draco> {
  return startDraco(await import("npm:draco3d@^1.5/draco_decoder_nodejs.js"), "draco_decoder.wasm");
}

export async function startDracoEncoder(): Promise<Draco> {
  return startDraco(await import("npm:draco3d@^1.5/draco_encoder_nodejs.js"), "draco_encoder.wasm");
}
