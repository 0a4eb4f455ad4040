import type { Reader } from "../../format.ts";
import { emit } from "../../stream/parsing.ts";
import { Context } from "./context.ts";
import { readFirstObject, startsObject } from "./object.ts";
import { warnOfLeftovers } from "./words.ts";

/** Reads OOGL, and hands on each top-level object as soon as it is complete. */
export const readOogl: Reader = function* (scan) {
  const context = new Context();
  do {
    yield* emit(yield* context.complete(scan, readFirstObject));
  } while (yield* startsObject(scan));
  yield* warnOfLeftovers(scan, "the object");
};
