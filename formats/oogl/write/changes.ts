/** What the OOGL writer changes or cannot mend for Geomview's sake, and how it says so. */

import { warn, type WarningOptions } from "../../../core/warnings.ts";

const WARNINGS = {
  "lost-wafile":
    "left out a DISCGRP's wafile, which cannot go beside this output; it only speeds up a search",
  "missing-wafile":
    "left out a DISCGRP's wafile, which is missing or no word acceptor; it only speeds up a search",
  "lost-material-name":
    "left out the names of materials or lighting models, which Geomview cannot define",
  "lost-texture-name":
    "left out the names of textures, which Geomview cannot define; each use has a copy",
  "not-an-image": "a texture's file is no image, so it is named but not copied",
  "lost-filter": "left out an unknown image filter, which Geomview would run as a program",
  "divided-box": "divided the corners of a BBOX by w, which Geomview cannot read there",
  "filled-colors": "OOGL colours all vertices or none: the rest are made grey",
  "filled-vectors":
    "OOGL gives normals and texture coordinates to all vertices or none: the rest get zeros",
  "not-finite": "wrote numbers that are not finite as nan or inf, which Geomview refuses",
};

/** The kind of a warning. */
export type Change = keyof typeof WARNINGS;

export function warnOfChanges(changes: Iterable<Change>, options: WarningOptions): void {
  for (const change of changes) warn(options, change, WARNINGS[change]);
}
