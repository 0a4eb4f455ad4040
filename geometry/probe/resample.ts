/** Puts the fields of one data set on the points of another. */

import { counted, OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { boundsOf } from "../model/bounds.ts";
import type { Field, Floats, Geom, Mesh } from "../model/geom.ts";
import { withoutHidden } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { hullPoints } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { blocksOf, chooseCarrier, countPoints, joinFields, type ResampleGrid } from "./carrier.ts";
import { type ProbeOptions, Prober } from "./probe.ts";

export type { ResampleGrid };

function probeFields(prober: Prober, carrier: Mesh | Volume, options: ProbeOptions): Field[] {
  const count = countPoints(carrier);
  const width = prober.fields.reduce((sum, { components }) => sum + components, 0);
  checkLimit(options, "elements", count, "points");
  checkLimit(options, "bytes", count * width * Float64Array.BYTES_PER_ELEMENT, "bytes of fields");
  const fields = prober.fields.map(({ name, components, role, values }): Field => ({
    name,
    on: "points",
    components,
    values: new Float64Array(components * count),
    // Colours in doubles run from 0 to 1, which those from bytes do not.
    ...role && !(role === "colors" && values instanceof Uint8Array) && { role },
  }));
  let missed = count;
  for (const [start, block] of blocksOf(carrier)) {
    const { found, values } = prober.probe(block);
    fields.forEach((field, f) => field.values.set(values[f], start * field.components));
    missed -= found.reduce((sum, one) => sum + one, 0);
  }
  if (missed > 0) {
    const text = `outside the data, and so without values (NaN): ${missed} of `;
    warn(options, "outside the data", text + counted(count, "point"));
  }
  return fields;
}

/**
 * The target with the fields of `source` on its points, in doubles; NaN where a point is outside
 * the data. The target's own fields stay unless one is replaced. A grid, and a target that holds
 * volumes, gives a volume. Any other is flattened to a mesh, and takes the source's vertex colours.
 *
 * @throws {OoglError} As {@linkcode Prober} does, or if the source has no fields.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const finer = resample({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 *   fields: [{ name: "heat", on: "points", components: 1, values: Float64Array.of(10, 30) }],
 * }, { size: [3, 1, 1] });
 * deepStrictEqual(finer.fields?.[0].values, Float64Array.of(10, 20, 30));
 * ```
 */
export function resample(
  source: Geom,
  target: Geom | ResampleGrid,
  options: ProbeOptions = {},
): Mesh | Volume {
  const once = warningOnce(options), volume = asVolume(source, once);
  const prober = new Prober(volume, once);
  if (prober.fields.length === 0) {
    throw new OoglError(`the source has no fields that the method ${prober.method} can resample`);
  }
  const carrier = chooseCarrier(
    target,
    () => boundsOf(hullPoints(withoutHidden(volume).layout)),
    once,
  );
  const added = probeFields(prober, carrier, once), fields = joinFields(carrier, added);
  const colors = added.find(({ name, components }) => name === "RGBA" && components === 4);
  if (!colors || carrier.kind === "volume") return { ...carrier, fields };
  const others = fields.filter((field) => field !== colors);
  return { ...carrier, colors: colors.values as Floats, fields: others };
}
