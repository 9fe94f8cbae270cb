// Digests, and Spark's own `hash` (Murmur3, 32 bits) and `xxhash64`, bit for bit.
import type { DataType } from "../../frame/data-type.js";
import { wrapped } from "./arithmetic.js";
import { argument, literalNumber } from "./coercion.js";
import { unscaled } from "./decimal.js";
import { type Definitions, MANY, compute, fixed, named, scalar } from "./define.js";
import type { FunctionContext, ScalarFunction } from "./definition.js";
import { typeMismatch, unsupported } from "./errors.js";
import { as, bind, each, fieldAt, fold, when } from "./sql-text.js";
import { BINARY, INT, LONG, STRING, bitsOf } from "./types.js";

/** Unsigned arithmetic modulo 2^bits, in a type twice as wide so that products do not overflow. */
class Words {
  readonly type: string;
  private readonly mask: string;

  constructor(
    readonly context: FunctionContext,
    readonly bits: number,
  ) {
    this.type = bits === 32 ? "UBIGINT" : "UHUGEINT";
    this.mask = this.of(2n ** BigInt(bits) - 1n);
  }

  of(value: bigint | number | string): string {
    return as(typeof value === "string" ? value : `'${value}'`, this.type);
  }

  /** The low `bits` of a signed integer. */
  fromSigned(sql: string, bits: number): string {
    return this.of(`${as(sql, "HUGEINT")} & ${2n ** BigInt(bits) - 1n}`);
  }

  plus(...terms: readonly string[]): string {
    return `((${terms.join(" + ")}) & ${this.mask})`;
  }

  times(x: string, factor: bigint): string {
    return `((${x} * ${this.of(factor)}) & ${this.mask})`;
  }

  /** Multiplying by 2^bits + 1 writes the word twice, side by side; a rotation is a window on that. */
  rotate(x: string, by: number): string {
    return `(((${x} * ${this.of(2n ** BigInt(this.bits) + 1n)}) >> ${this.of(this.bits - by)}) & ${this.mask})`;
  }

  xorShift(x: string, by: number): string {
    return bind(this.context, x, (value) => `xor(${value}, ${value} >> ${this.of(by)})`);
  }

  /** The little-endian number of `size` bytes from byte `at` (from 0) of some hexadecimal text. */
  read(hex: string, at: string, size: number): string {
    const bytes = Array.from(
      { length: size },
      (_, byte) => `substring(${hex}, 2 * (${at}) + ${2 * (size - byte) - 1}, 2)`,
    );
    return this.of(as(`'0x' || ${bytes.join(" || ")}`, "UBIGINT"));
  }

  /** Folds in the pieces of `size` bytes that start at `from`, `from + stride`, ... before `to`. */
  absorb(
    hex: string,
    [from, to, stride]: Span,
    size: number,
    initial: string,
    step: (state: string, piece: string) => string,
  ): string {
    const pieces = each(this.context, `range(${from}, ${to}, ${stride})`, (at) => this.read(hex, at, size));
    return fold(this.context, pieces, initial, step);
  }
}

type Span = readonly [from: string, to: string, stride: number];

/** Each method uses its seed once, or binds it, so that hashes chain without growing. */
interface Hasher {
  int(value: string, seed: string): string;
  long(value: string, seed: string): string;
  bytes(hex: string, seed: string): string;
}

function murmur3(words: Words): Hasher {
  const mix = (state: string, word: string): string => {
    const key = words.times(words.rotate(words.times(word, 0xcc9e2d51n), 15), 0x1b873593n);
    return words.plus(words.times(words.rotate(`xor(${state}, ${key})`, 13), 5n), words.of(0xe6546b64n));
  };
  const finish = (state: string, length: string): string =>
    words.xorShift(
      words.times(
        words.xorShift(words.times(words.xorShift(`xor(${state}, ${words.of(length)})`, 16), 0x85ebca6bn), 13),
        0xc2b2ae35n,
      ),
      16,
    );
  return {
    int: (value, seed) => finish(mix(seed, words.fromSigned(value, 32)), "4"),
    long: (value, seed) =>
      finish(mix(mix(seed, words.fromSigned(value, 32)), words.fromSigned(`(${value} >> 32)`, 32)), "8"),
    bytes(hex, seed) {
      const [length, aligned] = [`(strlen(${hex}) // 2)`, `(strlen(${hex}) // 8 * 4)`];
      const body = words.absorb(hex, ["0", aligned, 4], 4, seed, mix);
      // Unlike the published algorithm, Spark mixes in each last byte as a signed word of its own.
      const signed = (byte: string): string => when(`${byte} < 128`, byte, `${byte} + ${words.of(0xffffff00n)}`);
      return finish(
        words.absorb(hex, [aligned, length, 1], 1, body, (state, byte) => mix(state, signed(byte))),
        length,
      );
    },
  };
}

function xxHash64(words: Words): Hasher {
  const [p1, p2, p3, p4, p5] = [
    0x9e3779b185ebca87n,
    0xc2b2ae3d27d4eb4fn,
    0x165667b19e3779f9n,
    0x85ebca77c2b2ae63n,
    0x27d4eb2f165667c5n,
  ];
  const round = (state: string, word: string): string =>
    words.times(words.rotate(words.plus(state, words.times(word, p2)), 31), p1);
  const scrambled = (word: string): string => round(words.of(0), word);
  const mix8 = (state: string, word: string): string =>
    words.plus(words.times(words.rotate(`xor(${state}, ${scrambled(word)})`, 27), p1), words.of(p4));
  const mix4 = (state: string, word: string): string =>
    words.plus(words.times(words.rotate(`xor(${state}, ${words.times(word, p1)})`, 23), p2), words.of(p3));
  const mix1 = (state: string, byte: string): string =>
    words.times(words.rotate(`xor(${state}, ${words.times(byte, p5)})`, 11), p1);
  const finish = (state: string): string =>
    words.xorShift(words.times(words.xorShift(words.times(words.xorShift(state, 33), p2), 29), p3), 32);
  const stripes = (hex: string, end: string, seed: string): string => {
    const starts = [p1 + p2, p2, 0n, -p1].map((offset) => words.plus(seed, words.of(BigInt.asUintN(64, offset))));
    const lanes = each(words.context, `[${starts.join(", ")}]`, (start, lane) =>
      words.absorb(hex, [`8 * (${lane} - 1)`, end, 32], 8, start, round),
    );
    return bind(words.context, lanes, (all) => {
      const sum = words.plus(...[1, 7, 12, 18].map((by, lane) => words.rotate(`${all}[${lane + 1}]`, by)));
      return fold(words.context, all, sum, (state, lane) =>
        words.plus(words.times(`xor(${state}, ${scrambled(lane)})`, p1), words.of(p4)),
      );
    });
  };
  return {
    int: (value, seed) => finish(mix4(words.plus(seed, words.of(p5 + 4n)), words.fromSigned(value, 32))),
    long: (value, seed) => finish(mix8(words.plus(seed, words.of(p5 + 8n)), words.fromSigned(value, 64))),
    bytes(hex, seed) {
      const whole = (size: number): string => `(strlen(${hex}) // ${2 * size} * ${size})`;
      const start = when(`${whole(32)} > 0`, stripes(hex, whole(32), seed), words.plus(seed, words.of(p5)));
      const eights = words.absorb(hex, [whole(32), whole(8), 8], 8, words.plus(start, words.of(whole(1))), mix8);
      const fours = words.absorb(hex, [whole(8), whole(4), 4], 4, eights, mix4);
      return finish(words.absorb(hex, [whole(4), whole(1), 1], 1, fours, mix1));
    },
  };
}

/** Java's bits for a float or a double, with one NaN and one zero. */
function floatBits(x: string, integer: string, nan: bigint): string {
  return when(`isnan(${x})`, String(nan), `${x} = 0`, "0", as(as(x, "BIT"), integer));
}

/** The hash after one more value. Both `x` and `seed` are short. */
function hashValue(words: Words, hasher: Hasher, x: string, type: DataType, seed: string): string {
  const { context } = words;
  switch (type.kind) {
    case "int64":
      return hasher.long(x, seed);
    case "timestamp":
      return hasher.long(`epoch_us(${x})`, seed);
    case "date":
      return hasher.int(`(${x} - DATE '1970-01-01')`, seed);
    case "float32":
      return hasher.int(floatBits(x, "INTEGER", 0x7fc00000n), seed);
    case "float64":
      return hasher.long(floatBits(x, "BIGINT", 0x7ff8000000000000n), seed);
    case "decimal":
      if (type.precision > 18) throw unsupported(context, "a DECIMAL of more than 18 digits");
      return hasher.long(unscaled({ sql: x, type }), seed);
    case "string":
    case "factor":
    case "binary":
      return bind(context, `hex(${x})`, (hex) => hasher.bytes(hex, seed));
    case "struct":
      return hashAll(
        words,
        hasher,
        type.fields.map((field, at) => [fieldAt(x, at), field.type]),
        seed,
      );
    case "list": {
      const holding = (state: string): string => `{state: ${state}, item: ${as("NULL", type.element)}}`;
      const steps = each(context, x, (item) => `{state: ${words.of(0)}, item: ${item}}`);
      return `${fold(context, steps, holding(seed), (before, next) => holding(hashAll(words, hasher, [[`${next}['item']`, type.element]], `${before}['state']`)))}['state']`;
    }
    case "map":
      throw typeMismatch(context, "HASH_MAP_TYPE", "a value without maps", "a MAP");
    case "vector":
      throw unsupported(context, "a vector");
    default:
      return hasher.int(x, seed);
  }
}

/** Each value's hash seeds the next; a null changes nothing. A loop keeps the SQL from nesting once for each value. */
function hashAll(words: Words, hasher: Hasher, values: readonly (readonly [string, DataType])[], seed: string): string {
  const after = ([x, type]: readonly [string, DataType], state: string): string =>
    when(`${x} IS NULL`, state, hashValue(words, hasher, x, type, state));
  if (values.length <= 1) return values[0] ? after(values[0], seed) : seed;
  return fold(words.context, as(`range(${values.length})`, `${words.type}[]`), seed, (state, turn) =>
    when(...values.flatMap((value, at) => [`${turn} = ${at}`, after(value, state)])),
  );
}

function sparkHash(type: DataType, create: (words: Words) => Hasher): ScalarFunction {
  return scalar([1, MANY], (args, context) => {
    const words = new Words(context, bitsOf(type));
    const result = compute(context, args, type, (values) =>
      wrapped(
        hashAll(
          words,
          create(words),
          values.map((value, at) => [value, args[at]!.type]),
          words.of(42),
        ),
        words.bits,
      ),
    );
    return { ...result, nullable: false };
  });
}

/** Four bits at a time, which needs a table of only 16 words. */
function crc32(context: FunctionContext, bytes: string): string {
  const words = new Words(context, 32);
  const table = Array.from({ length: 16 }, (_, nibble) =>
    [0, 1, 2, 3].reduce((crc) => ((crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)) >>> 0, nibble),
  );
  const shift = (crc: string): string =>
    `xor(${crc} >> 4, ${as(`[${table.join(", ")}]`, "UBIGINT[]")}[${as(`${crc} & 15`, INT)} + 1])`;
  const ones = words.of(0xffffffffn);
  return bind(context, `hex(${bytes})`, (hex) => {
    return `xor(${words.absorb(hex, ["0", `strlen(${hex}) // 2`, 1], 1, ones, (crc, byte) => shift(shift(`xor(${crc}, ${byte})`)))}, ${ones})`;
  });
}

export const hashFunctions: Definitions = {
  md5: fixed([BINARY], STRING, ([bytes]) => `md5(${bytes})`),
  ...named(
    "sha1 sha",
    fixed([BINARY], STRING, ([bytes]) => `sha1(${bytes})`),
  ),
  sha2: scalar(2, ([input, length], context) => {
    const bits = literalNumber(argument(length, INT, context), "a bit length", context);
    if (bits === 224 || bits === 384 || bits === 512)
      throw unsupported(context, `a length of ${bits} bits`, "Use 256.");
    const result = compute(context, [argument(input, BINARY, context)], STRING, ([bytes]) =>
      bits === 0 || bits === 256 ? `sha256(${bytes})` : "NULL",
    );
    return { ...result, nullable: true };
  }),
  crc32: fixed([BINARY], LONG, ([bytes], context) => crc32(context, bytes)),
  hash: sparkHash(INT, murmur3),
  xxhash64: sparkHash(LONG, xxHash64),
};
