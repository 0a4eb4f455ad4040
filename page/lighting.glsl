// The first part of the fragment shader. Defined before it: what the vertex shader is told, and the switches that `looks.ts` sets.

in vec4 vPosition, vUvs;
centroid in vec4 vPlane, vColor;
in float vNearPole;
flat in float vHandedness;
out vec4 pixel;

uniform vec4 lightPositions[LIGHTS + 1];
uniform vec3 diffuse[LIGHTS + 1], specular[LIGHTS + 1], ambient, background, blendColor;
// The constant and linear terms of attenuation; the density of fog, and where it starts.
uniform vec2 attenuation, fog;
uniform float shininess, strokeWidth;
// The triangles of a draft may be folded over.
uniform bool isDraft;
uniform bool perspective;

uniform sampler2D maps[MAPS];
uniform mat4 mapMatrices[MAPS];

vec2 placed(int map, vec2 uv) {
  vec4 st = mapMatrices[map] * vec4(uv, 0, 1);
  return st.xy / st.w;
}

vec3 reflected(int i, vec3 base, float nl, float nh, float fade, float highlightFade) {
  float highlight = highlightFade * pow(clamp(nh, 1e-9, 1.), shininess);
  return nl > 0. ? fade * nl * diffuse[i] * base + highlight * specular[i] : vec3(0);
}

// The unit normal, on the side that is lit. The eye is at (0, 0, 0, 1).
vec3 facingNormal() {
  bool isBack = (TWO_SIDED == 1 || EVERT == 1) && vPlane.w < 0.;
  if (TWO_SIDED == 1 && CORNERS == 3) {
    vec3 toEye = perspective ? -normalize(vPosition.xyz / vPosition.w) : vec3(0, 0, 1);
    float cosine = dot(normalize(vPlane.xyz), toEye);
    isBack = isDraft && abs(cosine) > .2 ? cosine < 0. : gl_FrontFacing == vHandedness < 0.;
  }
  return normalize(isBack ? -vPlane.xyz : vPlane.xyz);
}

// As `EuclideanLights` and `BlinnPhong`.
vec3 euclideanLight(vec3 base) {
  vec3 n = facingNormal(), p = vPosition.xyz / vPosition.w, sum = ambient;
  vec3 toEye = LOCAL_VIEWER == 1 ? normalize(-p) : vec3(0, 0, 1);
  for (int i = 0; i < LIGHTS; i++) {
    vec4 light = lightPositions[i];
    vec3 l = light.xyz - light.w * p;
    float fade = light.w == 0. ? 1. : 1. / (attenuation.x + attenuation.y * length(l));
    l = normalize(l);
    sum += reflected(i, base, dot(n, l), dot(n, normalize(l + toEye)), fade, fade);
  }
  return sum;
}

vec4 unitPoint(vec4 p) {
  float square = dot(p.xyz, p.xyz);
  if (K > 0.) return p / sqrt(p.w * p.w + square);
  return K == 0. ? p / p.w : p * sign(p.w) / sqrt(max(p.w * p.w - square, 1e-7 * p.w * p.w));
}

float distanceOf(float sine, float cosine) {
  return K > 0. ? atan(sine, cosine) : K < 0. ? asinh(sine) : sine;
}

// As `CurvedLights`, with the tangent to each light found from the eye's side, where floats suffice.
vec3 geodesicLight(vec3 base, vec4 p, float range) {
  float eyeSin = length(p.xyz);
  vec3 ray = p.xyz / eyeSin, sum = ambient;
  // Tangents are carried along the ray to the eye, where they have only x, y and z.
  float lean = K == 0. ? dot(vPlane.xyz, ray) : dot(vPlane.xyz, ray) * p.w - K * vPlane.w * eyeSin;
  vec3 n = normalize(vPlane.xyz + (lean - dot(vPlane.xyz, ray)) * ray) * (lean > 0. ? -1. : 1.);
  for (int i = 0; i < LIGHTS; i++) {
    vec4 q = lightPositions[i];
    float along = dot(q.xyz, ray), cosine = K * along * eyeSin + q.w * p.w;
    vec3 l = q.xyz + (along * p.w - q.w * eyeSin - along) * ray;
    float fade = exp(-attenuation.y * (K > 0. ? range : distanceOf(length(l), cosine)));
    l = normalize(l);
    sum += reflected(i, base, dot(n, l), dot(n, normalize(l - ray)), fade, 1.);
  }
  return sum;
}
