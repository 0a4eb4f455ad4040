/** Flags that several filters declare alike. */

import { type Flag, UsageError } from "./command.ts";
import { finiteNumber } from "./values.ts";

export const CREASE_FLAG: Flag = {
  spec: "--crease <degrees>",
  help: "Keep an edge sharp if its faces' normals differ by more than this",
  parse(text) {
    const degrees = finiteNumber(text);
    if (degrees >= 0 && degrees <= 180) return degrees;
    throw new UsageError("Expected an angle from 0 to 180 degrees.");
  },
};

export const SCALAR_FLAG: Flag = {
  spec: "--field <name>",
  help: "A field, a component such as U_0, or x, y or z (default: the only scalar field)",
};
