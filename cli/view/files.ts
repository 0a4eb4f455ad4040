/** Reads the viewer's files, and remembers how each was when it was read. */

import { OoglError } from "../../core/error.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { bounds } from "../../geometry/model/extent.ts";
import { readingToDraw } from "../io/images.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { titleOf } from "./content.ts";
import type { Model } from "./state.ts";
import { stampOf } from "./watch.ts";

export class Files {
  /** Of the files that are shown. */
  readonly stamps = new Map<string, string>();
  readonly #flags: InputFlags;
  readonly #warnings: WarningOptions;
  /** What came through a pipe, which cannot be read again. */
  readonly #kept = new Map<string, Promise<Model>>();

  constructor(flags: InputFlags, warnings: WarningOptions) {
    this.#flags = flags;
    this.#warnings = warnings;
  }

  /** @throws {OoglError} If the file is bad. */
  read(path: string): Promise<Model> {
    const stamp = stampOf(path), model = this.#kept.get(path) ?? this.#parse(path);
    this.stamps.set(path, stamp);
    if (stamp === "") this.#kept.set(path, model);
    return model;
  }

  /** As `read`, but a file with nothing in it is taken for one that is still being written. */
  async reread(path: string): Promise<Model> {
    const model = await this.read(path), { limits } = libraryOptions(this.#flags);
    if (bounds(model.geom, { limits })) return model;
    throw new OoglError("there is no geometry in it", { source: titleOf(path) });
  }

  async #parse(path: string): Promise<Model> {
    // No progress bar: the viewer has the screen to itself.
    const flags = { ...this.#flags, quiet: true };
    return { path, geom: await readScene([path], flags, readingToDraw(this.#warnings)) };
  }
}
