import type { Field, Mesh } from "../../geometry/model/geom.ts";

function isInUse({ name, on }: Field, mesh: Mesh): boolean {
  const points = on === "points";
  if (name === "normal") return !!(points ? mesh.normals : mesh.faceNormals);
  return /^rgba?$/.test(name) && !!(points ? mesh.colors : mesh.faceColors);
}

/** The mesh without the fields `rgb`, `rgba` and `normal` that became its colours and normals. */
export function withoutAttributeFields({ fields: all = [], ...mesh }: Mesh): Mesh {
  const fields = all.filter((field) => !isInUse(field, mesh));
  return fields.length ? { ...mesh, fields } : mesh;
}
