/** Meshes to work on, and their files. Nothing here uses the product. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Input } from "./job.ts";

export interface Triangles {
  /** Three numbers a vertex. */
  positions: Float64Array;
  /** Three vertices a triangle. */
  indices: Uint32Array;
}

export function tetrahedron(): Triangles {
  return {
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1),
    indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
  };
}

const RING = 250;

/** A closed tube along a trefoil knot, to six decimals. `count` is a multiple of 500. */
export function knot(count: number): Triangles {
  const rings = count / (2 * RING);
  const positions = new Float64Array(3 * rings * RING), indices = new Uint32Array(3 * count);
  const vertex = (i: number, j: number) => i % rings * RING + j % RING;
  for (let i = 0; i < rings; i++) {
    const t = 2 * Math.PI * i / rings;
    for (let j = 0; j < RING; j++) {
      const angle = 2 * Math.PI * j / RING;
      const radius = 0.6 + 0.25 * Math.cos(3 * t) + 0.12 * Math.cos(angle);
      const height = 0.25 * Math.sin(3 * t) + 0.12 * Math.sin(angle);
      const point = [radius * Math.cos(2 * t), radius * Math.sin(2 * t), height];
      const a = vertex(i, j), b = vertex(i + 1, j), c = vertex(i + 1, j + 1), d = vertex(i, j + 1);
      positions.set(point.map((x) => Math.round(x * 1e6) / 1e6), 3 * a);
      indices.set([a, b, c, a, c, d], 6 * a);
    }
  }
  return { positions, indices };
}

function* lines(prefix: string, triples: ArrayLike<number>, print: (x: number) => string | number) {
  let text = "";
  for (let i = 0; i < triples.length; i += 3) {
    text += `${prefix}${print(triples[i])} ${print(triples[i + 1])} ${print(triples[i + 2])}\n`;
    if (text.length < 1 << 16) continue;
    yield text;
    text = "";
  }
  yield text;
}

const ENCODERS = {
  *"off"({ positions, indices }: Triangles) {
    yield `OFF\n${positions.length / 3} ${indices.length / 3} 0\n`;
    yield* lines("", positions, (x) => x.toFixed(6));
    yield* lines("3 ", indices, (index) => index);
  },
  /** Pairs of triangles, as `knot` makes them, become quads. */
  *"varied.off"({ positions, indices }: Triangles) {
    yield `OFF\r\n# With comments\r\n${positions.length / 3} ${indices.length / 6} 0\r\n`;
    for (const text of lines("", positions, (x) => (x + 1e-9 / 3).toPrecision(17))) {
      yield text.replaceAll("\n", "\r\n");
    }
    let text = "";
    for (let i = 0; i < indices.length; i += 6) {
      const corners = [0, 1, 2, 5].map((k) => indices[i + k]).join(" ");
      text += `4 ${corners} ${i % 256} 128 0${i % 600 ? "" : " # a comment"}\r\n`;
      if (text.length < 1 << 16) continue;
      yield text;
      text = "";
    }
    yield text;
  },
  *"obj"({ positions, indices }: Triangles) {
    yield* lines("v ", positions, (x) => x.toFixed(6));
    yield* lines("f ", indices, (index) => index + 1);
  },
  /** As a modeller exports it: quads with texture coordinates and normals, comments and CRLF. */
  *"varied.obj"({ positions, indices }: Triangles) {
    const count = positions.length / 3;
    function* rows(length: number, row: (i: number) => string) {
      for (let first = 0; first < length; first += 1000) {
        const some = Array.from(
          { length: Math.min(1000, length - first) },
          (_, i) => row(first + i),
        );
        yield `# From ${first} on\r\n${some.join("\r\n")}\r\n`;
      }
    }
    const xyz = (i: number) => [...positions.subarray(3 * i, 3 * i + 3)];
    yield* rows(count, (i) => `v ${xyz(i).join(" ")}`);
    yield* rows(count, (i) => `vt ${i % RING / RING} ${(i / count).toFixed(6)}`);
    yield* rows(
      count,
      (i) => `vn ${xyz(i).map((x) => (x / Math.hypot(...xyz(i))).toFixed(4)).join(" ")}`,
    );
    const corner = (i: number) => Array(3).fill(indices[i] + 1).join("/");
    yield* rows(
      indices.length / 6,
      (i) => `f ${[0, 1, 2, 5].map((k) => corner(6 * i + k)).join(" ")}`,
    );
  },
  *"binary.off"({ positions, indices }: Triangles) {
    const body = Buffer.alloc(4 * (3 + positions.length + 5 * indices.length / 3));
    let at = 0;
    const integers = (...values: number[]) => values.forEach((n) => at = body.writeInt32BE(n, at));
    integers(positions.length / 3, indices.length / 3, 0);
    for (const x of positions) at = body.writeFloatBE(x, at);
    for (let i = 0; i < indices.length; i += 3) {
      integers(3, indices[i], indices[i + 1], indices[i + 2], 0); // No colour follows.
    }
    yield "OFF BINARY\n";
    yield body;
  },
  *"binary.ply"({ positions, indices }: Triangles) {
    const faces = Buffer.alloc(13 * indices.length / 3);
    for (let i = 0, at = 0; i < indices.length; i++) {
      if (i % 3 === 0) at = faces.writeUInt8(3, at);
      at = faces.writeInt32LE(indices[i], at);
    }
    yield `ply\nformat binary_little_endian 1.0\nelement vertex ${positions.length / 3}\n`;
    yield "property float x\nproperty float y\nproperty float z\n";
    yield `element face ${
      indices.length / 3
    }\nproperty list uchar int vertex_indices\nend_header\n`;
    yield Buffer.from(Float32Array.from(positions).buffer);
    yield faces;
  },
};

/** The input `stem.suffix`, holding the mesh that `make` returns. */
export function meshFile(
  stem: string,
  suffix: keyof typeof ENCODERS,
  make: () => Triangles,
): Input {
  return {
    name: `${stem}.${suffix}`,
    generate(path) {
      const file = openSync(path, "w");
      for (const chunk of ENCODERS[suffix](make())) writeFileSync(file, chunk);
      closeSync(file);
    },
  };
}
