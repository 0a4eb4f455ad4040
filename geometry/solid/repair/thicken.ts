/** Makes a thin solid of an open sheet, with the sheet's own triangles on both sides. */

import { dotAt, normalizeAt, triangleNormalInto } from "../../math/packed.ts";
import { edgesOfKind } from "../../mesh/defects.ts";
import { nextCorner, previousCorner } from "../../model/cells.ts";
import { mend, type Mended } from "./mend.ts";
import { diagonalOf, edgeLength, joinSkins, type Scale, Skin } from "./skin.ts";
import { PATCH, SkinBuilder, UNCHECKED } from "./skin.ts";

/** Each side moves by this share of the model's size, but by no more than that of the sheet's own. */
const DEPTH = 0.002, OWN_DEPTH = 0.02;
/** Where a sheet folds too tightly for that, it is tried this much thinner. */
const THINNER = [1, 1 / 8];
/** At a crease a vertex moves farther, to keep the thickness, but by this factor at most. */
const MITRE = 2;

/** For each vertex its normal, weighted by angle, and as long as it takes to lift its faces by 1. */
function findLifts({ positions: p, triangles: t }: Skin): Float64Array {
  const lifts = new Float64Array(p.length), normals = new Float64Array(t.length);
  for (let h = 0; h < t.length; h++) {
    const a = t[h], b = t[nextCorner(h)], c = t[previousCorner(h)], at = h - h % 3;
    triangleNormalInto(normals, at, p, a, b, c);
    const sides = edgeLength(p, a, b) ** 2 + edgeLength(p, a, c) ** 2 - edgeLength(p, b, c) ** 2;
    const angle = Math.atan2(normalizeAt(normals, at), sides / 2);
    for (let k = 0; k < 3; k++) lifts[3 * a + k] += angle * normals[at + k];
  }
  const cosines = new Float64Array(p.length / 3).fill(1);
  for (let at = 0; at < lifts.length; at += 3) normalizeAt(lifts, at);
  t.forEach((a, h) => cosines[a] = Math.min(cosines[a], dotAt(lifts, 3 * a, normals, h - h % 3)));
  return lifts.map((x, at) => x / Math.max(cosines[Math.floor(at / 3)], 1 / MITRE));
}

function offset(sheet: Skin, lifts: Float64Array, depth: number, { round }: Scale): Skin {
  const { positions: p, triangles: t, sources, table, vertexCount: back } = sheet;
  const side = (by: number): Skin =>
    new Skin(p.map((x, at) => round(x + by * lifts[at])), t, sources);
  const out = new SkinBuilder().addSkin(joinSkins([side(depth), side(-depth).turned()]));
  for (const edge of edgesOfKind(table, "open")) {
    const h = table.halfEdge[edge], a = t[h], b = t[nextCorner(h)], source = sources[table.face[h]];
    out.addTriangle(b, a, a + back, source, PATCH | UNCHECKED);
    out.addTriangle(b, a + back, b + back, source, PATCH | UNCHECKED);
  }
  return out.build();
}

/** Gives nothing if the sheet is one-sided, or its crossings cannot be mended. */
export function thicken(sheet: Skin, scale: Scale): Mended | undefined {
  if (edgesOfKind(sheet.table, "flipped").length > 0) return;
  const full = Math.min(DEPTH * scale.size, OWN_DEPTH * diagonalOf(sheet.positions));
  const lifts = findLifts(sheet);
  let longest = 0;
  for (let at = 0; at < lifts.length; at += 3) {
    longest = Math.max(longest, dotAt(lifts, at, lifts, at));
  }
  for (const share of THINNER) {
    const depth = Math.max(share * full, 16 * scale.grain);
    const mended = mend(offset(sheet, lifts, depth, scale), scale);
    if (mended) {
      return { skin: mended.skin, moved: Math.max(depth * Math.sqrt(longest), mended.moved) };
    }
  }
}
