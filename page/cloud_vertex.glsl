// One quadrilateral across the middle of each slab of a box in the camera's coordinates, the farthest first.

uniform mat4 projection;
uniform vec3 low, high;
uniform float slabs;
out vec3 vPoint;

void main() {
  vPoint = mix(low, high, vec3(gl_VertexID & 1, gl_VertexID >> 1, (float(gl_InstanceID) + .5) / slabs));
  gl_Position = projection * vec4(vPoint, 1);
}
