/** GCL's commands for viewing in N dimensions. */

import { OoglError, quoted } from "../../../core/error.ts";
import { isList, numberOf, textOf, type Value } from "../../../formats/gcl/values.ts";
import { nameOf, resolveId, UNIVERSE } from "../../ids.ts";
import {
  FIRST_AXES,
  FIRST_CLUSTER,
  placementN,
  productN,
  quotientN,
  toUniverseN,
  withDimension,
  withPlacementN,
} from "../../motion_n.ts";
import { type AxisColoring, cameraOf, type Scene, withCamera } from "../../scene.ts";
import { type Command, command } from "../command.ts";
import { eachCamera, eachThing, resolveCamera } from "../targets.ts";
import { withMembers } from "../../objects.ts";

/** While N-D viewing is off, any axes may be chosen for later. */
function checkedAxes(given: readonly number[], dimension: number): number[] {
  if (given.length !== 3 && given.length !== 4) {
    throw new OoglError(`expected 3 or 4 axes, found ${given.length}`);
  }
  const [x, y, z, w = 0] = given, axes = [x, y, z, Math.max(w, 0)];
  const last = dimension || Math.max(3, ...axes);
  if (new Set(axes).size === 4 && axes.every((axis) => axis >= 0 && axis <= last)) return axes;
  throw new OoglError(`the axes must differ and be from 1 to ${last}, not ${given.join(" ")}`);
}

function numbersOf(values: readonly Value[]): number[] {
  return values.map((value) => {
    const number = numberOf(value);
    if (number !== undefined && Number.isFinite(number)) return number;
    throw new OoglError(`expected a number, found ${quoted(textOf(value) ?? "a list")}`);
  });
}

/** Reads `([ID] (x1 … xN) v r g b a …)`. */
function coloringOf(scene: Scene, value: Value): AxisColoring {
  const items = isList(value) ? value : [], name = textOf(items[0]);
  const [direction, ...rest] = items.slice(name === undefined ? 0 : 1);
  if (!isList(direction) || rest.length === 0 || rest.length % 5 !== 0) {
    throw new OoglError("a colouring is ([ID] (X1 ... XN) VALUE R G B A ...)");
  }
  const numbers = numbersOf(rest), frame = resolveId(scene, name ?? UNIVERSE);
  const stops = Array.from({ length: rest.length / 5 }, (_, i) => numbers.slice(5 * i, 5 * i + 5));
  if (stops.some(([at], i) => i > 0 && at < stops[i - 1][0])) {
    throw new OoglError("the values of a colouring must rise");
  }
  return { direction: numbersOf(direction), stops, ...frame !== UNIVERSE && { frame } };
}

export const DIMENSION_COMMANDS: readonly Command[] = [
  command({
    name: "dimension",
    args: { count: "integer?" },
    help: "Views in COUNT dimensions, or with 0 in the ordinary way. Without COUNT, gives it.",
    run: ({ scene }, { count }) =>
      count === undefined ? { value: scene.dimension } : { scene: withDimension(scene, count) },
  }),
  command({
    name: "ND-axes",
    args: { camera: "id", cluster: "word?", axes: "integer..." },
    help: "Puts CAMERA in CLUSTER, showing three AXES counted from 1; or gives the setting.",
    run({ scene }, { camera, cluster, axes }) {
      if (cluster === undefined) {
        const view = resolveCamera(scene, camera);
        const setting = [view.cluster ?? FIRST_CLUSTER, ...view.axes ?? FIRST_AXES];
        return { value: scene.dimension > 0 && setting };
      }
      return eachCamera(scene, camera, (now, id) => {
        const wanted = axes.length > 0 ? axes : cameraOf(now, id).axes ?? FIRST_AXES;
        return withCamera(now, id, { cluster, axes: checkedAxes(wanted, scene.dimension) });
      });
    },
  }),
  command({
    name: "ND-color",
    args: { camera: "id", colorings: "list?" },
    help: "Colours by COLORINGS, each ([ID] (X1 ... XN) VALUE R G B A ...), or gives them.",
    run({ scene }, { camera, colorings }) {
      if (colorings !== undefined) {
        const axisColors = colorings.map((each) => coloringOf(scene, each));
        return eachCamera(scene, camera, (now, id) => withCamera(now, id, { axisColors }));
      }
      const { axisColors = [] } = resolveCamera(scene, camera);
      const value = axisColors.map((
        { frame = UNIVERSE, direction, stops },
      ) => [nameOf(scene, frame) ?? UNIVERSE, direction, ...stops.flat()]);
      return { value };
    },
  }),
  command({
    name: "ND-xform",
    args: { id: "id", transform: "ntransform" },
    help: "Applies TRANSFORM before the N-D placement of an object, or of a camera's cluster.",
    run({ scene }, { id, transform }) {
      const dimension = Math.max(scene.dimension, transform.rows - 1, transform.columns - 1);
      return eachThing(scene, id, (now, each) => {
        const product = productN(withMembers(now, { dimension }), transform, placementN(now, each));
        return withPlacementN(now, each, product);
      });
    },
  }),
  command({
    name: "ND-xform-set",
    args: { id: "id", transform: "ntransform" },
    help: "Makes TRANSFORM the N-D placement of an object, or of a camera's cluster.",
    run: ({ scene }, { id, transform }) =>
      eachThing(scene, id, (now, each) => withPlacementN(now, each, transform)),
  }),
  command({
    name: "ND-xform-get",
    args: { id: "id", frame: "id?" },
    help: "Gives the ntransform from the coordinates of ID to those of FRAME, or the universe's.",
    run({ scene }, { id, frame = UNIVERSE }) {
      const [from, to] = [id, frame === "self" ? id : frame]
        .map((each) => toUniverseN(scene, resolveId(scene, each)));
      return { value: { kind: "ntransform", value: quotientN(scene, from, to) } };
    },
  }),
];
