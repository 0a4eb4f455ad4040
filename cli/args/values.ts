/** Parsers of flag values. Each throws a `UsageError` that says what it expected. */

import { OoglError } from "../../core/error.ts";
import { DEFAULT_LIMITS, type Limits } from "../../core/limits.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import { UsageError } from "./command.ts";

/** Runs `step`, in which an error of ours is the fault of the arguments. */
export function asUsage<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof OoglError ? new UsageError(error.message) : error;
  }
}

function numberIn(text: string): number {
  return text.trim() === "" ? NaN : Number(text);
}

export function finiteNumber(text: string): number {
  const value = numberIn(text);
  if (!Number.isFinite(value)) throw new UsageError("Expected a number.");
  return value;
}

export function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    const value = numberIn(text);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new UsageError(`Expected a whole number of at least ${least}.`);
  };
}

/** `X,Y,Z`. */
export function vector(text: string): Vec3 {
  const values = text.split(",").map(numberIn);
  if (values.length === 3 && values.every(Number.isFinite)) {
    return [values[0], values[1], values[2]];
  }
  throw new UsageError("Expected three numbers, as X,Y,Z.");
}

/** `NAME=N`. */
export function limit(text: string): Partial<Limits> {
  const [name, value = ""] = text.split("=", 2), names = Object.keys(DEFAULT_LIMITS);
  if (names.includes(name)) return { [name]: wholeNumberFrom(0)(value) };
  throw new UsageError(`Expected NAME=N, where NAME is one of ${names.join(", ")}.`);
}

export function distance(text: string): number {
  const value = finiteNumber(text);
  if (value < 0) throw new UsageError("Expected a distance of 0 or more.");
  return value;
}

/** A reader of a number above 0, which a message calls `what`. */
export function positive(what: string): (text: string) => number {
  return (text) => {
    const value = finiteNumber(text);
    if (value > 0) return value;
    throw new UsageError(`Expected ${what} above 0.`);
  };
}

export function gridSize(text: string): Vec3 {
  const [x, y, z, extra] = text.split(",").map(wholeNumberFrom(1));
  if (z === undefined || extra) throw new UsageError("Expected three counts, as NX,NY,NZ.");
  return [x, y, z];
}

export function box(text: string): Bounds {
  const corners = text.split(":");
  if (corners.length !== 2) throw new UsageError("Expected two corners, as X,Y,Z:X,Y,Z.");
  const [min, max] = corners.map(vector);
  if (min.some((low, k) => low > max[k])) throw new UsageError("Expected the least corner first.");
  return { min, max };
}

export function pixelSize(text: string): number[] {
  const sides = text.split(/[x×,]/i);
  if (sides.length <= 2 && sides.every((side) => /^\s*0*[1-9]\d{0,8}\s*$/.test(side))) {
    return [Number(sides[0]), Number(sides.at(-1))];
  }
  throw new UsageError("Expected pixels as WxH, such as 800x600, or one number for a square.");
}
