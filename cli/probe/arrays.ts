/** The answers of `probe` and `distance` as NumPy's arrays, with a row for each position. */

import { OoglError } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { encodeNpy } from "../../formats/numpy/npy.ts";
import { write } from "../../formats/write.ts";
import { noCells } from "../../geometry/model/cells.ts";
import type { Field } from "../../geometry/model/geom.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type AnswerPrinter, type Fields, NEAREST_FIELDS } from "./output.ts";

/** An npz has the positions, each field, and `found`; an npy has the one field. Outside, values are NaN. */
export function arrayPrinter(
  { fields, method }: { readonly fields: Fields; readonly method?: string },
  format: string,
  options: WarningOptions,
): AnswerPrinter<Promise<Uint8Array> | Uint8Array> {
  const bare = fields.length === 0 && method === "nearest", shown = bare ? NEAREST_FIELDS : fields;
  if (format === "npy" && shown.length !== 1) {
    throw new OoglError(
      `an .npy holds one field, not ${shown.length}; give --field, or write an .npz`,
    );
  }
  const columns = shown.map(() => new List(Float64Array)), founds = new List(Uint8Array);
  const places = new List(Float64Array), times = new List(Float64Array);
  return {
    batch(positions, { found, values, index, point, distance }, time) {
      places.append(positions), founds.append(found);
      (bare ? [Float64Array.from(index!), point!, distance!] : values).forEach((own, k) => {
        const { components } = shown[k];
        columns[k].append(
          Float64Array.from(own).map((x, i) => found[Math.floor(i / components)] ? x : NaN),
        );
      });
      if (time !== undefined) times.append(new Float64Array(found.length).fill(time));
      return [];
    },
    end() {
      const all = shown.map(({ name, components }, k): Field => (
        { name, on: "points", components, values: columns[k].toArray() }
      ));
      if (format === "npy") {
        const [{ components, values }] = all;
        const shape = [founds.length, ...components > 1 ? [components] : []];
        return encodeNpy({ shape, values });
      }
      for (const [name, list] of [["found", founds], ["time", times]] as const) {
        if (list.length > 0) {
          all.push({ name, on: "points", components: 1, values: list.toArray() });
        }
      }
      const cloud = {
        kind: "mesh",
        positions: places.toArray(),
        faces: noCells(),
        fields: all,
      } as const;
      return write(cloud, { ...options, format });
    },
  };
}
