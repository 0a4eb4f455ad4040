import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Plane } from "../../geometry/solid/cut/plane.ts";
import { UsageError } from "./command.ts";
import { finiteNumber, vector } from "./values.ts";

const FORMS = "Expected a plane such as z=0.5, or a point and a normal as X,Y,Z:NX,NY,NZ.";

function alongAxis(name: string, length: number): Vec3 {
  return [name === "x" ? length : 0, name === "y" ? length : 0, name === "z" ? length : 0];
}

/** A plane, or only its normal: `z=0.5` or `X,Y,Z:NX,NY,NZ`, or else `z` or `NX,NY,NZ`. */
export function planeOrNormal(text: string): Plane {
  const [, axis, level] = /^\s*([xyz])\s*(?:=(.*))?$/.exec(text.toLowerCase()) ?? [];
  if (axis) {
    const normal = alongAxis(axis, 1);
    return level === undefined
      ? { normal }
      : { normal, point: alongAxis(axis, finiteNumber(level)) };
  }
  const parts = text.split(":");
  if (parts.length > 2 || !text.includes(",")) throw new UsageError(FORMS);
  const [normal, point] = parts.map(vector).reverse();
  if (normal.every((x) => x === 0)) throw new UsageError("Expected a normal other than 0,0,0.");
  return { normal, point };
}

export function plane(text: string): Plane {
  const found = planeOrNormal(text);
  if (!found.point) throw new UsageError(FORMS);
  return found;
}
