import type { NumberArray } from "../../core/lists.ts";
import type { Appearance } from "./appearance.ts";
import type { Camera } from "./camera.ts";
import type { Matrix, Vec3 } from "../math/matrix.ts";
import type { Deformation, Rig, SceneNode, Skin } from "./rig.ts";
import type { Volume } from "../volume/volume.ts";

/** A `Float32Array` where the source stored binary float32, else a `Float64Array`. */
export type Floats = Float32Array | Float64Array;

/**
 * Any geometry: plain, readonly, structured-cloneable data that mirrors OOGL. A value that is used
 * in several places is one shared object.
 */
export type Geom = Shape | Instance | GeomList | TransformList | DiscreteGroup | Comment | Unbound;

/** Geometry that draws something itself: a leaf of a hierarchy. */
export type Shape = Mesh | Quads | Grid | Polylines | Skeleton | Patches | Sphere | Box | Volume;

/** What every {@linkcode Geom} may have. */
export interface GeomBase {
  /** In OOGL, the handle given by `define`. */
  readonly name?: string;
  /** Applies to the object and all below it. */
  readonly appearance?: Appearance;
  /** Whatever JSON the author attached, as glTF's `extras`. */
  readonly extras?: unknown;
  /** On the top object: what its file says of itself. */
  readonly asset?: Asset;
}

/** What an author has called an object, and attached to it. */
export type Labels = Pick<GeomBase, "name" | "extras">;

/** What a file says of itself. */
export interface Asset {
  /** The notice to show with it. */
  readonly copyright?: string;
  /** The `extras` of glTF's `asset`, where Sketchfab puts the author and the licence. */
  readonly extras?: unknown;
  /** The `extras` at the top of the file. */
  readonly fileExtras?: unknown;
  /** The name and `extras` of glTF's scene; absent for other formats. */
  readonly scene?: { readonly name?: string; readonly extras?: unknown };
  /** Its XMP packet, by the glTF extension that holds it. */
  readonly xmp?: Readonly<Record<string, unknown>>;
  /** In words, what else a glTF file has that nothing shown depends on. A glTF writer names it as lost. */
  readonly unread?: readonly string[];
  /** The length of a unit in metres, where the format fixes it. */
  readonly unit?: number;
}

/** Points, and what is given for each. In any array of colours, NaN marks an item without one. */
export interface Vertices {
  /** x, y, z for each vertex, not yet divided by `w`. */
  readonly positions: Floats;
  /** The homogeneous coordinate of each vertex; 1 if absent. */
  readonly w?: Floats;
  /** Set for N-dimensional points only. Under three dimensions, `positions` has zeros. */
  readonly dimension?: number;
  /** The `dimension - 3` further coordinates of each vertex. */
  readonly higher?: Floats;
  /** x, y, z for each vertex. */
  readonly normals?: Floats;
  /** Red, green, blue and alpha in 0..1 for each vertex. */
  readonly colors?: Floats;
  /** Texture coordinates s, t for each vertex; (0, 0) is the bottom left. */
  readonly uvs?: Floats;
}

/** Lists of vertex indices: cell `i` is `indices[offsets[i]]` up to before `offsets[i + 1]`. */
export interface Cells {
  /** One more than there are cells, starting with 0. */
  readonly offsets: Uint32Array;
  /** The vertices of each cell in turn; an element of this array is a "corner". */
  readonly indices: Uint32Array;
}

/** Named numbers on each vertex or each face. */
export interface Field {
  /** As the file had it. */
  readonly name: string;
  /** Whether the values belong to vertices or to faces. */
  readonly on: "points" | "cells";
  /** Numbers for each item. */
  readonly components: number;
  /** In the type that the source stored. */
  readonly values: NumberArray;
  /** The use for which a VTK file marks it, where its name and order do not tell that already. */
  readonly role?: "colors" | "normals" | "uvs" | "scalars" | "vectors" | "tensors";
}

/** Polygons and polylines over shared vertices (OFF): the form on which algorithms work. */
export interface Mesh extends GeomBase, Vertices {
  /** The tag. */
  readonly kind: "mesh";
  /** Counter-clockwise from the front. As in OFF, two vertices are a segment and one is a point. */
  readonly faces: Cells;
  /** Four numbers for each face. */
  readonly faceColors?: Floats;
  /** Three numbers for each face. */
  readonly faceNormals?: Floats;
  /** Three numbers for each corner of the faces; they win over `normals`. NaN: none. */
  readonly cornerNormals?: Floats;
  /** Two numbers for each corner of the faces; they win over `uvs`. NaN: none. */
  readonly cornerUvs?: Floats;
  /** For each vertex the unit direction of growing s, and w = ±1: t grows along w (normal × tangent). */
  readonly tangents?: Floats;
  /** Four numbers for each corner; they win over `tangents`. NaN: none. */
  readonly cornerTangents?: Floats;
  /** A second set of texture coordinates for each vertex, for maps whose `uvSet` is 1. */
  readonly uvs1?: Floats;
  /** As `cornerUvs`, for that set. */
  readonly cornerUvs1?: Floats;
  /** A third set. */
  readonly uvs2?: Floats;
  /** As `cornerUvs`, for that set. */
  readonly cornerUvs2?: Floats;
  /** A fourth set. */
  readonly uvs3?: Floats;
  /** As `cornerUvs`, for that set. */
  readonly cornerUvs3?: Floats;
  /** Polylines. A closed one repeats its first vertex, and one of a single vertex is a point. */
  readonly lines?: Cells;
  /** Four numbers for each polyline. */
  readonly lineColors?: Floats;
  /** Materials and textures of faces. Readers also put their diffuse colours in `faceColors`. */
  readonly materials?: readonly Appearance[];
  /** For each face an index into `materials`, or -1. */
  readonly faceMaterials?: Int32Array;
  /** Names of parts, such as OBJ's groups and STL's solids. */
  readonly parts?: readonly string[];
  /** For each face an index into `parts`, or -1. */
  readonly faceParts?: Int32Array;
  /** In file order. */
  readonly fields?: readonly Field[];
  /** What its vertices were posed from, by the {@linkcode Rig} around it. */
  readonly deformation?: Deformation;
  /** For each vertex, one of `deformation` that moves as it does. */
  readonly restVertices?: Int32Array;
  /** Likewise for each corner, where vertices that move apart have been welded. */
  readonly cornerRestVertices?: Int32Array;
}

/** Separate quadrilaterals of four vertices each (QUAD). */
export interface Quads extends GeomBase, Vertices {
  /** The tag. */
  readonly kind: "quads";
}

/** A rectangular net of `nu` × `nv` vertices, u running fastest (MESH). */
export interface Grid extends GeomBase, Vertices {
  /** The tag. */
  readonly kind: "grid";
  /** Vertices along u. */
  readonly nu: number;
  /** Vertices along v. */
  readonly nv: number;
  /** Whether the last column joins the first. */
  readonly wrapU?: boolean;
  /** Whether the last row joins the first. */
  readonly wrapV?: boolean;
  /** Whether x = u and y = v, so that a file need only hold z (ZMESH). */
  readonly heightField?: boolean;
  /** The third texture coordinate of each vertex; 0 if absent. */
  readonly textureDepth?: Floats;
}

/** Polylines that each have their own vertices (VECT). */
export interface Polylines extends GeomBase, Pick<Vertices, "positions" | "w"> {
  /** The tag. */
  readonly kind: "polylines";
  /** The number of vertices in each polyline, negative if it is closed. */
  readonly counts: Int32Array;
  /** Colours in each polyline: 0 (as the one before), 1, or one for each vertex. */
  readonly colorCounts: Int32Array;
  /** Four numbers for each colour that `colorCounts` announces. */
  readonly palette: Floats;
}

/** Polylines over shared vertices (SKEL). */
export interface Skeleton extends GeomBase, Vertices {
  /** The tag. */
  readonly kind: "skeleton";
  /** The polylines. */
  readonly lines: Cells;
  /** Four numbers for each polyline. */
  readonly lineColors?: Floats;
}

/** One Bézier patch. Its front is dP/dv × dP/du, and its corners run (0,0) (1,0) (0,1) (1,1). */
export interface Patch {
  /** From 1 to 12. */
  readonly degreeU: number;
  /** From 1 to 12. */
  readonly degreeV: number;
  /** Whether control points have a fourth number w, by which they are already multiplied. */
  readonly rational: boolean;
  /** The control points, u running fastest. */
  readonly points: Floats;
  /** s, t at the four corners. */
  readonly uvs?: Floats;
  /** Colours at the four corners. */
  readonly colors?: Floats;
}

/** Bézier patches (BEZ, BBP). */
export interface Patches extends GeomBase {
  /** The tag. */
  readonly kind: "patches";
  /** The patches, which may differ in degree. */
  readonly patches: readonly Patch[];
}

/** A space of constant curvature. */
export type Space = "euclidean" | "hyperbolic" | "spherical";

/** How a texture is wrapped around a sphere. */
export type SphereMapping =
  | "sinusoidal"
  | "cylindrical"
  | "rectangular"
  | "stereographic"
  | "oneface";

/** The ball of `radius` at the origin, moved along `center` by a translation of its space. */
export interface Sphere extends GeomBase {
  /** The tag. */
  readonly kind: "sphere";
  /** The Euclidean radius before it is moved. */
  readonly radius: number;
  /** The direction and distance of the translation. */
  readonly center: Vec3;
  /** Euclidean if absent. */
  readonly space?: Space;
  /** Present if the sphere has texture coordinates. */
  readonly mapping?: SphereMapping;
}

/** The edges of the box between two vertices (BBOX). */
export interface Box extends GeomBase, Vertices {
  /** The tag. */
  readonly kind: "box";
}

/** Data that is carried along and draws nothing (COMMENT). */
export interface Comment extends GeomBase {
  /** The tag. */
  readonly kind: "comment";
  /** The comment's own name, which is no handle. */
  readonly label: string;
  /** A word such as `HREF`. */
  readonly type: string;
  /** The content. */
  readonly data: Uint8Array;
}

/** A matrix that may have a handle. */
export interface Transform {
  /** The handle. */
  readonly name?: string;
  /** Absent if the handle was never defined; it then acts as the identity. */
  readonly matrix?: Matrix;
}

/** A matrix on N-dimensional row vectors that have w **first**. It is the identity beyond its size. */
export interface NTransform {
  /** The handle. */
  readonly name?: string;
  /** 0 if the handle was never defined. */
  readonly rows: number;
  /** 0 if the handle was never defined. */
  readonly columns: number;
  /** Row by row; the first row is the translation. */
  readonly values: readonly number[];
}

/** The coordinates in which an instance is placed. */
export type Location = "local" | "global" | "camera" | "ndc" | "screen";

/** Geometry under one transform, or repeated under many (INST, GROUP). */
export interface Instance extends GeomBase {
  /** The tag. */
  readonly kind: "instance";
  /** What is placed. */
  readonly geom?: Geom;
  /** Ignored if there are `transforms`. */
  readonly transform?: Transform;
  /** An object that gives matrices, usually a {@linkcode TransformList}: one copy for each. */
  readonly transforms?: Geom;
  /** Likewise, matrices for the texture coordinates of each copy. */
  readonly textureTransforms?: Geom;
  /** Applied to points before any 4×4 matrix. */
  readonly ntransform?: NTransform;
  /** `"local"` if absent. */
  readonly location?: Location;
  /** Where the origin is put, in coordinates of its own. */
  readonly origin?: { readonly location: Location; readonly point: Vec3 };
  /** Set if what it holds can move. */
  readonly rig?: Rig;
  /** Set if it is a node of a rig. */
  readonly node?: SceneNode;
  /** Set if it holds the skinned mesh of that node. Only joints place one, so it is at the top of its rig. */
  readonly skinning?: { readonly node: SceneNode; readonly skin: Skin };
}

/** Several objects as one (LIST). */
export interface GeomList extends GeomBase {
  /** The tag. */
  readonly kind: "list";
  /** The members. */
  readonly items: readonly Geom[];
  /** Views of the scene, placed in this list's own coordinates. */
  readonly cameras?: readonly Camera[];
}

/** Matrices for an instance; alone it draws nothing (TLIST). */
export interface TransformList extends GeomBase {
  /** The tag. */
  readonly kind: "transforms";
  /** The matrices. */
  readonly transforms: readonly Transform[];
  /** If present, the list is every product, with this object's matrix applied first. */
  readonly inner?: Geom;
}

/** A generator or element of a discrete group, as its file has it. */
export interface GroupElement {
  /** A word in the generators. */
  readonly label?: string;
  /** 16 numbers, or under the attribute `upperhalfspace` the 8 of a complex 2×2 matrix. */
  readonly values: readonly number[];
}

/** A discrete group of isometries, with geometry to repeat under it (DISCGRP). */
export interface DiscreteGroup extends GeomBase {
  /** The tag. */
  readonly kind: "group";
  /** The group's own name, which is no handle. */
  readonly label?: string;
  /** Free text. */
  readonly comment?: string;
  /** The name of the matrix group that holds it. */
  readonly matrixGroup?: string;
  /** Lower-case words such as `hyperbolic`, `finite`, `transposed` and `upperhalfspace`. */
  readonly attributes: readonly string[];
  /** Lower-case words such as `drawgeom` and `drawdirdom`. */
  readonly display: readonly string[];
  /** The generators; missing inverses are implied. */
  readonly generators: readonly GroupElement[];
  /** If present, these are used as given and nothing is enumerated. */
  readonly elements?: readonly GroupElement[];
  /** The most letters in a word; 2 if absent. */
  readonly enumDepth?: number;
  /** Elements move the origin less than this; 5 if absent. */
  readonly enumDistance?: number;
  /** How far from the camera copies are drawn; 5 if absent. */
  readonly drawDistance?: number;
  /** The size of the solid copy of the Dirichlet domain; 0.2 if absent. */
  readonly scale?: number;
  /** 3 if absent. */
  readonly dimension?: number;
  /** The centre x, y, z, w of the Dirichlet domain; the origin if absent. */
  readonly center?: readonly number[];
  /** From the camera's coordinates to the model's. */
  readonly cameraToModel?: Matrix;
  /** What is repeated. */
  readonly geom?: Geom;
  /** What stands for the camera. */
  readonly cameraGeom?: Geom;
  /** A word-acceptor file, which is carried along but not used. It has bytes if one was found. */
  readonly wordAcceptor?: { readonly file: string; readonly bytes?: Uint8Array };
}

/** A reference to a handle that was never defined. It is empty. */
export interface Unbound extends GeomBase {
  /** The tag. */
  readonly kind: "unbound";
  /** The handle. */
  readonly name: string;
}

/** A value while it is being built. */
export type Draft<T> = { -readonly [K in keyof T]: T[K] };
