/** What text and binary UCD have in common. */

import { quoted } from "../../core/error.ts";
import type { Field } from "../../geometry/model/geom.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";
import type { Scanner } from "../stream/scanner.ts";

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
