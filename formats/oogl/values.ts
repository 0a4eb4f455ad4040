/** Parsers of whole inputs that hold one OOGL value other than geometry. */

import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Camera, CameraWindow } from "../../geometry/model/camera.ts";
import type { NTransform } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import { Context, type Kind, type ValueReader, type Values } from "./read/context.ts";
import { readAppearance } from "./read/appearance.ts";
import { readCamera, readWindow } from "./read/camera.ts";
import { readNTransform, readTransform } from "./read/transform.ts";

/** Anything left over is an error: without braces, it may well be a misspelt attribute. */
function* wholeFile<K extends Kind>(
  scan: Scanner,
  kind: K,
  read: ValueReader<Values[K]>,
): Parsing<Values[K]> {
  const value = yield* new Context().complete(scan, read);
  if ((yield* scan.peek()) !== END) throw scan.expected(`the end of the ${kind}`);
  return value;
}

/** Parses an input that is one camera. */
export function cameraFile(scan: Scanner): Parsing<Camera> {
  return wholeFile(scan, "camera", readCamera);
}

/** Parses an input that is one window. */
export function windowFile(scan: Scanner): Parsing<CameraWindow> {
  return wholeFile(scan, "window", readWindow);
}

/** Parses an input that is one 4×4 transform. */
export function* transformFile(scan: Scanner): Parsing<Matrix> {
  return (yield* wholeFile(scan, "transform", readTransform)).matrix ?? IDENTITY;
}

/** Parses an input that is one N-dimensional transform. */
export function ntransformFile(scan: Scanner): Parsing<NTransform> {
  return wholeFile(scan, "ntransform", readNTransform);
}

/** Parses an input that is one appearance. */
export function appearanceFile(scan: Scanner): Parsing<Appearance> {
  return wholeFile(scan, "appearance", readAppearance);
}
