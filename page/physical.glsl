// glTF's metallic-roughness model, as `kernels/shading/` has it but for its table of albedos.
#if PHYSICAL
const float PI = 3.14159265;

// Each box: its middle and strength, then its two other axes with the tangents of its half sizes.
uniform vec4 boxes[3 * BOXES], lamps[4 * LAMPS + 1];
uniform vec3 emission, reflectance, sheen;
uniform vec2 room;
uniform float roughness, metalness, transmission, specularWeight, coat, coatRoughness;
uniform float cutoff, bumpScale, occlusionStrength;


vec3 toLinear(vec3 c) {
  return mix(c / 12.92, pow((c + .055) / 1.055, vec3(2.4)), step(.04045, c));
}

vec3 toSrgb(vec3 c) {
  return mix(12.92 * c, 1.055 * pow(c, vec3(1. / 2.4)) - .055, step(.0031308, c));
}

vec4 edge(vec4 sine, float blur) {
  return sine * inversesqrt(sine * sine * (1. - blur) + blur + 2e-4);
}

// As the kernel's `look`.
float radiance(vec3 ray, float alpha) {
  float blur = pow(2. * alpha / (1. + alpha), 2.), sharp = 0., broad = 0.;
  for (int i = 0; i < 3 * BOXES; i += 3) {
    float ahead = dot(ray, boxes[i].xyz), rising = clamp(ahead + .3, 0., .6);
    vec2 tangent = vec2(boxes[i + 1].w, boxes[i + 2].w), cosine = inversesqrt(1. + tangent * tangent);
    vec2 sine = tangent * cosine, off = cosine * vec2(dot(ray, boxes[i + 1].xyz), dot(ray, boxes[i + 2].xyz));
    broad += boxes[i].w * 4. / PI * asin(sine.x * sine.y) * max(ahead, rising * rising / 1.2);
    vec4 edges = edge(vec4(ahead * sine + off, ahead * sine - off), blur);
    if (ahead > 0.) sharp += boxes[i].w / 4. * (edges.x + edges.z) * (edges.y + edges.w);
  }
  return mix(room.x, room.y, .5 + .5 * edge(vec4(ray.y), blur).x) + mix(sharp, broad, alpha);
}

float mirrored(vec3 n, vec3 v, float a2) {
  return radiance(normalize(mix(reflect(-v, n), n, a2)), sqrt(a2));
}

// The squared alpha of GGX, widened by the turning of the normal within the pixel.
float alphaSquared(float r, vec3 n) {
  vec3 dx = dFdx(n), dy = dFdy(n);
  return min(r * r * r * r + min(.25 * (dot(dx, dx) + dot(dy, dy)), .18) + 4e-6, 1.);
}

// The shares of even light that go with f0 and f90: Karis, "Physically Based Shading on Mobile" (2014).
vec2 albedos(float r, float nv) {
  vec4 fit = r * vec4(-1, -.0275, -.572, .022) + vec4(1, .0425, 1.04, -.04);
  return vec2(-1.04, 1.04) * (min(fit.x * fit.x, exp2(-9.28 * nv)) * fit.x + fit.y) + fit.zw;
}

// In the frame that the coordinates' own derivatives give.
vec3 bumped(vec3 n, vec3 p, vec2 uv, vec3 bump) {
  vec3 x = cross(dFdy(p), n), y = cross(n, dFdx(p));
  vec3 t = x * dFdx(uv.x) + y * dFdy(uv.x), b = x * dFdx(uv.y) + y * dFdy(uv.y);
  if (min(dot(t, t), dot(b, b)) == 0.) return n;
  float side = gl_FrontFacing == vHandedness < 0. ? -bumpScale : bumpScale;
  return normalize(side * (bump.x * normalize(t) + bump.y * normalize(b)) + bump.z * n);
}

vec3 toneMapped(vec3 c) {
  float least = min(c.r, min(c.g, c.b));
  c -= least < .08 ? least - 6.25 * least * least : .04;
  float peak = max(c.r, max(c.g, c.b)), shown = 1. - .0576 / (peak - .52);
  return peak < .76 ? c : mix(vec3(shown), c * shown / peak, 1. / (.15 * (peak - shown) + 1.));
}

vec4 physicalColor(vec4 color) {
  vec4 texel = MAP0(vec4(1));
  vec3 base = toLinear(color.rgb) * toLinear(texel.rgb);
  float alpha = color.a * texel.a;
#if MASKED
  if (alpha < cutoff) discard;
#endif
  if (BLENDED == 0) alpha = 1.;
  if (LIT == 0) return vec4(toSrgb(base), alpha);
  vec3 p = vPosition.xyz / vPosition.w, v = perspective ? normalize(-p) : vec3(0, 0, 1);
  vec3 smoothNormal = facingNormal(), n = smoothNormal;
#ifdef BUMP_UV
  n = bumped(n, p, BUMP_UV, 2. * MAP1(vec4(0)).xyz - 1.);
#endif
  vec2 both = vec2(roughness, metalness) * MAP2(vec4(1)).gb;
  float r = both.x, metal = both.y, a2 = alphaSquared(r, n), nv = min(abs(dot(n, v)) + 1e-6, 1.);
  float open = mix(1., MAP3(vec4(1)).r, occlusionStrength), around = open * radiance(n, 1.);
  vec3 f0 = mix(specularWeight * min(reflectance, 1.), base, metal);
  float f90 = mix(specularWeight, 1., metal), clear = transmission * (1. - r * r);
  vec2 shares = albedos(r, nv);
  vec3 once = f0 * shares.x + f90 * shares.y, again = (1. - shares.x - shares.y) * mix(f0, vec3(f90), 1. / 21.);
  vec3 body = (1. - metal) * (1. - specularWeight * (reflectance * shares.x + shares.y)) * base;
  vec3 sum = once * open * mirrored(n, v, a2) + (once * again / (1. - again) + (1. - clear) * body) * around;
  sum = mix(sum, vec3(around), sheen * (.05 + .5 * pow(1. - nv, 3.)));
  for (int i = 0; i < 4 * LAMPS; i += 4) {
    vec3 l = lamps[i].xyz - lamps[i].w * p;
    float square = dot(l, l);
    l = normalize(l);
    float cone = clamp(lamps[i + 3].x - dot(l, lamps[i + 2].xyz) * lamps[i + 2].w, 0., 1.);
    float arriving = cone * cone * clamp(1. - square * square * lamps[i + 1].w, 0., 1.) / square;
    vec3 h = normalize(l + v), fresnel = mix(f0, vec3(f90), pow(1. - min(dot(h, v), 1.), 5.));
    float nl = max(dot(n, l), 0.), d = pow(max(dot(n, h), 0.), 2.) * (a2 - 1.) + 1.;
    float seen = .5 / (nl * sqrt(mix(nv * nv, 1., a2)) + nv * sqrt(mix(nl * nl, 1., a2)));
    sum += arriving * nl / PI * lamps[i + 1].rgb * ((1. - transmission) * body + fresnel * a2 / (d * d) * seen);
  }
  sum += emission * toLinear(MAP4(vec4(1)).rgb);
#if COATED
  float share = coat * MAP5(vec4(1)).r * mix(.04, 1., pow(1. - min(abs(dot(smoothNormal, v)), 1.), 5.));
  float coatAlpha = alphaSquared(coatRoughness * MAP6(vec4(1)).g, smoothNormal);
  sum = mix(sum, vec3(open * mirrored(smoothNormal, v, coatAlpha)), share);
#endif
  // One alpha cannot tint what is behind, so the colour is the one that is right in front of white.
  vec3 passed = clear * body;
  float least = min(passed.r, min(passed.g, passed.b));
  return vec4(toSrgb(max(toneMapped((sum + passed - least) / (1.001 - least)), 0.)), alpha * (1. - least));
}
#endif
