// Arithmetic on vectors of one length.

export function dot(a: Float64Array, b: Float64Array): number {
  // Four sums, so that each addition need not wait for the one before.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let at = 0;
  for (; at + 4 <= a.length; at += 4) {
    s0 += a[at]! * b[at]!;
    s1 += a[at + 1]! * b[at + 1]!;
    s2 += a[at + 2]! * b[at + 2]!;
    s3 += a[at + 3]! * b[at + 3]!;
  }
  for (; at < a.length; at++) s0 += a[at]! * b[at]!;
  return s0 + s1 + (s2 + s3);
}

export function norm(a: Float64Array): number {
  return Math.sqrt(dot(a, a));
}

/** a + factor * b, written to `into`, which may be `a`. */
export function plusScaled(
  a: Float64Array,
  factor: number,
  b: Float64Array,
  into: Float64Array = new Float64Array(a.length),
): Float64Array {
  for (let at = 0; at < a.length; at++) into[at] = a[at]! + factor * b[at]!;
  return into;
}

export function scaleInPlace(a: Float64Array, factor: number): void {
  for (let at = 0; at < a.length; at++) a[at]! *= factor;
}

/** Adds factor * b to `a`, and gives the dot product of the result with `c`, in one trip through memory. */
export function addThenDot(a: Float64Array, factor: number, b: Float64Array, c: Float64Array): number {
  let even = 0;
  let odd = 0;
  let at = 0;
  for (; at + 2 <= a.length; at += 2) {
    even += (a[at]! += factor * b[at]!) * c[at]!;
    odd += (a[at + 1]! += factor * b[at + 1]!) * c[at + 1]!;
  }
  if (at < a.length) even += (a[at]! += factor * b[at]!) * c[at]!;
  return even + odd;
}
