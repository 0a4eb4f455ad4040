/** Parsers of whole inputs that hold one OOGL value other than geometry. */

import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Camera, CameraWindow } from "../../geometry/model/camera.ts";
import type { NTransform } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import { Context, type Kind, type ValueReader, type Values } from "./read/context.ts";
import { readAppearance } from "./read/appearance.ts";
import { readNTransform, readTransform } from "./read/matrices.ts";
import { readImage } from "./read/image.ts";
import { alike, type Attribute, blockReader, readNumber, readThreeOrFour } from "./read/value.ts";
import { readName } from "./read/words.ts";

/** The bits of a camera's `flag`. */
const PERSPECTIVE = 1, STEREO = 2;

/** A number that means yes unless it is 0; the keyword alone means yes too. */
function* readSwitch(scan: Scanner): Parsing<boolean> {
  return (yield* scan.optionalNumber()) !== 0;
}

/** One of two ways to say the same thing, of which the later wins. */
function instead(
  key: keyof Camera,
  other: keyof Camera,
  read: ValueReader<unknown>,
): Attribute<Camera> {
  return {
    key,
    read(scan, context, _on, camera) {
      camera[other] = undefined;
      return read(scan, context);
    },
  };
}

/** Reads a camera. */
export const readCamera: ValueReader<Camera> = blockReader("camera", {
  ...alike<Camera>(["perspective", "stereo", "hyperbolic"], readSwitch),
  ...alike<Camera>(["focus", "near", "far"], readNumber),
  camtoworld: instead("cameraToWorld", "worldToCamera", readTransform),
  worldtocam: instead("worldToCamera", "cameraToWorld", readTransform),
  fov: instead("fov", "halfYField", readNumber),
  halfyfield: instead("halfYField", "fov", readNumber),
  frameaspect: { key: "aspect", read: readNumber },
  stereo_sep: { key: "stereoSeparation", read: readNumber },
  stereo_angle: { key: "stereoAngle", read: readNumber },
  whicheye: { key: "whichEye", read: (scan) => scan.integer("an eye", 0, 1) },
  stereyes: {
    key: "eyes",
    *read(scan, context) {
      return [yield* readTransform(scan, context), yield* readTransform(scan, context)];
    },
  },
  flag: {
    key: "perspective",
    *read(scan, _context, _on, camera) {
      const bits = yield* scan.integer("the camera's flags");
      camera.stereo = (bits & STEREO) !== 0;
      return (bits & PERSPECTIVE) !== 0;
    },
  },
  bgcolor: { key: "background", read: readThreeOrFour },
  bgimage: { key: "backgroundImage", read: readImage },
});

const readRectangle: ValueReader<number[]> = (scan) => scan.tuple(4, "xmin, xmax, ymin and ymax");

/** Reads a window. */
export const readWindow: ValueReader<CameraWindow> = blockReader("window", {
  ...alike<CameraWindow>(["position", "viewport"], readRectangle),
  ...alike<CameraWindow>(["border", "resize"], () => true),
  size: { key: "size", read: (scan) => scan.tuple(2, "a width and a height") },
  curpos: { key: "currentPosition", read: readRectangle },
  pixelaspect: { key: "pixelAspect", read: readNumber },
  noborder: { key: "border", read: () => false },
  title: { key: "title", read: (scan) => readName(scan, "a title") },
});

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
