/** New fields from formulas in the old ones. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { allFinite } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { assemble, type Scope } from "../expression/compile.ts";
import { type Expression, mistake, parseDefinition } from "../expression/parse.ts";
import { Assembler } from "../expression/program.ts";
import { componentOf, kindOf, type Value } from "../expression/tensors.ts";
import { cellCount, sequence } from "../model/cells.ts";
import type { Field, Geom, Mesh } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { chooseCarrier } from "../probe/resample.ts";
import { isAttribute } from "../volume/attribute_fields.ts";
import { findVisiblePoints, GHOST_FIELD } from "../volume/hidden.ts";
import { asVolume, surfaceData } from "../volume/layout.ts";
import { findField } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { Domain, type FieldOptions } from "./domain.ts";

type Call = Extract<Expression, { kind: "call" }>;

const AXES = ["x", "y", "z"];
/** Gradients of gradients triple in size each time. */
const MOST_DIFFERENTIATED = 81;
const MOST_NESTED = 32;

/** The fields so far, and the values of formulas in them. */
class Calculator {
  fields: readonly Field[];
  readonly #domain: Domain;
  readonly #gradients = new WeakMap<Field, Field>();
  #depth = 0;

  constructor(domain: Domain, fields: readonly Field[]) {
    this.#domain = domain;
    this.fields = fields;
  }

  #onCells(field: Field): Field {
    const twin = this.fields.includes(field) ? findField(this.fields, field.name, "cells")! : field;
    return this.#domain.toCells(twin.components === field.components ? twin : field);
  }

  #argument(call: Call): Field {
    const [term] = call.args;
    if (++this.#depth > MOST_NESTED) {
      throw mistake(call, `functions of whole fields go more than ${MOST_NESTED} deep`);
    }
    const field = term.kind === "name" && findField(this.fields, term.name) || this.evaluate(term);
    this.#depth--;
    return field;
  }

  #differentiate(call: Call, takes?: readonly number[]): Field {
    const field = this.#argument(call), { components } = field;
    if (takes ? !takes.includes(components) : components > MOST_DIFFERENTIATED) {
      const advice = components === 1 ? "; its slope is grad(...)" : "";
      throw mistake(call, `${call.name} cannot take ${kindOf(components)}`, advice);
    }
    return remembered(this.#gradients, field, () => this.#domain.gradient(field));
  }

  /** It is on the cells if any of its fields is, and else on the points. */
  evaluate(term: Expression): Field {
    const domain = this.#domain, code = new Assembler(), inputs: Field[] = [];
    const load = (field: Field): Value => {
      if (!inputs.includes(field)) inputs.push(field);
      const length = field.components;
      return Array.from({ length }, (_, k) => code.load(inputs.indexOf(field), k, length));
    };
    const slope = (g: Value, component: number, axis: number) =>
      g[3 * component + axis] ?? code.constant(0);
    const sum = (terms: Value) => terms.reduce((total, term) => code.apply("+", total, term));
    const functions: Record<string, (call: Call) => Value> = {
      grad: (call) => load(this.#differentiate(call)),
      div: (call) => {
        const g = load(this.#differentiate(call, [2, 3, 6, 9]));
        if (g.length <= 9) return [sum(AXES.map((_, k) => slope(g, k, k)))];
        const order = Array.from(sequence(g.length / 3));
        return AXES.map((i) => sum(AXES.map((j, k) => slope(g, componentOf(order, i + j)!, k))));
      },
      curl: (call) => {
        const g = load(this.#differentiate(call, [2, 3]));
        return [[1, 2], [2, 0], [0, 1]].map(([i, j]) =>
          code.apply("-", slope(g, j, i), slope(g, i, j))
        );
      },
      points: (call) => load(domain.toPoints(this.#argument(call))),
      cells: (call) => load(this.#onCells(this.#argument(call))),
    };
    const scope: Scope = {
      names: [...this.fields.map(({ name }) => name), ...AXES],
      functions: new Map(Object.entries(functions)),
      find: (name) => {
        const field = findField(this.fields, name), axis = AXES.indexOf(name);
        return field ? load(field) : axis < 0 ? undefined : [load(domain.positions)[axis]];
      },
    };
    const value = assemble(code, term, scope);
    const on = inputs.some(({ on }) => on === "cells") ? "cells" : "points";
    const values = domain.allocate(on, value.length);
    const arrays = inputs.map((field) => (on === "cells" ? this.#onCells(field) : field).values);
    code.link([value])(arrays, [values], values.length / value.length);
    return { name: "", on, components: value.length, values };
  }
}

/** Says how many of the items that count have no finite value; nothing if all have one. */
function describeGaps(volume: Volume, { hidden }: Domain, field: Field): string[] {
  const { name, on, components, values } = field;
  if (allFinite(values)) return [];
  const all = sequence(values.length / components);
  const shown = on === "points"
    ? findVisiblePoints(volume) ?? all
    : all.filter((i) => !hidden?.[i]);
  let gaps = 0;
  for (const item of shown) {
    let zero = 0;
    for (let k = 0; k < components; k++) zero += 0 * values[components * item + k];
    if (zero !== 0) gaps++;
  }
  return gaps ? [`${quoted(name)} at ${gaps} of ${counted(shown.length, on.slice(0, -1))}`] : [];
}

/**
 * Adds a field for each of `definitions`, such as `"w = mag(curl(U))"`. It replaces any of that
 * name, and later ones see it. A formula that uses a field on cells gives one on cells, and any other
 * one on points. Geometry that holds volumes gives a volume; any other is flattened.
 *
 * @throws {OoglError} For a mistake in a formula, an unknown name or a field of the wrong kind.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const { fields } = calc({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 * }, ["heat = 10 + 5*x", "slope = mag(grad(heat))"]);
 * deepStrictEqual(fields?.[1].values, Float64Array.of(5, 5));
 * ```
 */
export function calc(
  geom: Geom,
  definitions: string | readonly string[],
  options: FieldOptions = {},
): Mesh | Volume {
  const parsed = [definitions].flat().map(parseDefinition), once = warningOnce(options);
  const carrier = chooseCarrier(geom, () => null, once), volume = asVolume(carrier, once);
  const domain = new Domain(volume, once), old = volume.fields ?? [];
  const calculator = new Calculator(domain, old);
  for (const { name, term } of parsed) {
    if (name === GHOST_FIELD) throw new OoglError(`${name} marks hidden cells, and cannot be set`);
    const field = { ...calculator.evaluate(term), name };
    calculator.fields = [...calculator.fields.filter((other) => other.name !== name), field];
  }
  const { fields } = calculator, added = fields.filter((field) => !old.includes(field));
  const gaps = once.onWarning ? added.flatMap((field) => describeGaps(volume, domain, field)) : [];
  if (gaps.length) warn(once, "not-finite", `there is no finite value for ${gaps.join(", ")}`);
  if (carrier.kind === "volume") return { ...volume, fields };
  // A mesh has no room for values on its polylines or bare points, and keeps its colours apart.
  const fits = ({ on, components, values }: Field): boolean =>
    on === "points" || values.length === components * cellCount(carrier.faces);
  if (!added.every(fits) || added.some(isAttribute)) return surfaceData({ ...volume, fields });
  const kept = carrier.fields?.filter(({ name }) => !added.some((field) => field.name === name));
  return { ...carrier, fields: [...kept ?? [], ...added] };
}
