/** Arithmetic on four floats. A direction or a colour is the first three. */

// deno-fmt-ignore-file
@inline export function all(value: f32): v128 { return f32x4.splat(value); }
@inline export function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f32x4.div(a, b); }
@inline export function times(a: v128, by: f32): v128 { return mul(a, all(by)); }
@inline export function mix(a: v128, b: v128, share: f32): v128 { return add(a, times(sub(b, a), share)); }
@inline export function x(a: v128): f32 { return f32x4.extract_lane(a, 0); }
@inline export function y(a: v128): f32 { return f32x4.extract_lane(a, 1); }
@inline export function z(a: v128): f32 { return f32x4.extract_lane(a, 2); }
@inline export function w(a: v128): f32 { return f32x4.extract_lane(a, 3); }
@inline export function yzx(a: v128): v128 { return f32x4.shuffle(a, a, 1, 2, 0, 3); }
@inline export function sum(a: v128): f32 { return x(a) + y(a) + z(a); }
@inline export function dot(a: v128, b: v128): f32 { return sum(mul(a, b)); }
@inline export function cross(a: v128, b: v128): v128 { return yzx(sub(mul(a, yzx(b)), mul(yzx(a), b))); }
@inline export function unit(a: v128): v128 { return div(a, all(sqrt(dot(a, a)))); }
@inline export function least(a: v128): f32 { return x(f32x4.pmin(a, yzx(f32x4.pmin(a, yzx(a))))); }
@inline export function most(a: v128): f32 { return x(f32x4.pmax(a, yzx(f32x4.pmax(a, yzx(a))))); }
/** Within 0..1; 0 for NaN. */
@inline export function saturate(a: v128): v128 { return f32x4.pmin(f32x4.pmax(all(0), a), all(1)); }
@inline export function clamped(value: f32): f32 { return x(saturate(all(value))); }
