/**
 * The colours that follow the faces of an OFF and the polylines of a SKEL. None is written as a
 * colormap index, which would stand for another colour in each program that reads it.
 */

import type { Floats } from "../../../geometry/model/geom.ts";
import { shortestFloat32 } from "../../stream/decimal.ts";
import type { Printer } from "../../stream/printer.ts";
import { type ColorPrinter, printFloats } from "./records.ts";

/** Whether the colour is exactly four bytes, one of them large enough to show that it is. */
function isBytes(colors: Floats, at: number): boolean {
  const single = colors instanceof Float32Array;
  let largest = 0;
  for (let i = at; i < at + 4; i++) {
    const byte = Math.round(255 * colors[i]), back = byte / 255;
    if ((single ? Math.fround(back) : back) !== colors[i]) return false;
    largest = Math.max(largest, byte);
  }
  return largest > 1;
}

/** A reader divides by 255 if any component exceeds 1. */
function scaleOf(colors: Floats, at: number): number {
  return Math.max(colors[at], colors[at + 1], colors[at + 2], colors[at + 3]) > 1 ? 255 : 1;
}

/** Other programs take a number without a point for a byte. */
function printWithPoint(out: Printer, value: number): void {
  out.number(value);
  if (!Number.isInteger(value) || Math.abs(value) > 1e20) return;
  out.length--;
  out.text(".0 ");
}

function printTextFaceColor(out: Printer, colors: Floats, at: number): void {
  if (isBytes(colors, at)) {
    for (let i = at; i < at + 4; i++) out.number(Math.round(255 * colors[i]));
  } else {
    const scale = scaleOf(colors, at), single = colors instanceof Float32Array;
    for (let i = at; i < at + 4; i++) {
      printWithPoint(out, scale * (single ? shortestFloat32(colors[i]) : colors[i]));
    }
  }
  out.endLine();
}

function printBinaryColor(out: Printer, colors: ArrayLike<number>, at: number): void {
  out.reserve(4).setInt32(out.length, 4);
  out.length += 4;
  printFloats(out, colors, at, 4);
}

function printBinaryFaceColor(out: Printer, colors: Floats, at: number): void {
  if (scaleOf(colors, at) === 1) printBinaryColor(out, colors, at);
  else printBinaryColor(out, colors.slice(at, at + 4).map((value) => 255 * value), 0);
}

function printTextLineColor(out: Printer, colors: Floats, at: number): void {
  out.numbers(colors, at, 4);
  out.endLine();
}

export function faceColorPrinter(binary: boolean): ColorPrinter {
  return binary ? printBinaryFaceColor : printTextFaceColor;
}

export function lineColorPrinter(binary: boolean): ColorPrinter {
  return binary ? printBinaryColor : printTextLineColor;
}
