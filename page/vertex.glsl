// Defined before this: K, the curvature; CORNERS, of an element; and CONFORMAL, 0 or 1.

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 normal;
layout(location = 2) in vec4 color;
layout(location = 3) in vec4 uvs;
// The other end of a segment.
layout(location = 4) in vec4 partner;
layout(location = 5) in mat4 pointMatrix;
layout(location = 9) in mat4 planeMatrix;
layout(location = 13) in float handedness;

uniform mat4 projection, after;
uniform vec2 halfView;
uniform float strokeWidth, pull, longestEdge;
uniform bool hasPlanes;

out vec4 vPosition, vUvs;
centroid out vec4 vPlane, vColor;
out float vNearPole;
flat out float vHandedness;

// The point in the camera's coordinates, and the plane that touches the surface there.
vec4 place(vec4 point, inout vec4 plane) {
  vec4 p = pointMatrix * point;
#if CONFORMAL
  float size = sqrt(max(p.w * p.w + K * dot(p.xyz, p.xyz), 0.));
  float divisor = K < 0. ? p.w + sign(p.w) * size : p.w < 0. ? p.w - size : -max(dot(p.xyz, p.xyz), 1e-12) / (p.w + size);
  vec3 image = p.xyz / divisor;
  // What covers the pole would be turned inside out.
  if (K > 0. && p.w > 0. && length(p.xyz) < .7 * longestEdge * size) vNearPole = 1.;
  // The map's derivative along the normal, which in the space is (a, b, c, K d).
  vec3 n = mat3(after) * (plane.xyz - K * plane.w * image) * sign(divisor);
  p = after * vec4(image, 1);
  n /= max(length(n), 1e-30);
  plane = vec4(n, -dot(n, p.xyz));
#endif
  return p;
}

// Moves `a` towards `b` until it is on the inner side of a plane, from which they are `da` and `db`.
void clip(inout vec4 a, inout vec4 b, float da, float db) {
  vec4 cut = mix(a, b, da / (da - db));
  if (da < 0. && db > 0.) a = cut;
  if (db < 0. && da > 0.) b = cut;
}

void main() {
  vNearPole = 0.;
  vPlane = planeMatrix * vec4(normal.xyz, hasPlanes ? normal.w : -dot(normal.xyz, position.xyz));
  vPosition = place(position, vPlane);
  vColor = color / 255.;
  vUvs = uvs;
  vHandedness = handedness;
#if CORNERS == 2
  vec4 unused = vec4(0), other = place(partner, unused);
  vec4 nearPlane = vec4(0, 0, 1, 1) * projection, farPlane = vec4(0, 0, -1, 1) * projection;
  clip(vPosition, other, dot(nearPlane, vPosition), dot(nearPlane, other));
  clip(vPosition, other, dot(farPlane, vPosition), dot(farPlane, other));
  vec4 a = projection * vPosition, b = projection * other;
  vec2 along = (b.xy * a.w - a.xy * b.w) * halfView;
  along /= max(length(along), 1e-30);
  vec2 across = vec2(-along.y, along.x) * (gl_VertexID % 2 == 0 ? .5 : -.5);
  a.xy += (across - .25 * along) * strokeWidth / halfView * a.w;
  gl_Position = a;
#else
  gl_Position = projection * vPosition;
#endif
#if CORNERS < 3
  gl_PointSize = strokeWidth;
  // Nearer by some pixels' widths, so as to lie on a surface.
  float depth = projection[2][2] * gl_Position.w - projection[2][3] * gl_Position.z;
  float nearer = pull * abs(depth) / (projection[1][1] * halfView.y);
  gl_Position.z = max(gl_Position.z - nearer, min(gl_Position.z, -gl_Position.w));
#endif
}
