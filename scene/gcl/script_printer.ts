/** Prints commands, and the OOGL values inside them. */

import { warnOfLost } from "../../formats/losses.ts";
import { warnOfChanges } from "../../formats/oogl/write/names.ts";
import { GeomPrinter } from "../../formats/oogl/write/writer.ts";
import type { Chunks, SerializeOptions } from "../../formats/format.ts";
import { formatNumber, Printer } from "../../formats/stream/printer.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import type { HandleKind, HandleValues, SceneHandles } from "../scene.ts";

/** Text that is written as it is, or a number, a switch or several numbers. */
export type Operand = string | number | boolean | readonly number[];

export function operandText(operand: Operand): string {
  if (typeof operand === "string") return operand;
  if (typeof operand === "boolean") return operand ? "yes" : "no";
  return [operand].flat().map(formatNumber).join(" ");
}

type Members = Readonly<Record<string, unknown>>;

/** Whether two values have the same members. Those that have handles are told by their names. */
function isAlike(a: Members, b: Members): boolean {
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  keys.delete("name");
  return [...keys].every((key) => {
    const [x, y] = [a[key] as Members, b[key] as Members];
    if (Object.is(x, y)) return true;
    if (!x || !y || typeof x !== "object" || typeof y !== "object") return false;
    return !ArrayBuffer.isView(x) && x.name === y.name && (x.name !== undefined || isAlike(x, y));
  });
}

/**
 * One printer for a whole script. The handles of the scene keep their names and are defined once;
 * other values that happen to have the same name get another, so that loading joins nothing.
 */
export class ScriptPrinter extends GeomPrinter {
  /** `geoms` is all the geometry that will be printed. */
  constructor(geoms: readonly Geom[], handles: SceneHandles, options: SerializeOptions) {
    const heights = new Map<Geom, number>();
    const nodes = geoms.flatMap((geom) => nodesOf(geom, options, heights));
    super(nodes, options, new Printer());
    for (const [kind, table] of Object.entries<ReadonlyMap<string, object>>(handles)) {
      this.handles(kind === "geometry" ? "geom" : kind).keyOf = (value: { name?: string }) => {
        const bound = value.name === undefined ? undefined : table.get(value.name);
        return bound && isAlike(value, bound as Members) ? bound : value;
      };
    }
  }

  /** Prints a command on one line. */
  command(name: string, ...operands: Operand[]): void {
    this.line(`(${[name, ...operands.map(operandText)].join(" ")})`);
  }

  /** Prints a value of any kind. */
  *value<K extends HandleKind>(kind: K, value: HandleValues[K]): Chunks {
    const any = value as never;
    if (kind === "geometry") yield* this.braced(any);
    else if (kind === "transform") this.transform(kind, any);
    else if (kind === "image") this.image(kind, any);
    else this[kind as "ntransform" | "appearance" | "camera" | "window"](any);
    if (this.out.full) yield this.out.flush();
  }

  /** Prints a command that begins with `head` and ends with a value. */
  *commandWith<K extends HandleKind>(head: string, kind: K, value: HandleValues[K]): Chunks {
    this.open(`(${head}`);
    yield* this.value(kind, value);
    this.close(")");
  }

  /** Gives what is left, and warns of all that OOGL could not hold. */
  *finish(): Chunks {
    yield this.out.flush();
    warnOfLost([...this.shapes.lost], "OOGL", this.options);
    warnOfChanges(this.changes, this.options);
  }
}
