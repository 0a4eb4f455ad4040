import type { Command, CommandRow } from "./args/command.ts";

interface Row extends CommandRow {
  readonly load: () => Promise<{ readonly command: Command<never> }>;
}

function inGroup(group: string, rows: readonly Omit<Row, "group">[]): Row[] {
  return rows.map((row) => ({ ...row, group }));
}

/** Every command, in the order of the help. Its code is loaded when it is run. */
export const COMMANDS: readonly Row[] = [
  ...inGroup("Convert and describe", [
    {
      name: "convert",
      summary: "Change the format of geometry",
      load: () => import("./commands/convert.ts"),
    },
    {
      name: "info",
      summary: "Report counts, bounds, measures, topology and fields",
      load: () => import("./commands/info.ts"),
    },
    {
      name: "formats",
      summary: "List the formats that are read and written",
      load: () => import("./commands/formats.ts"),
    },
  ]),
  ...inGroup("Change geometry", [
    {
      name: "transform",
      summary: "Translate, rotate, scale or apply a matrix",
      load: () => import("./commands/transform.ts"),
    },
    {
      name: "normalize",
      summary: "Centre geometry and scale it to a standard size",
      load: () => import("./commands/normalize.ts"),
    },
    {
      name: "weld",
      summary: "Merge vertices that lie together",
      load: () => import("./commands/weld.ts"),
    },
    {
      name: "orient",
      summary: "Turn faces to agree with each other and face outward",
      load: () => import("./commands/orient.ts"),
    },
    {
      name: "normals",
      summary: "Compute normals by vertex, by face or with creases",
      load: () => import("./commands/normals.ts"),
    },
    {
      name: "bdy",
      summary: "Find the edges where a surface is open",
      load: () => import("./commands/bdy.ts"),
    },
    {
      name: "sample",
      summary: "Spread points evenly over a surface",
      load: () => import("./commands/sample.ts"),
    },
    {
      name: "delaunay",
      summary: "Join points into Delaunay triangles or tetrahedra",
      load: () => import("./commands/delaunay.ts"),
    },
    {
      name: "tube",
      summary: "Turn lines and edges into solid tubes",
      load: () => import("./commands/tube.ts"),
    },
    {
      name: "project",
      summary: "Map into a model of a curved space, or from N dimensions to three",
      load: () => import("./commands/project.ts"),
    },
  ]),
  ...inGroup("Fields", [
    {
      name: "probe",
      summary: "Find the values of fields at positions",
      load: () => import("./commands/probe.ts"),
    },
    {
      name: "resample",
      summary: "Put a data set's fields on other geometry or on a grid",
      load: () => import("./commands/resample.ts"),
    },
  ]),
  ...inGroup("Pictures", [
    { name: "render", summary: "Draw a picture", load: () => import("./commands/render.ts") },
    {
      name: "view",
      summary: "Turn a model in the terminal",
      load: () => import("./commands/view.ts"),
    },
    {
      name: "image",
      summary: "Convert, describe or show an image",
      load: () => import("./commands/image.ts"),
    },
    {
      name: "compare",
      summary: "Measure how much two images differ",
      load: () => import("./commands/compare.ts"),
    },
  ]),
  ...inGroup("Scripts and settings", [
    {
      name: "gcl",
      summary: "Run Geomview's command language",
      load: () => import("./commands/gcl.ts"),
    },
    {
      name: "options",
      summary: "List the options, or parse a value",
      load: () => import("./commands/options.ts"),
    },
    {
      name: "completions",
      summary: "Print a completion script for bash, zsh or fish",
      load: () => import("./commands/completions.ts"),
    },
  ]),
  ...inGroup("Geomview's filters, with their own flags", [
    {
      name: "anytooff",
      summary: "Flatten any geometry into one OFF",
      load: () => import("./legacy/anytooff.ts"),
    },
    {
      name: "offconsol",
      summary: "Merge the vertices of an OFF",
      load: () => import("./legacy/offconsol.ts"),
    },
    {
      name: "polymerge",
      summary: "Merge vertices, collinear edges and coplanar faces",
      load: () => import("./legacy/polymerge.ts"),
    },
    {
      name: "bez2mesh",
      summary: "Dice Bézier patches into MESHes",
      load: () => import("./legacy/bez2mesh.ts"),
    },
    {
      name: "clip",
      summary: "Cut geometry by planes, spheres or cylinders",
      load: () => import("./legacy/clip.ts"),
    },
    { name: "anytoucd", summary: "Write AVS UCD", load: () => import("./legacy/anytoucd.ts") },
    {
      name: "ucdtooff",
      summary: "Turn AVS UCD into an OFF",
      load: () => import("./legacy/ucdtooff.ts"),
    },
    { name: "oogl2vrml", summary: "Write VRML 1.0", load: () => import("./legacy/oogl2vrml.ts") },
    {
      name: "oogl2vrml2",
      summary: "Write VRML 2.0",
      load: () => import("./legacy/oogl2vrml.ts").then((module) => ({ command: module.version2 })),
    },
    {
      name: "vrml2oogl",
      summary: "Turn VRML into OOGL",
      load: () => import("./legacy/vrml2oogl.ts"),
    },
    {
      name: "oogl2rib",
      summary: "Write a RenderMan file",
      load: () => import("./legacy/oogl2rib.ts"),
    },
    {
      name: "math2oogl",
      summary: "Turn Mathematica graphics into OOGL",
      load: () => import("./legacy/math2oogl.ts"),
    },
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
