import type { Command, CommandRow } from "./args/command.ts";
import { importLazily } from "./importer.ts";

const FILTERS = "Geomview's filters, with their own flags:";

/** Every command; each is the file of its name in `commands/`. */
export const COMMANDS: readonly CommandRow[] = [
  { name: "convert", summary: "Change the format of geometry" },
  { name: "info", summary: "Report counts, bounds, measures, topology and fields" },
  { name: "transform", summary: "Translate, rotate, scale or apply a matrix" },
  { name: "normalize", summary: "Centre geometry and scale it to a standard size" },
  { name: "weld", summary: "Merge vertices that lie together" },
  { name: "bdy", summary: "Find the edges where a surface is open" },
  { name: "orient", summary: "Turn faces to agree with each other and face outward" },
  { name: "normals", summary: "Compute normals by vertex, by face or with creases" },
  { name: "sample", summary: "Spread points evenly over a surface" },
  { name: "image", summary: "Convert, describe or show an image" },
  { name: "compare", summary: "Measure how much two images differ" },
  { name: "options", summary: "List the options, or parse a value" },
  { name: "render", summary: "Draw a picture" },
  { name: "project", summary: "Map into a model of a curved space, or from N dimensions to three" },
  { name: "tube", summary: "Turn lines and edges into solid tubes" },
  { name: "probe", summary: "Find the values of fields at positions" },
  { name: "resample", summary: "Put a data set's fields on other geometry or on a grid" },
  { name: "delaunay", summary: "Join points into Delaunay triangles or tetrahedra" },
  { name: "view", summary: "Turn a model in the terminal" },
  { name: "gcl", summary: "Run Geomview's command language" },
  { name: "completions", summary: "Print a completion script for bash, zsh or fish" },
  { name: "formats", summary: "List the formats that are read and written" },
  { name: "anytooff", summary: "Flatten any geometry into one OFF", group: FILTERS },
  { name: "offconsol", summary: "Merge the vertices of an OFF", group: FILTERS },
  {
    name: "polymerge",
    summary: "Merge vertices, collinear edges and coplanar faces",
    group: FILTERS,
  },
  { name: "bez2mesh", summary: "Dice Bézier patches into MESHes", group: FILTERS },
  { name: "clip", summary: "Cut geometry by planes, spheres or cylinders", group: FILTERS },
  { name: "anytoucd", summary: "Write AVS UCD", group: FILTERS },
  { name: "ucdtooff", summary: "Turn AVS UCD into an OFF", group: FILTERS },
  { name: "oogl2vrml", summary: "Write VRML 1.0", group: FILTERS },
  { name: "oogl2vrml2", summary: "Write VRML 2.0", group: FILTERS },
  { name: "vrml2oogl", summary: "Turn VRML into OOGL", group: FILTERS },
  { name: "oogl2rib", summary: "Write a RenderMan file", group: FILTERS },
  { name: "math2oogl", summary: "Turn Mathematica graphics into OOGL", group: FILTERS },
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
  return (await importLazily<{ command: Command }>(`cli/commands/${name}`)).command;
}
