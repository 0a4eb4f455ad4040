/** What the readers of OOGL's objects share: names, included files and the depth of nesting. */

import { isStackOverflow, OoglError, quoted, type SourceLocation } from "../../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../../core/limits.ts";
import { warn } from "../../../core/warnings.ts";
import type {
  Appearance,
  EncodedImage,
  Light,
  Lighting,
  Material,
  Texture,
} from "../../../geometry/model/appearance.ts";
import type { Camera, CameraWindow } from "../../../geometry/model/camera.ts";
import type { Geom, NTransform, Transform } from "../../../geometry/model/geom.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { Handles, type Named } from "./handles.ts";

/** The kinds of value that can be named or included. Each has names of its own. */
export interface Values {
  geometry: Geom;
  transform: Transform;
  ntransform: NTransform;
  appearance: Appearance;
  material: Material;
  lighting: Lighting;
  light: Light & Named;
  texture: Texture;
  image: EncodedImage;
  camera: Camera;
  window: CameraWindow;
}

export type Kind = keyof Values;

/** Reads one value where the scanner stands. */
export type ValueReader<T> = (scan: Scanner, context: Context) => Parsing<T>;

/** A name that an object defined, and its final value. */
export type Definition = {
  [K in Kind]: { readonly kind: K; readonly name: string; readonly value: Values[K] };
}[Kind];

/** Gives the value of a name from outside the input, or `undefined`. */
export type Supplier = <K extends Kind>(kind: K, name: string) => Values[K] | undefined;

/** What an undefined name stands for, where that is more than just the name. */
const BLANKS: Partial<Values> = {
  geometry: { kind: "unbound", name: "" },
  ntransform: { rows: 0, columns: 0, values: [] },
};

/** The state of one input. Read each top-level value through `complete`. */
export class Context {
  /** What the last complete value defined. */
  definitions: Definition[] = [];
  /** What the present top-level value has read from other files. */
  readonly files: Map<string, unknown> = new Map();
  /** The files that include the one being read, outermost first. */
  readonly includers: (string | undefined)[] = [];
  #depth = 0;
  readonly #tables = new Map<Kind, Handles<Named>>();
  /** Levels below each named object, so that what a stream's objects share is checked once. */
  readonly #heights = new WeakMap<Geom, number>();
  readonly #supplier?: Supplier;

  /** What `supplier` gives wins over the definitions of earlier values. */
  constructor(supplier?: Supplier) {
    this.#supplier = supplier;
  }

  /** The names of `kind`. */
  handles<K extends Kind>(kind: K): Handles<Values[K]> {
    let table = this.#tables.get(kind);
    if (!table) {
      table = new Handles<Named>(BLANKS[kind] ?? {}, (name) => this.#supplier?.(kind, name));
      this.#tables.set(kind, table);
    }
    return table as Handles<Values[K]>;
  }

  /** Goes one level deeper, if the limit allows. */
  enter(scan: Scanner): void {
    if (this.#depth++ > limitOf(scan.options, "depth")) {
      throw limitError(scan.options, "depth", "the nested objects", scan.location());
    }
  }

  leave(): void {
    this.#depth--;
  }

  /** Reads one top-level value and binds its names; until then, its references may still change. */
  *complete<T extends Named>(scan: Scanner, read: ValueReader<T>): Parsing<T> {
    const start = scan.location();
    try {
      const value = yield* read(scan, this);
      if ("kind" in value) this.#checkGraph(value as Geom, scan.options, start);
      this.#bind(scan);
      return value;
    } catch (error) {
      for (const table of this.#tables.values()) table.discard();
      // Only a depth limit raised far past the default lets the stack run out.
      if (!isStackOverflow(error)) throw error;
      throw new OoglError("the objects are nested too deeply to be read", start, { cause: error });
    } finally {
      this.#depth = this.includers.length = 0;
      if (this.files.size > 0) this.files.clear();
    }
  }

  #checkGraph(root: Geom, options: LimitOptions, start: SourceLocation): void {
    const { entries } = this.handles("geometry"), heights = new Map<Geom, number>();
    for (const { cell, original } of entries.values()) {
      const height = original && this.#heights.get(original);
      if (height !== undefined) heights.set(cell, height);
    }
    try {
      nodesOf(root, options, heights);
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
      const culprit = [...entries].find(([name]) => error.reason.includes(`(${quoted(name)}`));
      throw new OoglError(error.reason, culprit?.[1].location ?? start);
    }
    for (const { cell, defined } of entries.values()) {
      // A shallow one is soon measured again, and an entry would keep it past the next collection.
      if (defined && heights.get(cell)! > 2) this.#heights.set(cell, heights.get(cell)!);
    }
  }

  #bind(scan: Scanner): void {
    this.definitions = [];
    for (const [kind, table] of this.#tables) {
      for (const { cell, defined, original, location } of table.close()) {
        const name = cell.name!;
        if (defined) this.definitions.push({ kind, name, value: cell } as Definition);
        else if (!original) {
          const effect = kind.endsWith("transform") ? "the identity" : "empty";
          const text = `the ${kind} ${quoted(name)} is not defined, and is taken as ${effect}`;
          warn(scan.options, "undefined-name", text, location);
        }
      }
    }
  }
}
