/** The answers of `probe` as a chart: along lines, or over time. */

import { drawChart, serializeChart } from "../../chart/chart.ts";
import type { ChartOptions, Curve } from "../../chart/layout.ts";
import { OoglError } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";
import { writeImage } from "../../formats/image/read_write.ts";
import { columnNames } from "../../formats/points/cells.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { subtract, vectorAt } from "../../geometry/math/vector.ts";
import type { Field } from "../../geometry/model/geom.ts";
import type { Prober } from "../../geometry/probe/probe.ts";
import type { AnswerPrinter } from "./output.ts";

export interface ChartPlan extends ChartOptions {
  /** `svg`, or the name of an image format. */
  readonly format: string;
  /** The ends of each line, and the positions on one. With no lines the chart is over time. */
  readonly lines: readonly (readonly Vec3[])[];
  readonly count: number;
}

/** The rows of answers that make one curve of each column. */
interface Run {
  /** What tells it from the others; empty if there are none. */
  readonly name: string;
  readonly x: ArrayLike<number>;
  readonly first: number;
  readonly stride: number;
}

const MOST_RUNS = 1000;

const brief = (value: number): number => Number(value.toPrecision(7));
const placeText = (position: Vec3): string => `(${position.map(brief).join(", ")})`;

function runsAlongLines({ lines, count }: ChartPlan, times: readonly number[]): Run[] {
  const distances = lines.map(([from, to]) => {
    const length = Math.hypot(...subtract(to, from));
    return Float64Array.from({ length: count }, (_, i) => i / Math.max(count - 1, 1) * length);
  });
  return (times.length ? times : [undefined]).flatMap((time, step) =>
    distances.map((x, k) => {
      const parts = [
        ...lines.length > 1 ? [`line ${k + 1}`] : [],
        ...time === undefined ? [] : [`t = ${brief(time)}`],
      ];
      return { name: parts.join(", "), x, first: (step * lines.length + k) * count, stride: 1 };
    })
  );
}

function runsOverTime(positions: Float64Array, times: readonly number[]): Run[] {
  const stride = positions.length / 3;
  return Array.from({ length: stride }, (_, first) => (
    { name: `at ${placeText(vectorAt(positions, first))}`, x: times, first, stride }
  ));
}

/** What tells a curve from the others of its field, whose name is on the axis. */
function entryOf(field: Field, component: number, run: string, runs: number): string {
  if (field.components === 1 && runs > 1) return run;
  const isLong = field.components > 1 && field.name.length > 10;
  const column = isLong ? `component ${component}` : columnNames(field)[component];
  return run ? `${column}, ${run}` : column;
}

function titleOf({ lines }: ChartPlan): string {
  if (lines.length !== 1) return lines.length ? "distance along the line" : "time";
  return `distance from ${lines[0].map(placeText).join(" toward ")}`;
}

/** Keeps all answers, and gives the whole file at the end. */
export function chartPrinter(
  { fields }: Prober,
  plan: ChartPlan,
): AnswerPrinter<Promise<Uint8Array | string>> {
  if (fields.length === 0) throw new OoglError("there are no fields to plot");
  const columns = fields.map(() => new List(Float64Array)), places = new List(Float64Array);
  const times: number[] = [];
  function curvesOf(runs: readonly Run[]): Curve[] {
    return fields.flatMap((field, f) =>
      columnNames(field).flatMap((_, k) =>
        runs.map(({ name, x, first, stride }) => ({
          name: entryOf(field, k, name, runs.length),
          quantity: field.name,
          x,
          y: Float64Array.from(x, (_, i) =>
            columns[f].array[(first + i * stride) * field.components + k]),
        }))
      )
    );
  }
  return {
    batch(positions, { values }, time): Uint8Array[] {
      if (time !== undefined && time !== times.at(-1)) times.push(time);
      if (plan.lines.length === 0 && times.length === 1) {
        for (const x of positions) {
          places.push(x);
        }
      }
      if (places.length > 3 * MOST_RUNS) {
        throw new OoglError(`a chart holds the history of at most ${MOST_RUNS} positions`);
      }
      values.forEach((list, f) => list.forEach((value) => columns[f].push(value)));
      return [];
    },
    async end(): Promise<Uint8Array | string> {
      const runs = plan.lines.length
        ? runsAlongLines(plan, times)
        : runsOverTime(places.toArray(), times);
      const curves = curvesOf(runs), options = { ...plan, xLabel: titleOf(plan) };
      if (plan.format === "svg") return serializeChart(curves, options);
      return await writeImage(drawChart(curves, options), { ...plan, codecs: NATIVE_CODECS });
    },
  };
}
