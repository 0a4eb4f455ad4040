/** What UCD holds, as text or binary: eight kinds of cell, which any others become, and fields. */

import { counted, quoted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import { type SplitCells, splitCells } from "../../geometry/volume/split_cells.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";
import type { Field } from "../../geometry/model/geom.ts";
import type { Scanner } from "../stream/scanner.ts";

/** The field on cells that holds their material ids, named as by VTK. */
export const MATERIAL_FIELD = "Material Id";

/** The material id of every cell where there is no such field. */
export const DEFAULT_MATERIAL = 1;

export interface UcdCell {
  readonly vtk: number;
  readonly word: string;
  /** VTK's number for each node, in UCD's order. */
  readonly nodes: readonly number[];
}

export function listUcdCells(): UcdCell[] {
  const linear = Object.values(CELL).filter((vtk) => vtk <= CELL.pyramid).map(cellType);
  return linear.flatMap(({ vtk, ucd }) => ucd ? { vtk, ...ucd } : []);
}

/** Cuts up the cells that UCD lacks. Curved cells keep their corners only. */
export function toUcdCells(layout: UnstructuredLayout, options: WarningOptions): SplitCells {
  let curved = 0;
  const plain = splitCells(layout, ({ ucd }) => ucd !== undefined, (type, size) => {
    if (type.size > type.corners.length && type.cornerWeights) curved++;
    if (!type.plainer?.[size]) return type.substitute;
    const { vtk, corners } = cellType(type.plainer[size]);
    return { vtk, cells: [corners] };
  });
  if (plain.skipped.length > 0) {
    const cells = counted(plain.skipped.length, "cell");
    warn(options, "skipped-cells", `left out ${cells} that UCD cannot hold`);
  }
  if (curved) {
    warn(options, "lost-curves", `kept only the corners of ${counted(curved, "curved cell")}`);
  }
  return plain;
}

/** All of a file up to the data of the whole model. */
export interface UcdContent extends Pick<UnstructuredLayout, "positions" | "cells" | "cellTypes"> {
  readonly materials: Int32Array;
  readonly fields: readonly Field[];
  readonly hasModelData: boolean;
}

/** What programs write in place of a unit: meshio and LaGriT put the type of the numbers there. */
const NO_UNIT = /^(null|none|unknown|no[ _]?units?|real|integer|-*)$/i;

/** Gives the fields of the nodes, or of the cells, distinct names. */
export class FieldNames {
  readonly #names = new Set<string>();

  constructor(readonly scan: Scanner) {}

  next(given: string, unit: string): string {
    if (!NO_UNIT.test(unit)) {
      const text = `left out the units of fields, such as ${quoted(unit)} of ${quoted(given)}`;
      this.scan.warn("lost-unit", text);
    }
    let name = given;
    if (!name || this.#names.has(name)) {
      name = `${given || "field"}_${this.#names.size + 1}`;
      this.scan.warn("renamed-field", `named the field ${quoted(given)} ${quoted(name)}`);
    }
    this.#names.add(name);
    return name;
  }
}

/** One `Map` holds only 2²⁴ keys, so the ids are spread over several. */
const SHARDS = 61;

/** The indices of arbitrary whole-number ids, in the order added. Consecutive ids take no memory. */
export class Ids {
  count = 0;
  #first = 0;
  #shards?: Map<number, number>[];

  /** Gives `id` the next index. False if it has one already. */
  add(id: number): boolean {
    if (this.count === 0) this.#first = id;
    if (this.#shards || id !== this.#first + this.count) {
      if (this.indexOf(id) >= 0) return false;
      if (!this.#shards) {
        this.#shards = Array.from({ length: SHARDS }, () => new Map());
        for (let i = 0; i < this.count; i++) this.#shard(this.#first + i).set(this.#first + i, i);
      }
      this.#shard(id).set(id, this.count);
    }
    this.count++;
    return true;
  }

  /** -1 if there is no such id. */
  indexOf(id: number): number {
    if (!Number.isInteger(id)) return -1;
    if (this.#shards) return this.#shard(id).get(id) ?? -1;
    const index = id - this.#first;
    return index >= 0 && index < this.count ? index : -1;
  }

  #shard(id: number): Map<number, number> {
    return this.#shards![Math.abs(id) % SHARDS];
  }
}
