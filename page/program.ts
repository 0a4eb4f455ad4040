/// <reference lib="dom" />
/** A pair of shaders, compiled with some switches. */

export type Switches = Readonly<Record<string, number | boolean | string>>;
export type Uniforms = Readonly<Record<string, readonly number[]>>;

export class Program {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;
  readonly #uniforms: {
    name: string;
    type: number;
    location: WebGLUniformLocation;
    held?: unknown;
  }[] = [];

  constructor(
    gl: WebGL2RenderingContext,
    vertex: string,
    fragment: string,
    switches: Switches = {},
  ) {
    const program = this.#program = (this.#gl = gl).createProgram();
    const defines = Object.entries(switches)
      .map(([name, value]) => `#define ${name} ${typeof value === "boolean" ? +value : value}\n`);
    const shaders = [vertex, fragment].map((source, i) => {
      const shader = gl.createShader(i ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER)!;
      gl.shaderSource(
        shader,
        `#version 300 es\nprecision highp float;\n${defines.join("")}${source}`,
      );
      gl.compileShader(shader), gl.attachShader(program, shader);
      return shader;
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
      throw new Error(
        shaders.map((shader) => gl.getShaderInfoLog(shader)).join("") ||
          gl.getProgramInfoLog(program)!,
      );
    }
    for (let i = gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS); i--;) {
      const { name, type } = gl.getActiveUniform(program, i)!;
      const location = gl.getUniformLocation(program, name)!;
      this.#uniforms.push({ name: name.replace("[0]", ""), type, location });
    }
  }

  /** Makes it the one that draws, and sets those of the uniforms that it has. */
  use(uniforms: Uniforms): void {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    for (const uniform of this.#uniforms) {
      const { name, type, location, held } = uniform,
        values = uniforms[name] as number[] | undefined;
      if (!values?.length || values === held) continue;
      uniform.held = values;
      if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(location, false, values);
      else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, values);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, values);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, values);
      else if (type === gl.FLOAT) gl.uniform1fv(location, values);
      else gl.uniform1iv(location, values);
    }
  }
}
