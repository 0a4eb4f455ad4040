/**
 * What makes a model move: joints, morph targets and animations, as glTF has them. All of it only
 * annotates a hierarchy whose matrices and vertices are already in their pose, so no operation needs to
 * know of it. A writer uses it where it still gives that very pose, and warns of the rest.
 */

import type { Matrix } from "../math/matrix.ts";
import type { Floats, GeomBase } from "./geom.ts";

/** A matrix in parts: scale, then rotate, then translate. What is absent does nothing. */
export interface NodeTransform {
  /** x, y, z. */
  readonly translation?: readonly number[];
  /** A quaternion: x, y, z, w. */
  readonly rotation?: readonly number[];
  /** Along x, y and z. */
  readonly scale?: readonly number[];
}

/** An instance as a node of a scene. Skins, animations, cameras and lights hold this very object. */
export interface SceneNode extends NodeTransform {
  /** Set if the first thing in the instance is the node's own mesh: alone, or as GPU instances. */
  readonly hasMesh?: boolean;
  /** One for each morph target of its mesh. */
  readonly weights?: readonly number[];
}

/** The nodes that bend a mesh. */
export interface Skin extends Pick<GeomBase, "name" | "extras"> {
  /** In the order in which vertices number them. */
  readonly joints: readonly SceneNode[];
  /** For each joint, from the mesh at rest to the joint's own coordinates. */
  readonly inverseBindMatrices: readonly Matrix[];
  /** The root of the joints, if one was named. */
  readonly skeleton?: SceneNode;
}

/** How some numbers change with time. */
export interface Keyframes {
  /** Of the keyframes, in seconds, rising. */
  readonly times: Float32Array;
  /** For each keyframe a value; in a cubic spline, between its two tangents. */
  readonly values: Floats;
  /** What happens between keyframes. */
  readonly interpolation: "STEP" | "LINEAR" | "CUBICSPLINE";
}

/** How one property of a node changes. */
export interface Channel extends Keyframes {
  /** What is changed. */
  readonly node: SceneNode;
  /** The property. */
  readonly path: "translation" | "rotation" | "scale" | "weights";
}

/** How one property of a material changes (`KHR_animation_pointer`). It is kept, but not played. */
export interface MaterialChannel extends Keyframes {
  /** What it plays in. */
  readonly animation: Omit<Animation, "channels">;
  /** The keys that lead from the material's JSON to the property. */
  readonly keys: readonly string[];
}

/** One action, such as a walk. */
export interface Animation extends Pick<GeomBase, "name" | "extras"> {
  /** Its place in its file, from 0. */
  readonly index?: number;
  /** They play together. */
  readonly channels: readonly Channel[];
}

/** Marks the instance in whose coordinates nodes are animated and meshes are skinned. */
export interface Rig {
  /** There may be none. */
  readonly animations: readonly Animation[];
  /** What would be missed without it. */
  readonly features: readonly ("skins" | "morph targets" | "animations")[];
}

/** For each vertex, three numbers to add to each quantity at a weight of 1. */
export interface MorphTarget {
  /** Added to the positions. */
  readonly positions?: Floats;
  /** Added to the normals. */
  readonly normals?: Floats;
  /** Added to the directions of the tangents. */
  readonly tangents?: Floats;
}

/** The vertices of a mesh at rest, and how they move. */
export interface Deformation {
  /** x, y, z for each vertex. */
  readonly positions: Floats;
  /** x, y, z for each vertex. */
  readonly normals?: Floats;
  /** Four numbers for each vertex. */
  readonly tangents?: Floats;
  /** For each vertex, the same multiple of four joints, and their weights, which add up to 1. */
  readonly influences?: { readonly joints: Uint16Array; readonly weights: Float32Array };
  /** Their names are in the mesh's `extras.targetNames`. */
  readonly targets: readonly MorphTarget[];
  /** Of the targets, unless a node has its own. */
  readonly weights?: readonly number[];
}
