/** The faces of a view that are not wholly hidden, as painted polygons. */

import { OoglError } from "../../core/error.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Matrix, multiply } from "../../geometry/math/matrix.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { Rasterizer, warnOfBroken } from "../raster/rasterizer.ts";
import { type DrawList, listLeaves } from "../setup/draw_list.ts";
import type { Surface } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { Materials, type ShadingMaterial } from "../shading/material.ts";
import { SurfaceShader } from "../shading/shader.ts";
import { areaOf, greatest, joined, least, lengthOf, type Linear, type Polygon } from "./convex.ts";
import type { Fill } from "./drawing.ts";
import { DepthMap } from "./lattice.ts";
import { channelOf, type Paint, refine, type Refinement } from "./paint.ts";
import { pixelDepth, TriangleProjector } from "./projection.ts";

/** A flat piece of a face. */
export interface Facet extends Fill {
  /** Z/W, with its least and greatest values. */
  readonly depth: Linear;
  readonly near: number;
  readonly far: number;
  /** What differs from it by less in depth is in its plane. */
  readonly slack: number;
  /** If so it only hides others, and its pixels are embedded. */
  readonly hasTexture?: boolean;
}

/** Which faces are found: those that show, painted or all opaque and white; or white, with the hidden but for specks. */
export type Finding = "painted" | "blank" | "all";

/** A copy of a shape, ready to be drawn. */
export interface Placed {
  readonly leaf: Leaf;
  readonly surface: Surface;
  readonly toClip: Matrix;
}

/** Pixels' sizes within which two faces are in one plane: a file's six digits leave that much. */
export const COPLANAR = 0.002;
const WHITE = -1;
/** The most corners of a polygon to which another is joined. */
const MOST_CORNERS = 64;
/** How many times over the faces may cover the picture. */
const MOST_LAYERS = 2000;

/** What is found of the triangles, in turn: their area, the depths of the opaque ones, and what shows. */
const PASSES = ["area", "depth", "facets"] as const;

/** The shapes of a list, but for the voxels of volumes. It can be iterated any number of times. */
export function placeShapes(list: DrawList & WarningOptions, view: View): Iterable<Placed> {
  const leaves = listLeaves(list, view, list), rasterizer = new Rasterizer();
  const worldToClip = multiply(view.worldToCamera, view.projection);
  return {
    *[Symbol.iterator]() {
      for (const leaf of leaves) {
        if (list.transfer && leaf.shape.kind === "volume") continue;
        const surface = rasterizer.surfaceOf(leaf, list);
        if (surface.hasBrokenLines) warnOfBroken(list);
        yield { leaf, surface, toClip: multiply(leaf.matrix, worldToClip) };
      }
    },
  };
}

function isTextured({ sampler, physical }: ShadingMaterial, { mesh }: Surface): boolean {
  return (physical?.hasMaps ?? sampler?.isRamp === false) &&
    (mesh.uvs ?? mesh.cornerUvs) !== undefined;
}

class FacetFinder implements Refinement {
  readonly facets: Facet[] = [];
  readonly depths: DepthMap;
  readonly grain: number;
  readonly #view: View;
  readonly #list: DrawList & WarningOptions;
  readonly #finding: Finding;
  readonly #materials: Materials;
  readonly #projector: TriangleProjector;
  readonly #shader = new SurfaceShader();
  readonly #weights = new Float64Array(4);
  #layers = 0;
  #slack = 0;
  #hasTexture = false;

  constructor(list: DrawList & WarningOptions, view: View, finding: Finding) {
    this.#view = view, this.#list = list, this.#finding = finding;
    this.depths = new DepthMap(view), this.grain = this.depths.grain;
    this.#materials = new Materials(view, list), this.#projector = new TriangleProjector(view);
    this.#shader.start(view, list);
  }

  readonly shading = (x: number, y: number): number => {
    this.#projector.weigh(x, y, this.#weights);
    return this.#shader.colorAt(this.#weights);
  };

  isWanted(part: Polygon): boolean {
    return this.depths.mayShow(part, this.#projector.depth, this.#slack);
  }

  /** Joins it to the last, if that is more of the same: a polygon stays one. */
  add(part: Polygon, paint: Paint): void {
    if (typeof paint === "number" && channelOf(paint, 3) === 0) return;
    const { facets } = this, last = facets.at(-1), { depth } = this.#projector, slack = this.#slack;
    const hasTexture = this.#hasTexture;
    let union: Polygon | undefined;
    if (
      last?.paint === paint && last.hasTexture === hasTexture &&
      last.polygon.length < 2 * MOST_CORNERS
    ) {
      const gap = depthGap(last.depth, depth);
      const isLevel = Math.max(greatest(gap, part), -least(gap, part)) < slack / 16;
      union = isLevel ? joined(last.polygon, part) : undefined;
    }
    const polygon = union ?? part, plane = union ? facets.pop()!.depth : depth;
    const near = least(plane, polygon), far = greatest(plane, polygon);
    facets.push({ polygon, paint, depth: plane, near, far, slack, hasTexture });
  }

  visit({ leaf, surface, toClip }: Placed, pass: typeof PASSES[number]): void {
    const { mesh } = surface, { faceMaterials, materials } = mesh, projector = this.#projector;
    if (mesh.faces.indices.length < 3 || leaf.appearance.face === false && !materials) return;
    if (!projector.use(mesh, toClip)) warnOfBroken(this.#list);
    const { vertices: v, sources } = surface.triangles();
    let material: ShadingMaterial | undefined, current = -1;
    for (let triangle = 0, at = 0; at < v.length; triangle++, at += 3) {
      const index = faceMaterials ? faceMaterials[sources ? sources[triangle] : triangle] : -1;
      if (!material || index !== current) {
        material = this.#materials.of(leaf.appearance, materials?.[index], leaf.lightFrames);
        this.#shader.use(surface, leaf, material), current = index;
      }
      if (!material.face || !projector.project(v[at], v[at + 1], v[at + 2])) continue;
      if (pass === "area") this.#addArea();
      else if (pass === "depth") this.#addDepth(triangle, material);
      else this.#addFacets(triangle, material, surface);
    }
  }

  #addArea(): void {
    this.#layers += areaOf(this.#projector.polygon) / (this.#view.width * this.#view.height);
    if (this.#layers <= MOST_LAYERS) return;
    throw new OoglError(
      `the faces cover the picture more than ${MOST_LAYERS} times, which is the limit of a vector figure`,
    );
  }

  #addDepth(triangle: number, { transparent, backcull }: ShadingMaterial): void {
    const { polygon, depth, clockwise } = this.#projector;
    const letsThrough = this.#finding === "painted" &&
      (transparent || backcull && !this.#shader.begin(triangle, clockwise, true));
    if (!letsThrough) this.depths.add(polygon, depth);
  }

  #addFacets(triangle: number, material: ShadingMaterial, surface: Surface): void {
    const { polygon, depth, clockwise } = this.#projector, shader = this.#shader;
    this.#slack = COPLANAR * pixelDepth(this.#view, greatest(depth, polygon));
    const isKept = this.#finding === "all" && lengthOf(polygon) > 2 * this.grain;
    if (!isKept && !this.isWanted(polygon)) return;
    if (this.#finding !== "painted") return this.add(polygon, WHITE);
    if (!shader.begin(triangle, clockwise, lengthOf(polygon) < 3)) return;
    this.#hasTexture = isTextured(material, surface);
    if (this.#hasTexture) {
      this.depths.mark(polygon, depth, this.#slack);
      if (!material.transparent) this.add(polygon, WHITE);
    } else if (shader.isUniform) this.add(polygon, this.shading(polygon[0], polygon[1]));
    else refine(polygon, this);
  }
}

/** How far the plane `behind` is behind `front`. */
export function depthGap(behind: Linear, front: Linear): Linear {
  return [behind[0] - front[0], behind[1] - front[1], behind[2] - front[2]];
}

/** The facets in the order of their faces, and the depths, in which what is seen of textures is marked. */
export function findFacets(
  shapes: Iterable<Placed>,
  list: DrawList & WarningOptions,
  view: View,
  finding: Finding,
): { facets: Facet[]; depths: DepthMap } {
  const finder = new FacetFinder(list, view, finding);
  for (const pass of PASSES) for (const shape of shapes) finder.visit(shape, pass);
  return finder;
}
