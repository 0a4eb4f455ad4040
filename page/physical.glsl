// glTF's metallic-roughness model, as `kernels/shading/` has it but for its table of albedos.
#if PHYSICAL
const float PI = 3.14159265;

// Each box: its middle and strength, then its two other axes with the tangents of its half sizes.
uniform vec4 boxes[3 * BOXES], lamps[4 * LAMPS + 1];
uniform vec4 factors[8];
uniform vec2 room;
uniform float cutoff, amounts[MAPS];

vec4 toLinear(vec4 c) {
  return vec4(mix(c.rgb / 12.92, pow((c.rgb + .055) / 1.055, vec3(2.4)), step(.04045, c.rgb)), c.a);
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
vec3 bumped(vec3 n, vec3 p, vec2 uv, vec3 texel, float scale) {
  vec3 bump = 2. * texel - 1.;
  vec2 dx = dFdx(uv), dy = dFdy(uv);
  float turn = sign(dx.x * dy.y - dx.y * dy.x);
  vec3 t = turn * (dy.y * dFdx(p) - dx.y * dFdy(p)), b = turn * cross(n, t);
  if (dot(b, b) == 0.) return n;
  t = turn * cross(b, n);
  float side = gl_FrontFacing == vHandedness < 0. ? -scale : scale;
  return normalize(side * (bump.x * normalize(t) + bump.y * normalize(b)) + bump.z * n);
}

// GGX with Smith's height-correlated shadowing, times pi.
float microfacets(float a2, vec3 n, vec3 h, float nl, float nv) {
  vec3 across = cross(n, h);
  float d = mix(a2, 1., dot(across, across));
  return a2 / (d * d) * .5 / (nl * sqrt(mix(nv * nv, 1., a2)) + nv * sqrt(mix(nl * nl, 1., a2)));
}

// As the kernel's `fibres`, times pi.
float fibres(float r, float nl, float nv, float nh) {
  float power = pow(max(r, .07), -2.);
  return (2. + power) * pow(max(1. - nh * nh, 1e-9), power / 2.) / (8. * (nl + nv - nl * nv));
}

// The share of even light that fibres reflect, by a spiral over the hemisphere.
float sheenAlbedo(float r, float nv) {
  float sum = 0.;
  for (float i = .5; i < 32.; i++) {
    float nl = i / 32., lv = sqrt((1. - nl * nl) * (1. - nv * nv)) * cos(2.39996 * i) + nl * nv;
    sum += nl * fibres(r, nl, nv, (nl + nv) * inversesqrt(2. + 2. * lv));
  }
  return min(sum / 16., 1.);
}

float most(vec3 c) {
  return max(c.r, max(c.g, c.b));
}

float facing(vec3 n, vec3 v) {
  return min(abs(dot(n, v)) + 1e-6, 1.);
}

vec3 toneMapped(vec3 c) {
  float least = min(c.r, min(c.g, c.b));
  c -= least < .08 ? least - 6.25 * least * least : .04;
  float peak = most(c), shown = 1. - .0576 / (peak - .52);
  return peak < .76 ? c : mix(vec3(shown), c * shown / peak, 1. / (.15 * (peak - shown) + 1.));
}

vec4 physicalColor(vec4 color) {
  color = toLinear(color) * toLinear(TEXEL);
  vec3 base = color.rgb;
  float alpha = color.a;
#if MASKED
  if (alpha < cutoff) discard;
#endif
  if (BLENDED == 0) alpha = 1.;
  if (LIT == 0) return vec4(toSrgb(base), alpha);
  vec3 p = vPosition.xyz / vPosition.w, v = perspective ? normalize(-p) : vec3(0, 0, 1);
  vec3 n = facingNormal(), outer = n;
  vec4 f[8];
  for (int i = 0; i < 8; i++) f[i] = factors[i];
  VARIATIONS
  float r = ROUGHNESS - GLOSS, a2 = alphaSquared(r, n), nv = facing(n, v);
  float coatA2 = alphaSquared(COAT_ROUGHNESS, outer), cv = facing(outer, v);
  float around = OCCLUSION * radiance(n, 1.), gloss = COATED == 1 ? OCCLUSION * mirrored(outer, v, coatA2) : 0.;
  vec3 reflectance = min(REFLECTANCE, 1.), f0 = mix(SPECULAR * reflectance, base, METALNESS);
  float f90 = mix(SPECULAR, 1., METALNESS), clear = TRANSMISSION * pow(max(1. - r * r, 0.), 4.);
  vec2 shares = albedos(r, nv);
  float lost = 1. - shares.x - shares.y, strongest = most(reflectance);
  vec3 once = f0 * shares.x + f90 * shares.y, again = lost * mix(f0, vec3(f90), 1. / 21.);
  float surface = SPECULAR * (strongest * shares.x + shares.y) / (1. - lost * mix(strongest, 1., 1. / 21.));
  vec3 body = (1. - METALNESS) * (1. - surface) * base;
  vec3 scattered = body * (1. - TRANSMISSION + FILTER * (TRANSMISSION - clear)), passed = clear * FILTER * body;
  vec3 sum = once * OCCLUSION * mirrored(n, v, a2) + (once * again / (1. - again) + scattered) * around;
  vec3 outerSum = vec3(gloss);
  float caught = FUZZY == 1 ? sheenAlbedo(SHEEN_ROUGHNESS, nv) : 0., under = 1. - caught * most(SHEEN);
  sum = under * sum + caught * around * SHEEN;
  for (int i = 0; i < 4 * LAMPS; i += 4) {
    vec3 l = lamps[i].xyz - lamps[i].w * p;
    float square = dot(l, l);
    l = normalize(l);
    float cone = clamp(lamps[i + 3].x - dot(l, lamps[i + 2].xyz) * lamps[i + 2].w, 0., 1.);
    float arriving = cone * cone * clamp(1. - square * square * lamps[i + 1].w, 0., 1.) / square;
    vec3 h = normalize(l + v), fresnel = mix(f0, vec3(f90), pow(1. - min(dot(h, v), 1.), 5.));
    vec3 light = arriving / PI * lamps[i + 1].rgb;
    float nl = max(dot(n, l), 0.), cl = max(dot(outer, l), 0.);
    if (FUZZY == 1) sum += light * nl * SHEEN * fibres(SHEEN_ROUGHNESS, nl, nv, dot(n, h));
    sum += under * light * nl * ((1. - TRANSMISSION) * body + fresnel * microfacets(a2, n, h, nl, nv));
    outerSum += light * cl * microfacets(coatA2, outer, h, cl, cv);
  }
  sum += EMISSION;
#if COATED
  float share = COAT * mix(.04, 1., pow(1. - cv, 5.));
  sum = mix(sum, outerSum, share), passed *= 1. - share;
#endif
  // One alpha cannot tint what is behind, so the colour is the one that is right in front of white.
  vec3 shown = max(toneMapped(sum), 0.), onWhite = toSrgb(min(shown + passed, 1.)), gain = onWhite - toSrgb(shown);
  float least = min(gain.r, min(gain.g, gain.b));
  return vec4((onWhite - least) / max(1. - least, 1e-6), alpha * (1. - least));
}
#endif
