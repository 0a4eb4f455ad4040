// The last part of the fragment shader.

void main() {
#if CONFORMAL
  if (vNearPole > 0.) discard;
#endif
#if CORNERS == 1
  if (length(gl_PointCoord - .5) > .5 + .25 / strokeWidth) discard;
#endif
  vec4 color = vColor;
#if PHYSICAL
  if (CULLS == 1 && gl_FrontFacing == vHandedness < 0.) discard;
  color = physicalColor(color);
#elif GEODESIC
  vec4 p = unitPoint(vPosition);
  float range = distanceOf(length(p.xyz), p.w);
  if (LIT == 1) color.rgb = min(geodesicLight(color.rgb, p, range), 1.);
  color.rgb = mix(background, color.rgb, exp(fog.x * min(fog.y - range, 0.)));
#elif LIT
  color.rgb = min(euclideanLight(color.rgb), 1.);
#endif
#if APPLY
  vec4 texel = TEXEL;
  if (APPLY == 1) color *= texel;
  if (APPLY == 2) color.rgb = mix(color.rgb, texel.rgb, texel.a);
  if (APPLY == 3) color = vec4(mix(color.rgb, blendColor, texel.rgb), color.a * texel.a);
  if (APPLY == 4) color = vec4(texel.rgb, HAS_ALPHA == 1 ? texel.a : color.a);
#endif
  pixel = color;
}
