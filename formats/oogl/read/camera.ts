import type { Camera, CameraWindow } from "../../../geometry/model/camera.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import type { ValueReader } from "./context.ts";
import { readImage } from "./image.ts";
import { readTransform } from "./transform.ts";
import { alike, type Attribute, blockReader, readNumber, readThreeOrFour } from "./value.ts";
import { readName } from "./words.ts";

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
