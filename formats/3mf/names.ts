/** The names that the 3MF specifications fix, and how a unit and metadata travel with geometry. */

import type { Comment, Geom } from "../../geometry/model/geom.ts";
import { decodeText, toBytes } from "../stream/text.ts";

const SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing";
export const CORE = `${SCHEMAS}/core/2015/02`;
export const MATERIALS = `${SCHEMAS}/material/2015/02`;
export const PRODUCTION = `${SCHEMAS}/production/2015/06`;
export const MODEL_RELATION = `${SCHEMAS}/2013/01/3dmodel`;
export const USUAL_PART = "3D/3dmodel.model";
export const RELATIONS_PART = "_rels/.rels";
export const USUAL_UNIT = "millimeter";

/** The length of each unit in millimetres. */
export const UNITS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    micron: 0.001,
    millimeter: 1,
    centimeter: 10,
    inch: 25.4,
    foot: 304.8,
    meter: 1000,
  }),
);

/** The metadata of the core specification that people write. */
export const METADATA = ["Title", "Designer", "Description", "Copyright", "LicenseTerms", "Rating"];

/** In OOGL, `COMMENT unit 3MF {inch}` or `COMMENT Designer 3MF {...}`. */
export function noteComment(label: string, text: string): Comment {
  return { kind: "comment", label, type: "3MF", data: toBytes(text) };
}

/** The label and text of `geom`, if it is a comment that gives a unit or metadata. */
export function noteOf(geom: Geom): [label: string, text: string] | undefined {
  if (geom.kind !== "comment" || geom.type !== "3MF") return undefined;
  const { label } = geom, text = decodeText(geom.data).trim();
  const isKnown = label === "unit" ? UNITS.has(text) : METADATA.includes(label);
  return isKnown ? [label, text] : undefined;
}
