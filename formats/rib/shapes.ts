/** Shapes as RenderMan's primitives, and appearances as its standard shaders. */

import { type Appearance, isOverride, type Light } from "../../geometry/model/appearance.ts";
import {
  cellCorners,
  cellCount,
  gather,
  sequence,
  uniformCells,
} from "../../geometry/model/cells.ts";
import type { Cells, Floats, Mesh, Patch, Sphere } from "../../geometry/model/geom.ts";
import { edgeTable } from "../../geometry/mesh/edges.ts";
import { vertexNormals } from "../../geometry/mesh/normals.ts";
import { fillGaps } from "../../geometry/model/attributes.ts";
import type { Chunks } from "../format.ts";
import type { Printer } from "../stream/printer.ts";
import { type Argument, request, ribArray } from "./requests.ts";
import { type RibView, widthsAt } from "./view.ts";
import { withPointCells } from "../../geometry/model/select.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import type { Leaf } from "../../geometry/model/walk.ts";

const WHITE = [1, 1, 1], BLACK = [0, 0, 0];

/** For geometry that says nothing of its look: matt grey, lit from beside the camera. */
export const PLAIN_APPEARANCE: Appearance = {
  transparent: true,
  material: { ka: 1, kd: 1, ks: 0.2, shininess: 15, diffuse: [0.8, 0.8, 0.8] },
  lighting: {
    ambient: [0.2, 0.2, 0.2],
    lights: [
      { color: [0.7, 0.7, 0.7], position: [-1, 2, 3, 0], location: "camera" },
      { color: [0.25, 0.25, 0.25], position: [2, -1, 2, 0], location: "camera" },
    ],
  },
};

/** The colour and opacity of faces, or of lines, that have none of their own. */
function baseColor({ material = {}, transparent }: Appearance, lines = false): number[] {
  if (lines) return [...material.edgecolor ?? BLACK, 1];
  return [...material.diffuse ?? WHITE, transparent ? material.alpha ?? 1 : 1];
}

/** The requests that give faces their material. */
export function surfaceRequests(appearance: Appearance): string[] {
  const { ka = 1, kd = 1, ks = 0, shininess = 15, specular = WHITE } = appearance.material ?? {};
  const [red, green, blue, alpha] = baseColor(appearance), { shading } = appearance;
  const plastic = `"plastic" "Ka" [${ka}] "Kd" [${kd}] "Ks" [${ks}] ` +
    `"roughness" [${1 / Math.max(shininess, 1)}] "specularcolor" ${ribArray(specular)}`;
  return [
    `Surface ${shading === "constant" || shading === "csmooth" ? `"constant"` : plastic}`,
    `Color [${red} ${green} ${blue}]`,
    ...alpha < 1 ? [`Opacity [${alpha} ${alpha} ${alpha}]`] : [],
  ];
}

/** `Cs`, and `Os` if needed, from four numbers an item. NaN stands for the appearance's colour. */
function colorArguments(
  storage: string,
  colors: Floats,
  appearance: Appearance,
  lines = false,
): Argument[] {
  const base = baseColor(appearance, lines), { material, transparent } = appearance;
  const rgb = new Float32Array(colors.length / 4 * 3), opacity = new Float32Array(rgb.length);
  for (let i = 0; i < rgb.length; i++) {
    const k = i % 3, at = (i - k) / 3 * 4, own = Number.isFinite(colors[at + k] + colors[at + 3]);
    rgb[i] = own ? colors[at + k] : base[k];
    opacity[i] = own ? colors[at + 3] : base[3];
  }
  const hasColor = !isOverride(material, lines ? "edgecolor" : "diffuse");
  const hasAlpha = transparent && !isOverride(material, "alpha") &&
    opacity.some((alpha) => alpha !== Math.fround(base[3]));
  return [
    ...hasColor ? [{ name: `${storage} color Cs`, values: rgb, width: 3 }] : [],
    ...hasAlpha ? [{ name: `${storage} color Os`, values: opacity, width: 3 }] : [],
  ];
}

/** A light's shader and its parameters. */
export type LightSource = readonly [shader: string, parameters: string];

function sourceOf(light: Light, m: Matrix, leaf: Leaf): LightSource {
  const [x, y, z, w = 0] = light.position ?? [0, 0, 1, 0];
  const moved = multiplyPoint([x, y, z, w], m);
  const from = moved.slice(0, 3).map((value) => value / (moved[3] || 1));
  const common = `"lightcolor" ${ribArray(light.color ?? WHITE)} "from" ${ribArray(from)}`;
  if (moved[3] === 0) return ["distantlight", `${common} "to" [0 0 0]`];
  // The standard point light fades with the square of distance: make it right at the object.
  const { matrix, appearance } = leaf, { attenconst = 1, attenmult = 0 } = appearance.lighting!;
  const distance = Math.hypot(...from.map((value, k) => value - matrix[12 + k])) || 1;
  const intensity = distance ** 2 / (attenconst + attenmult * distance || 1);
  return ["pointlight", `${common} "intensity" [${intensity.toPrecision(2)}]`];
}

/** The lights on a leaf, in the world's coordinates. */
export function lightsOn(leaf: Leaf, cameraToWorld: Matrix): LightSource[] {
  const { ambient, lights = [] } = leaf.appearance.lighting ?? {};
  // Lights that were replaced come first among the frames.
  const frames = leaf.lightFrames ?? [];
  let local = frames.length - lights.filter(({ location }) => location === "local").length;
  const sources = lights.map((light) => {
    if (light.location === "local") return sourceOf(light, frames[local++] ?? IDENTITY, leaf);
    return sourceOf(light, light.location === "camera" ? cameraToWorld : IDENTITY, leaf);
  });
  return ambient ? [["ambientlight", `"lightcolor" ${ribArray(ambient)}`], ...sources] : sources;
}

/** Some cells: the number and size of each, and the number and vertex of each of their corners. */
type Chosen = Readonly<Record<"cells" | "sizes" | "corners" | "vertices", Uint32Array>>;

function choose(all: Cells, least: number, most: number): Chosen {
  const sizeOf = (cell: number): number => all.offsets[cell + 1] - all.offsets[cell];
  const cells = sequence(cellCount(all)).filter((cell) =>
    sizeOf(cell) >= least && sizeOf(cell) <= most
  );
  const corners = cellCorners(all, cells).indices;
  return { cells, sizes: cells.map(sizeOf), corners, vertices: gather(all.indices, 1, corners) };
}

const isWhole = (values: Floats | undefined): values is Floats => !!values?.every(Number.isFinite);

/** A colour for each corner, from its vertex or its cell. */
function cornerColors(mesh: Mesh, ofCells: Floats, chosen: Chosen, cellFirst: boolean): Floats {
  const owners = [...chosen.cells].flatMap((cell, i) => Array<number>(chosen.sizes[i]).fill(cell));
  const byCell = gather(ofCells, 4, owners);
  const byVertex = mesh.colors && gather(mesh.colors, 4, chosen.vertices);
  if (!byVertex) return byCell;
  return cellFirst ? fillGaps(byCell, 4, byVertex) : fillGaps(byVertex, 4, byCell);
}

function faceColors(mesh: Mesh, chosen: Chosen, used: number, look: Appearance): Argument[] {
  const { colors, faceColors } = mesh,
    flat = look.shading === "flat" || look.shading === "constant";
  if (colors && faceColors) {
    return colorArguments("facevarying", cornerColors(mesh, faceColors, chosen, flat), look);
  }
  if (colors) return colorArguments("varying", colors.subarray(0, 4 * used), look);
  return faceColors ? colorArguments("uniform", gather(faceColors, 4, chosen.cells), look) : [];
}

function normals(mesh: Mesh, chosen: Chosen, used: number, { shading }: Appearance): Argument[] {
  const named = (storage: string, values: Floats) => [
    { name: `${storage} normal N`, values, width: 3 },
  ];
  const given = mesh.normals ?? mesh.cornerNormals;
  if (shading !== "smooth" && !(given && shading === undefined)) {
    const own = mesh.faceNormals;
    return isWhole(own) ? named("uniform", gather(own, 3, chosen.cells)) : [];
  }
  let smooth = mesh.normals ?? vertexNormals(mesh);
  if (smooth.some(Number.isNaN)) smooth = fillGaps(smooth.slice(), 3, vertexNormals(mesh));
  if (!mesh.cornerNormals) return named("varying", smooth.subarray(0, 3 * used));
  const byCorner = gather(mesh.cornerNormals, 3, chosen.corners);
  return named("facevarying", fillGaps(byCorner, 3, gather(smooth, 3, chosen.vertices)));
}

/** RenderMan's t runs down the picture. */
function textureArgument(storage: string, uvs: Floats): Argument {
  const values = uvs.map((value, i) => i % 2 ? 1 - (value || 0) : value || 0);
  return { name: `${storage} float[2] st`, values, width: 2 };
}

function textureArguments({ uvs, cornerUvs }: Mesh, chosen: Chosen, used: number): Argument[] {
  if (!cornerUvs) return uvs ? [textureArgument("varying", uvs.subarray(0, 2 * used))] : [];
  const byCorner = gather(cornerUvs, 2, chosen.corners);
  if (uvs) fillGaps(byCorner, 2, gather(uvs, 2, chosen.vertices));
  return [textureArgument("facevarying", byCorner)];
}

/** The faces of three or more vertices. Only general polygons may be concave. */
export function* printFaces(out: Printer, mesh: Mesh, look: Appearance): Chunks {
  const chosen = choose(mesh.faces, 3, Infinity), { sizes, vertices } = chosen;
  if (sizes.length === 0) return;
  // The highest index tells a renderer how long the arrays are.
  const used = vertices.reduce((most, vertex) => Math.max(most, vertex)) + 1;
  const general = vertices.length > 3 * sizes.length;
  yield* request(out, general ? "PointsGeneralPolygons" : "PointsPolygons", [
    ...general ? [{ values: new Uint8Array(sizes.length).fill(1), width: 1 }] : [],
    { values: sizes, width: 1 },
    { values: vertices, width: sizes.every((size) => size === sizes[0]) ? sizes[0] : 1 },
    { name: "P", values: mesh.positions.subarray(0, 3 * used), width: 3 },
    ...normals(mesh, chosen, used, look),
    ...faceColors(mesh, chosen, used, look),
    ...textureArguments(mesh, chosen, used),
  ]);
}

/** The edges of the faces as lines. */
function edgesOf(mesh: Mesh): Chosen {
  const { low, high } = edgeTable(mesh);
  const ends = new Uint32Array(2 * low.length).map((_, at) => (at % 2 ? high : low)[at >> 1]);
  return choose(uniformCells(ends, 2), 2, 2);
}

/** Whether a mesh may have something for {@linkcode printStrokes}. */
export function hasStrokes({ faces: { offsets }, lines }: Mesh, look: Appearance): boolean {
  if (look.edge) return true;
  if (look.vect === false) return false;
  return cellCount(lines) > 0 || offsets.length < 2 ||
    offsets.some((end, i) => i > 0 && end - offsets[i - 1] < 3);
}

/** The lines, points and edges of a mesh in the world's coordinates, unlit and `linewidth` wide. */
export function* printStrokes(out: Printer, mesh: Mesh, look: Appearance, view: RibView): Chunks {
  function* print({ sizes, vertices }: Chosen, colors?: Floats): Chunks {
    if (vertices.length === 0) return;
    const points = gather(mesh.positions, 3, vertices), areLines = sizes[0] > 1;
    if (areLines) {
      out.text(`Curves "linear" [`);
      yield* out.table(sizes, 1);
    }
    yield* request(out, areLines ? `] "nonperiodic"` : "Points", [
      { name: "P", values: points, width: 3 },
      { name: "width", values: widthsAt(points, look.linewidth ?? 1, view), width: 1 },
      ...colors ? colorArguments("varying", colors, look, true) : [],
    ]);
  }
  function* printCells(cells: Cells, own: Floats | undefined, longest: number): Chunks {
    for (const chosen of [choose(cells, 2, longest), choose(cells, 1, 1)]) {
      const byVertex = mesh.colors && gather(mesh.colors, 4, chosen.vertices);
      yield* print(chosen, own ? cornerColors(mesh, own, chosen, true) : byVertex);
    }
  }
  out.text(`Surface "constant"\nColor ${ribArray(baseColor(look, true).slice(0, 3))}\n`);
  if (look.edge) yield* print(edgesOf(mesh));
  if (look.vect === false) return;
  yield* printCells(mesh.faces, mesh.faceColors, 2);
  const { lines } = withPointCells(mesh);
  if (lines) yield* printCells(lines, mesh.lineColors, Infinity);
}

/** A Bézier patch, exactly. */
export function* printPatch(out: Printer, patch: Patch, look: Appearance): Chunks {
  const { degreeU, degreeV, rational, points, colors, uvs } = patch;
  const direction = (degree: number): string => {
    const order = degree + 1, knots = Array.from({ length: 2 * order }, (_, i) => +(i >= order));
    return `${order} ${order} ${ribArray(knots)} 0 1`;
  };
  let head = `NuPatch ${direction(degreeU)} ${direction(degreeV)}`;
  if (!rational && degreeU === 1 && degreeV === 1) head = `Patch "bilinear"`;
  if (!rational && degreeU === 3 && degreeV === 3) head = `Patch "bicubic"`;
  yield* request(out, head, [
    { name: rational ? "Pw" : "P", values: points, width: rational ? 4 : 3 },
    ...colors ? colorArguments("varying", colors, look) : [],
    ...uvs ? [textureArgument("varying", uvs)] : [],
  ]);
}

/** A Euclidean sphere, exactly. */
export function sphereRequests({ center, radius }: Sphere): string[] {
  const size = Math.abs(radius);
  return [`Translate ${center.join(" ")}`, `Sphere ${size} ${-size} ${size} 360`];
}
