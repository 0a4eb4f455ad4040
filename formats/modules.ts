/**
 * The code behind the format table, by literal imports, which bundlers follow and which need no
 * permission. The command does not use this: Deno would read every one of them before it starts.
 */

import type { Importer } from "./format.ts";

const MODULES: Record<string, () => Promise<Record<string, unknown>>> = {
  "3mf/reader": () => import("./3mf/reader.ts"),
  "3mf/writer": () => import("./3mf/writer.ts"),
  "flattening": () => import("./flattening.ts"),
  "gltf/read/reader": () => import("./gltf/read/reader.ts"),
  "gltf/write/writer": () => import("./gltf/write/writer.ts"),
  "mathematica/reader": () => import("./mathematica/reader.ts"),
  "rib/writer": () => import("./rib/writer.ts"),
  "ucd/reader": () => import("./ucd/reader.ts"),
  "ucd/writer": () => import("./ucd/writer.ts"),
  "vrml/reader": () => import("./vrml/reader.ts"),
  "vrml/writer": () => import("./vrml/writer.ts"),
  "zip/reader": () => import("./zip/reader.ts"),
  "obj/reader": () => import("./obj/reader.ts"),
  "obj/writer": () => import("./obj/writer.ts"),
  "ply/reader": () => import("./ply/reader.ts"),
  "ply/writer": () => import("./ply/writer.ts"),
  "stl/reader": () => import("./stl/reader.ts"),
  "stl/writer": () => import("./stl/writer.ts"),
  "oogl/read/reader": () => import("./oogl/read/reader.ts"),
  "oogl/write/as_kind": () => import("./oogl/write/as_kind.ts"),
  "oogl/write/converted": () => import("./oogl/write/converted.ts"),
  "oogl/write/writer": () => import("./oogl/write/writer.ts"),
  "points/csv_reader": () => import("./points/csv_reader.ts"),
  "points/csv_writer": () => import("./points/csv_writer.ts"),
  "points/pcd_reader": () => import("./points/pcd_reader.ts"),
  "points/pcd_writer": () => import("./points/pcd_writer.ts"),
  "vtk/legacy/reader": () => import("./vtk/legacy/reader.ts"),
  "vtk/legacy/writer": () => import("./vtk/legacy/writer.ts"),
  "vtk/xml/reader": () => import("./vtk/xml/reader.ts"),
  "vtk/xml/writer": () => import("./vtk/xml/writer.ts"),
};

export const importFormat: Importer = (module) => MODULES[module]();
