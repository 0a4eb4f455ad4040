/** Recasts what other formats put in a mesh as objects that OOGL has. */

import {
  type Appearance,
  inheritAppearance,
  materialName,
} from "../../../geometry/model/appearance.ts";
import { shareCorners, splitVertices } from "../../../geometry/mesh/seams.ts";
import { columnsOf, dropColumns, keyOn } from "../../../geometry/model/attributes.ts";
import { cellCorners, cellCount, noCells } from "../../../geometry/model/cells.ts";
import type { Cells, Geom, Mesh, Skeleton } from "../../../geometry/model/geom.ts";
import {
  filterVertices,
  vertexCount,
  withFaces,
  withVertices,
} from "../../../geometry/model/select.ts";
import { compact } from "../../../geometry/model/unused.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { type Feature, isChosenName } from "../../losses.ts";
import { asSkeleton } from "./lines.ts";

/** Moves values from corners to vertices, or notes them as lost where two corners of one disagree. */
export function withoutCorners(mesh: Mesh, lost: Set<Feature>): Mesh {
  const result = dropColumns(mesh, ({ on }) => on === "corners");
  for (const column of columnsOf(mesh).filter(({ on }) => on === "corners")) {
    const key = keyOn("vertices", column)!, own = mesh[key];
    const single = column.values instanceof Float32Array && !(own instanceof Float64Array);
    const values = new (single ? Float32Array : Float64Array)(column.width * vertexCount(mesh));
    values.set(own ?? []);
    if (shareCorners(mesh.faces.indices, column, values)) Object.assign(result, { [key]: values });
    else lost.add(`corner ${column.label}` as Feature);
  }
  return result;
}

/** Adds a copy of a vertex for each further set of values that its corners have. */
function splitAtSeams(mesh: Mesh): Mesh {
  const columns = columnsOf(mesh).filter(({ on }) => on === "corners");
  if (columns.length === 0) return mesh;
  const { indices, vertices } = splitVertices(mesh.faces.indices, vertexCount(mesh), columns);
  return { ...withVertices(mesh, vertices), faces: { ...mesh.faces, indices } };
}

/** The mesh with only the vertices that its faces, or its lines, use. */
function compacted(mesh: Mesh, key: "faces" | "lines"): Mesh {
  const { indices, picks } = compact(mesh[key]!.indices, vertexCount(mesh));
  return { ...picks ? withVertices(mesh, picks) : mesh, [key]: { ...mesh[key], indices } };
}

/** A mesh for each material, with only the vertices that it uses. */
function splitByMaterial(mesh: Mesh): Mesh[] {
  const groups = new Map<number, number[]>();
  mesh.faceMaterials?.forEach((material, face) =>
    remembered(groups, material, () => []).push(face)
  );
  return [...groups].map(([material, faces]) => {
    const part = withFaces(mesh, cellCorners(mesh.faces, faces), Uint32Array.from(faces));
    return { ...compacted(part, "faces"), appearance: mesh.materials![material] };
  });
}

/** Whether a material says more than the colour that its faces already have. */
export function exceedsColor({ name: _, material, ...rest }: Appearance): boolean {
  const { name: _name, diffuse: _diffuse, alpha: _alpha, ...finish } = material ?? {};
  return Object.values({ ...rest, ...finish, transparent: undefined }).some((v) => v !== undefined);
}

/** Notes the names of materials that are written as plain colours. */
export function noteMaterialNames({ materials }: Mesh, lost: Set<Feature>): void {
  if (materials?.map(materialName).some(isChosenName)) lost.add("material names");
}

/** The faces as one OFF if that is enough, since several change the order of vertices and faces. */
function withAppearances(mesh: Mesh, lost: Set<Feature>): Mesh[] {
  const { materials, faceMaterials } = mesh;
  if (!faceMaterials?.length) return [mesh];
  if (!materials?.some(exceedsColor)) return noteMaterialNames(mesh, lost), [mesh];
  const first = faceMaterials[0];
  if (faceMaterials.every((material) => material === first)) {
    return [{ ...mesh, appearance: materials[first] }];
  }
  if (materials.some(({ texture }) => texture)) return splitByMaterial(mesh);
  lost.add("materials");
  return [mesh];
}

/** The faces with any loose vertices, and the lines with the vertices that they use. */
function separateLines(mesh: Mesh, lines: Cells): [Mesh, Mesh] {
  const onlyInLines = new Uint8Array(vertexCount(mesh));
  for (const vertex of lines.indices) onlyInLines[vertex] = 1;
  for (const vertex of mesh.faces.indices) onlyInLines[vertex] = 0;
  return [
    filterVertices({ ...mesh, lines: undefined }, (vertex) => !onlyInLines[vertex]),
    { ...compacted(mesh, "lines"), faces: noCells(), faceColors: undefined },
  ];
}

/** Notes what no OOGL object can hold. */
function noteForeignData(mesh: Mesh, lost: Set<Feature>): void {
  if (mesh.faceNormals) lost.add("face normals");
  if (mesh.fields?.length) lost.add("fields");
  if ((mesh.parts?.length ?? 0) > 1) lost.add("part names");
}

/** The mesh as an OFF or a SKEL, or a list of them if it has both faces and lines, or textures. */
export function asNativeObjects(source: Mesh, lost: Set<Feature>): Geom {
  noteForeignData(source, lost);
  const { name, appearance } = source, mesh = { ...source, name: undefined, appearance: undefined };
  const surfaces = (faces: Mesh): Mesh[] =>
    withAppearances(withoutCorners(splitAtSeams(faces), lost), lost);
  let items: (Mesh | Skeleton)[];
  if (!mesh.lines || !cellCount(mesh.lines)) items = surfaces(mesh);
  else if (!cellCount(mesh.faces)) {
    items = [{ ...asSkeleton(mesh), normals: mesh.normals, uvs: mesh.uvs }];
  } else {
    const [faces, lines] = separateLines(mesh, mesh.lines);
    items = [...surfaces(faces), asSkeleton(lines)];
  }
  if (items.length > 1) return { kind: "list", name, appearance, items };
  const own = items[0].appearance;
  const merged = appearance && own
    ? { ...inheritAppearance(appearance, own), name: own.name }
    : appearance ?? own;
  return { ...items[0], name, appearance: merged };
}
