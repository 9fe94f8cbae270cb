// The stretches of Unicode that hold upper-case letters, ASCII aside. A test checks them against all of Unicode.
const CASED_RANGES = [
  [0xc0, 0x58f],
  [0x10a0, 0x13ff],
  [0x1c80, 0x21ff],
  [0x24b6, 0x24cf],
  [0x2c00, 0x2cff],
  [0xa640, 0xa7ff],
  [0xff21, 0xff3a],
  [0x10400, 0x105bf],
  [0x10c80, 0x10d8f],
  [0x118a0, 0x118bf],
  [0x16e40, 0x16edf],
  [0x1e900, 0x1e921],
] as const;

let pairs: Int32Array | undefined;

/** Each upper-case code point past ASCII and then its lower case, for native/features/lower_case.h. */
export function casePairs(): Int32Array {
  if (pairs) return pairs;
  const found: number[] = [];
  for (const [first, last] of CASED_RANGES) {
    for (let point: number = first; point <= last; point++) {
      const lower = String.fromCodePoint(point).toLowerCase().codePointAt(0)!;
      if (lower !== point) found.push(point, lower);
    }
  }
  return (pairs = Int32Array.from(found));
}
