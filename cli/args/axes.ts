/** Flags that name axes of N-dimensional space. */

import { type Flag, UsageError } from "./command.ts";

const NAMES = ["x", "y", "z", "w"];

export const W_AS_AXIS_FLAG: Flag = {
  spec: "--w-as-axis",
  help: "Take the w of a 4OFF or the like for a fourth coordinate, and do not divide by it",
};

/** A letter, or a number from 0. */
export function axis(text: string): number {
  const word = text.trim().toLowerCase();
  if (NAMES.includes(word)) return NAMES.indexOf(word);
  if (/^\d{1,9}$/.test(word)) return Number(word);
  throw new UsageError("Expected an axis: x, y, z, w or a number from 0.");
}

/** Different axes, separated by commas. */
export function axes(text: string): number[] {
  const list = text.split(",").map(axis);
  if (new Set(list).size < list.length) throw new UsageError("Expected different axes.");
  return list;
}
