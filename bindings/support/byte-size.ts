import { invalidArgument } from "./check.js";

/** A number of bytes, or text such as "512MB", "4g" or "1.5 GiB". Each unit is 1024 of the one before. */
export function parseByteSize(value: unknown, where: string): number {
  const [, amount, unit = ""] =
    (typeof value === "string" && /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(value)) || [];
  const bytes =
    typeof value === "number" ? value : Number(amount) * 1024 ** (unit ? "kmgt".indexOf(unit.toLowerCase()) + 1 : 0);
  if (bytes >= 1 && bytes <= Number.MAX_SAFE_INTEGER) return Math.floor(bytes);
  throw invalidArgument(where, 'a number of bytes, or a size such as "4GB"', value);
}
