/** A camera for the RIB writer. */

import type { RibOptions } from "../formats/rib/writer.ts";
import type { Camera } from "../geometry/model/camera.ts";
import { framesOf, halfField, viewOf } from "../render/setup/view.ts";

/** The options that show what `camera` sees in a picture of this size. */
export function seenBy(camera: Camera, width: number, height: number): RibOptions {
  const view = viewOf(camera, width, height);
  return { view: { ...view, halfField: halfField(camera) }, frames: framesOf(view) };
}
