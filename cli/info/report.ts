/** The short report of `oogl info`, for people. */

import { counted, printable } from "../../core/error.ts";
import { type EdgeKind, MOST_PLACES } from "../../geometry/mesh/defects.ts";
import type { Description, FieldSummary } from "../../geometry/model/describe.ts";
import type { Topology } from "../../geometry/mesh/topology.ts";
import type { Overlaps } from "../../geometry/solid/check/overlaps.ts";

export interface Found extends Description {
  readonly format: string;
  /** Those of a series, of which one is described. */
  readonly times?: readonly number[];
  /** Those that move nodes, with their lengths in seconds. */
  readonly animations?: readonly { readonly name: string | null; readonly duration: number }[];
  /** Sought only among several shells that have no faulty edge. */
  readonly overlaps?: Overlaps;
}

type Row = [label: string, text: string];

const DIGITS = 7;

/** One labelled line for each thing that the geometry has. */
export function report(description: Found): string {
  const rows: Row[] = [
    ["format", description.format],
    ...description.times ? [timesRow(description.times)] : [],
    ...(description.animations ?? []).map(({ name, duration }): Row => [
      "animation",
      `${name ?? "without a name"}, ${rounded(duration, 4)} s`,
    ]),
    ...countRows(description),
    ...measureRows(description),
    ...description.faces ? topologyRows(description.topology) : [],
    ...watertightRows(description),
    ...colorRows(description),
    ...description.fields.map(fieldRow),
  ];
  return rows.map(([label, text]) => `${label.padEnd(11)}${printable(text)}\n`).join("");
}

function timesRow(times: readonly number[]): Row {
  return ["times", `${counted(times.length, "step")}, ${times[0]} to ${times.at(-1)}`];
}

function rounded(value: number, digits: number = DIGITS): string {
  return String(Number(value.toPrecision(digits)));
}

/** Rounds to the digits that matter in an object of `size`, however far from the origin it is. */
function point(coordinates: readonly number[], size: number): string {
  const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  return coordinates.map((value) => {
    if (!(size > 0 && size < Infinity)) return String(value);
    const digits = DIGITS + magnitude(value) - magnitude(size);
    return digits < 1 ? "0" : rounded(value, Math.min(digits, 17));
  }).join(" ");
}

function countRows(description: Description): Row[] {
  const { vertices, faces, triangles, polylines, segments, cells } = description;
  const rows: Row[] = [["vertices", `${vertices}`]];
  if (faces) rows.push(["faces", `${faces} (${counted(triangles, "triangle")})`]);
  if (polylines) rows.push(["polylines", `${polylines} (${counted(segments, "segment")})`]);
  if (cells) rows.push(["cells", `${cells}`]);
  return rows;
}

function measureRows(description: Description): Row[] {
  const { bounds, polylines, length, faces, area, volume, centroid } = description;
  if (!bounds) return [];
  const sides = bounds.max.map((max, axis) => max - bounds.min[axis]), size = Math.max(...sides);
  const rows: Row[] = [
    ["bounds", `${point(bounds.min, size)} to ${point(bounds.max, size)}`],
    ["size", sides.map((side) => rounded(side)).join(" x ")],
  ];
  if (polylines) rows.push(["length", rounded(length)]);
  if (faces) rows.push(["area", rounded(area)]);
  if (volume !== null) {
    rows.push(["volume", rounded(volume) + (volume < 0 ? " (the faces point inward)" : "")]);
  }
  if (centroid) rows.push(["centroid", point(centroid, size)]);
  return rows;
}

function topologyRows(topology: Topology): Row[] {
  const { boundaryEdges, boundaryLoops, nonManifoldEdges } = topology;
  if (!topology.edges) return [["surface", "none: every face is a line or a point"]];
  const gaps = `${counted(boundaryEdges, "boundary edge")} in ${counted(boundaryLoops, "loop")}`;
  const surface = [
    topology.closed ? "closed" : `open (${gaps})`,
    topology.oriented ? "oriented" : "not consistently oriented",
    ...nonManifoldEdges ? [counted(nonManifoldEdges, "non-manifold edge")] : [],
  ];
  const counts = [
    counted(topology.components, "component"),
    counted(topology.vertices, "distinct vertex", "distinct vertices"),
    counted(topology.edges, "edge"),
    `Euler characteristic ${topology.euler}`,
  ];
  return [["surface", surface.join(", ")], ["topology", counts.join(", ")]];
}

const DEFECTS: Record<EdgeKind, { cause: string; advice: string }> = {
  "open": {
    cause: "with a face on one side only (a hole or a crack)",
    advice: '"oogl bdy" shows where; "oogl weld --precision P" closes cracks up to P wide',
  },
  "non-manifold": {
    cause: "where three or more faces meet (an inner wall, a doubled face, or parts that touch)",
    advice: '"oogl bdy --edges non-manifold" shows where',
  },
  "flipped": {
    cause: "between faces that point to opposite sides",
    advice: '"oogl bdy --edges flipped" shows where; "oogl orient" turns the faces',
  },
};

function watertightRows({ topology, defects, inverted, overlaps, bounds }: Found): Row[] {
  if (!topology.edges) return [];
  const faults = defects.map(({ kind, edges, groups, places }) => {
    const { cause, advice } = DEFECTS[kind];
    return { what: `${counted(edges, "edge")} ${cause}`, groups, places, advice };
  });
  if (inverted.shells > 0) {
    const what = `${counted(inverted.shells, "shell")} inside out`;
    const advice = '"oogl orient" turns the faces';
    faults.push({ what, groups: inverted.shells, places: inverted.places, advice });
  }
  if (overlaps?.faces) {
    const least = overlaps.partial ? "at least " : "";
    const what = `${least}${counted(overlaps.faces, "face")} where shells overlap or touch`;
    const advice = '"oogl check -o FILE" marks them; "oogl repair" unites the shells';
    faults.push({ what, groups: 0, places: overlaps.places.slice(0, MOST_PLACES), advice });
  }
  if (faults.length === 0) {
    const unsure = 'yes, unless its shells overlap; "oogl check" takes the time to see';
    return [["watertight", overlaps?.partial ? unsure : "yes"]];
  }
  const size = bounds ? Math.max(...bounds.max.map((max, axis) => max - bounds.min[axis])) : 0;
  const lines = faults.flatMap(({ what, groups, places, advice }) => {
    const at = places.map((place) => `(${point(place, size).replaceAll(" ", ", ")})`).join(" ");
    const more = groups > places.length
      ? ` and ${counted(groups - places.length, "more place")}`
      : "";
    return [what, ...at ? [`  at ${at}${more}`] : [], `  ${advice}`];
  });
  return [["watertight", "no"], ...lines.map((line): Row => ["", line])];
}

function colorRows({ colors, meanColor }: Description): Row[] {
  if (!meanColor) return [];
  const where = colors === "both" ? "face and vertex" : colors;
  return [["colors", `by ${where}, mean ${meanColor.map((part) => rounded(part, 3)).join(" ")}`]];
}

function fieldRow({ name, on, components, min, max }: FieldSummary): Row {
  const exact = (value: number): string => Number.isInteger(value) ? `${value}` : rounded(value);
  const range = min === null || max === null ? "not finite" : `${exact(min)} to ${exact(max)}`;
  const vector = components > 1 ? `${components} components, length ` : "";
  return ["field", `${name} on ${on}: ${vector}${range}`];
}
