// The light that a slab gives off, and the share that it absorbs. A blend of bytes would lose thinner layers.

uniform mediump sampler3D voxels;
uniform sampler2D transfer;
// From the camera's coordinates to those of the texture, and to the volume's own.
uniform mat4 toTexture, toVolume;
uniform vec3 size;
uniform float thickness;
uniform int steps;
uniform bool perspective;
in vec3 vPoint;
out vec4 pixel;

void main() {
  vec4 step = vec4(perspective ? -vPoint / vPoint.z : vec3(0, 0, -1), 0) * thickness / float(steps);
  vec3 along = (toTexture * step).xyz, middle = (toTexture * vec4(vPoint, 1)).xyz;
  float span = length((toVolume * step).xyz);
  pixel = vec4(0);
  for (int i = 0; i < steps; i++) {
    vec3 at = middle + (float(i) + .5 - .5 * float(steps)) * along;
    if (at != clamp(at, 0., 1.)) continue;
    // The place in the colour range, times the share of the voxels around that have one; and that share.
    vec2 voxel = textureLod(voxels, (at * (size - 1.) + .5) / size, 0.).rg;
    if (voxel.y < .5) continue;
    vec4 look = texelFetch(transfer, ivec2(min(voxel.x / voxel.y, 1.) * 255. + .5, 0), 0);
    pixel += (1. - pixel.a) * (1. - exp(-look.a * span)) * vec4(look.rgb, 1);
  }
}
