/**
 * The picture that `render` gives, where no space, group or field has a part in it. The code for those
 * takes longer to load than a small model takes to draw, so the command tries this first.
 */

import { warningOnce } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import type { Image } from "../../image/image.ts";
import { Compositor, sizeOf } from "../post/compositor.ts";
import { checkOptions, type RenderOptions, warnOfIdleOptions } from "./options.ts";
import { Stager } from "./staging.ts";

function isSpecial(node: Geom): boolean {
  return node.kind === "group" || node.kind === "volume" || node.kind === "sphere" && !!node.space;
}

/** Nothing if the picture needs the whole of `render`. */
export function renderOrdinary(geom: Geom, options: RenderOptions): Image | undefined {
  const checked = checkOptions(warningOnce(options)), size = sizeOf(checked);
  const { space, model, field, arrange } = checked;
  if ((space ?? model ?? field ?? arrange) !== undefined) return undefined;
  if (nodesOf(geom, checked).some(isSpecial)) return undefined;
  warnOfIdleOptions(checked);
  const stager = new Stager(),
    subject = stager.finite(geom, checked),
    staged = { ...checked, subject, transient: true };
  return new Compositor().draw(
    (pane) => ({ ...stager.stage(subject, pane, staged), geom: subject }),
    size,
    0,
    staged,
  ).image;
}
