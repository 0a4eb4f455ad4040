import type { EncodedImage } from "./appearance.ts";
import type { Transform } from "./geom.ts";
import type { SceneNode } from "./rig.ts";
import { IDENTITY, invert, type Matrix } from "../math/matrix.ts";

/**
 * A camera as OOGL describes it: it looks down its own −z axis, with +y up. An absent key has
 * Geomview's default.
 */
export interface Camera {
  /** The handle. */
  readonly name?: string;
  /** The node of a rig that it moves with. */
  readonly node?: SceneNode;
  /** Places the camera. At most one of this and `worldToCamera` is set; with neither it is at z = `focus`. */
  readonly cameraToWorld?: Transform;
  /** The inverse of `cameraToWorld`. */
  readonly worldToCamera?: Transform;
  /** Orthographic if false. Default true. */
  readonly perspective?: boolean;
  /** The view's shorter side: degrees in perspective, else a length. Default 40 degrees. */
  readonly fov?: number;
  /** Half the view's height, at unit distance if in perspective. At most one of this and `fov` is set. */
  readonly halfYField?: number;
  /** Width over height. Default 4/3. */
  readonly aspect?: number;
  /** The distance to what is of interest. Default 3. */
  readonly focus?: number;
  /** The distance to the near clipping plane. Default 0.07. */
  readonly near?: number;
  /** The distance to the far clipping plane. Default 100. */
  readonly far?: number;
  /** Whether one of the two `eyes` is used. */
  readonly stereo?: boolean;
  /** From the camera's coordinates to those of the left eye, and of the right. */
  readonly eyes?: readonly [Transform, Transform];
  /** 0 for the left eye and 1 for the right. */
  readonly whichEye?: number;
  /** How far each eye is from the camera, where there are no `eyes`. */
  readonly stereoSeparation?: number;
  /** How far each eye is turned inward, where there are no `eyes`. */
  readonly stereoAngle?: number;
  /** Geomview's old switch for hyperbolic space. */
  readonly hyperbolic?: boolean;
  /** Red, green, blue and perhaps alpha. */
  readonly background?: readonly number[];
  /** Drawn behind the geometry. */
  readonly backgroundImage?: EncodedImage;
  /** Whatever JSON the author attached, as glTF's `extras`. */
  readonly extras?: unknown;
  /** The name and `extras` of the glTF node that stood only for it. */
  readonly holder?: { readonly name?: string; readonly extras?: unknown };
  /** With a `holder`, glTF's name for the camera itself. */
  readonly ownName?: string;
}

/** A window as OOGL describes it. Rectangles are x min, x max, y min, y max, in pixels. */
export interface CameraWindow {
  /** The handle. */
  readonly name?: string;
  /** Width and height. */
  readonly size?: readonly number[];
  /** The rectangle asked for on the screen. */
  readonly position?: readonly number[];
  /** The rectangle that it has on the screen. */
  readonly currentPosition?: readonly number[];
  /** The rectangle drawn into. */
  readonly viewport?: readonly number[];
  /** A pixel's width over its height. */
  readonly pixelAspect?: number;
  /** Whether it has a border. */
  readonly border?: boolean;
  /** Whether it may be resized. */
  readonly resize?: boolean;
  /** The title. */
  readonly title?: string;
}

/** What a camera has where it does not say. */
export const CAMERA_DEFAULTS = { fov: 40, focus: 3, near: 0.07, far: 100, aspect: 4 / 3 } as const;

/** The distance to what the camera is looking at. */
export function focusOf(camera: Camera): number {
  return camera.focus ?? CAMERA_DEFAULTS.focus;
}

/** The matrix from the camera's coordinates to the world's; none if it was given by a singular inverse. */
export function placeCamera(camera: Camera): Matrix | undefined {
  if (camera.worldToCamera?.matrix) return invert(camera.worldToCamera.matrix);
  return camera.cameraToWorld?.matrix ?? [...IDENTITY.slice(0, 14), focusOf(camera), 1];
}
