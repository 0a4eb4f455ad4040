/** A parametric curve as polylines, after de Figueiredo, "Adaptive sampling of parametric curves", 1995. */

import { checkLimit, limitOf } from "../../core/limits.ts";
import { noCells } from "../model/cells.ts";
import type { Mesh } from "../model/geom.ts";
import { type Break, NEAR, Samples, type SamplingOptions, warnOfCoarseness } from "./samples.ts";
import { renumber } from "./seams.ts";
import type { Parametric } from "./window.ts";

/** A prime, so that the first samples do not keep step with a period. */
const FIRST_SEGMENTS = 251;
const ROUNDS = 16;

interface Segment {
  readonly a: number;
  readonly b: number;
  /** Set if the segment is to be halved there. */
  readonly middle?: number;
  readonly ends?: Break;
}

function examine(samples: Samples, a: number, b: number): Segment {
  const middle = samples.between(a, b), ends = samples.findBreak(a, middle, b);
  if (ends) {
    const isVoid = ends[0] < 0 && ends[1] < 0 && !samples.isDefined(middle);
    return { a, b, ends, middle: isVoid ? undefined : middle };
  }
  // The middle of an S lies on its chord.
  const bends = samples.bends(a, middle, b) || samples.bends(a, samples.between(a, middle), b);
  return { a, b, middle: bends ? middle : undefined };
}

function joinRuns(segments: readonly Segment[]): number[][] {
  const runs: number[][] = [[]];
  const reach = (sample: number): void => {
    if (sample >= 0 && sample !== runs.at(-1)!.at(-1)) runs.at(-1)!.push(sample);
  };
  for (const { a, b, ends } of segments) {
    if (!ends || ends[0] >= 0) reach(a);
    if (ends) reach(ends[0]), runs.push([]), reach(ends[1]);
    if (!ends || ends[1] >= 0) reach(b);
  }
  return runs.filter(({ length }) => length > 1);
}

export function plotCurve(map: Parametric, options: SamplingOptions): Mesh {
  const samples = new Samples(map, options);
  const most = Math.min(limitOf(options, "elements"), 10 / options.tolerance);
  const firsts = Array.from(
    { length: FIRST_SEGMENTS + 1 },
    (_, i) => samples.add(i / FIRST_SEGMENTS, 0),
  );
  let segments = firsts.slice(1).map((b, i) => examine(samples, firsts[i], b));
  for (let round = 0; round < ROUNDS; round++) {
    const more = segments.filter(({ middle }) => middle !== undefined).length;
    if (segments.length + more >= most) warnOfCoarseness(options);
    if (!more || segments.length + more >= most) break;
    segments = segments.flatMap((segment) => {
      const { a, middle, b } = segment;
      if (middle === undefined) return segment;
      return [examine(samples, a, middle), examine(samples, middle, b)];
    });
  }

  const runs = joinRuns(segments), first = runs[0], last = runs.at(-1)!;
  if (first && !map.isGraph && samples.distance(first[0], last.at(-1)!) < NEAR) {
    last.pop();
    if (first === last) first.push(first[0]);
    else runs[0] = runs.pop()!.concat(first);
  }
  const offsets = new Uint32Array(runs.length + 1), indices = Uint32Array.from(runs.flat());
  runs.forEach(({ length }, i) => offsets[i + 1] = offsets[i] + length);
  const positions = samples.positions(renumber(indices, samples.count));
  checkLimit(options, "elements", positions.length / 3, "vertices in a plot");
  return { kind: "mesh", positions, faces: noCells(), lines: { offsets, indices } };
}
