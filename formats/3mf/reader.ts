/** Reads the 3D Manufacturing Format: its core, colour groups, and the production extension. */

import type { Reader } from "../format.ts";
import { OoglError } from "../../core/error.ts";
import { emit } from "../stream/parsing.ts";
import { openArchive } from "../zip/archive.ts";
import { USUAL_PART } from "./names.ts";
import { readPackage, startPart } from "./package.ts";

/** Reads the build of a 3MF package. An object that is used several times is one shared value. */
export const read3mf: Reader = function* (scan) {
  const archive = yield* openArchive(scan), part = startPart(archive);
  if (part === undefined) {
    const reason =
      `this zip archive is no 3MF package: it has no model file, such as ${USUAL_PART}`;
    throw new OoglError(reason, { source: scan.options.source });
  }
  yield* emit(readPackage(archive, part));
};
