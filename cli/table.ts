import type { Command, CommandRow } from "./args/command.ts";

interface Row extends CommandRow {
  readonly load: () => Promise<{ readonly command: Command<never> }>;
}

function inGroup(group: string, rows: [name: string, summary: string, load: Row["load"]][]): Row[] {
  return rows.map(([name, summary, load]) => ({ name, summary, group, load }));
}

/** Every command, in the order of the help. Its code is loaded when it is run. */
// deno-fmt-ignore
export const COMMANDS: readonly Row[] = [
  ...inGroup("Convert and describe", [
    ["convert", "Change the format of geometry", () => import("./commands/convert.ts")],
    ["info", "Report counts, bounds, measures, topology and fields", () => import("./commands/info.ts")],
    ["formats", "List the formats that are read and written", () => import("./commands/formats.ts")],
  ]),
  ...inGroup("Change geometry", [
    ["transform", "Translate, rotate, scale or apply a matrix", () => import("./commands/transform.ts")],
    ["normalize", "Centre geometry and scale it to a standard size", () => import("./commands/normalize.ts")],
    ["weld", "Merge vertices that lie together", () => import("./commands/weld.ts")],
    ["orient", "Turn faces to agree with each other and face outward", () => import("./commands/orient.ts")],
    ["normals", "Compute normals by vertex, by face or with creases", () => import("./commands/normals.ts")],
    ["bdy", "Find the edges where a surface is open", () => import("./commands/bdy.ts")],
    ["sample", "Spread points evenly over a surface", () => import("./commands/sample.ts")],
    ["delaunay", "Join points into Delaunay triangles or tetrahedra", () => import("./commands/delaunay.ts")],
    ["tube", "Turn lines and edges into solid tubes", () => import("./commands/tube.ts")],
    ["project", "Map into a model of a curved space, or from N dimensions to three", () => import("./commands/project.ts")],
  ]),
  ...inGroup("Solids", [
    ["check", "Say whether a model is a solid, and where it is not", () => import("./commands/check.ts")],
    ["repair", "Make a solid of a broken model", () => import("./commands/repair.ts")],
    ["split", "Take a model apart into its connected parts", () => import("./commands/split.ts")],
    ["union", "Join solids into one", () => import("./commands/union.ts")],
    ["subtract", "Take solids away from the first", () => import("./commands/subtract.ts")],
    ["intersect", "Keep what solids have in common", () => import("./commands/intersect.ts")],
    ["hull", "Make the convex hull", () => import("./commands/hull.ts")],
    ["cut", "Keep one side of a plane, and cap the cut", () => import("./commands/cut.ts")],
    ["slice", "Find the outlines in which planes meet a surface", () => import("./commands/slice.ts")],
    ["simplify", "Use fewer triangles, down to a count or within a distance", () => import("./commands/simplify.ts")],
    ["subdivide", "Make a finer, rounder surface", () => import("./commands/subdivide.ts")],
    ["smooth", "Take the noise off a surface without shrinking it", () => import("./commands/smooth.ts")],
    ["distance", "Measure from a surface to another, to points or over a grid", () => import("./commands/distance.ts")],
  ]),
  ...inGroup("Fields", [
    ["probe", "Find the values of fields at positions", () => import("./commands/probe.ts")],
    ["contour", "Find the surfaces or lines on which a field has a value", () => import("./commands/contour.ts")],
    ["threshold", "Keep the cells in which a field lies within a range", () => import("./commands/threshold.ts")],
    ["calc", "Compute new fields by formulas, with gradients", () => import("./commands/calc.ts")],
    ["integrate", "Sum fields over the cells, and find fluxes", () => import("./commands/integrate.ts")],
    ["streamlines", "Follow a vector field from seeds", () => import("./commands/streamlines.ts")],
    ["plot", "Make a curve or a surface from a formula", () => import("./commands/plot.ts")],
    ["resample", "Put a data set's fields on other geometry or on a grid", () => import("./commands/resample.ts")],
  ]),
  ...inGroup("Pictures", [
    ["render", "Draw a picture", () => import("./commands/render.ts")],
    ["view", "Turn a model in the terminal", () => import("./commands/view.ts")],
    ["image", "Convert, describe or show an image", () => import("./commands/image.ts")],
    ["compare", "Measure how much two images differ", () => import("./commands/compare.ts")],
  ]),
  ...inGroup("Scripts and settings", [
    ["gcl", "Run Geomview's command language", () => import("./commands/gcl.ts")],
    ["options", "List the options, or parse a value", () => import("./commands/options.ts")],
    ["completions", "Print a completion script for bash, zsh or fish", () => import("./commands/completions.ts")],
  ]),
  ...inGroup("Geomview's filters, with their own flags", [
    ["anytooff", "Flatten any geometry into one OFF", () => import("./legacy/anytooff.ts")],
    ["offconsol", "Merge the vertices of an OFF", () => import("./legacy/offconsol.ts")],
    ["polymerge", "Merge vertices, collinear edges and coplanar faces", () => import("./legacy/polymerge.ts")],
    ["bez2mesh", "Dice Bézier patches into MESHes", () => import("./legacy/bez2mesh.ts")],
    ["clip", "Cut geometry by planes, spheres or cylinders", () => import("./legacy/clip.ts")],
    ["anytoucd", "Write AVS UCD", () => import("./legacy/anytoucd.ts")],
    ["ucdtooff", "Turn AVS UCD into an OFF", () => import("./legacy/ucdtooff.ts")],
    ["oogl2vrml", "Write VRML 1.0", () => import("./legacy/oogl2vrml.ts")],
    ["oogl2vrml2", "Write VRML 2.0", () => import("./legacy/oogl2vrml2.ts")],
    ["vrml2oogl", "Turn VRML into OOGL", () => import("./legacy/vrml2oogl.ts")],
    ["oogl2rib", "Write a RenderMan file", () => import("./legacy/oogl2rib.ts")],
    ["math2oogl", "Turn Mathematica graphics into OOGL", () => import("./legacy/math2oogl.ts")],
  ]),
];

export const VERSION = "0.1.0";

export const OVERVIEW =
  "Convert, measure, probe and draw 3-D geometry, with no display and no GPU.";

export const EXAMPLES: readonly string[] = [
  "oogl convert model.off model.stl",
  "oogl info model.stl",
  "oogl render model.stl -o model.png",
  "oogl probe flow.vtu --at 1,2,0.5",
  "cat scene.list | oogl convert --to ply > scene.ply",
  "oogl convert --help",
];

/** Loads a command of the table. */
export async function loadCommand(name: string): Promise<Command> {
  return (await COMMANDS.find((row) => row.name === name)!.load()).command as Command;
}
