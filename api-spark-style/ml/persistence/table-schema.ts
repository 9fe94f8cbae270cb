// The schemas of a saved model's tables. They are DDL, in which `vector` is Spark's vector and MATRIX its matrix.
import type { DataType, Field, Json } from "../../../bindings/frame/data-type.js";
import { VECTOR_STORAGE } from "../../../bindings/frame/data-type.js";
import { DenseVector, SparseVector, type Vector } from "../../../bindings/frame/vector.js";
import { sameType, simpleTypeName } from "../../../bindings/sql/type-names.js";
import { mismatch } from "../../../bindings/support/error.js";
import { fromEngineType, schemaFields, toEngineType, toStructType } from "../../sql/types.js";
import { DenseMatrix, type Matrix, SparseMatrix } from "../linalg/matrices.js";

/** The type of a top-level column that holds a {@link Matrix}. */
export const MATRIX: string =
  "struct<type: tinyint, numRows: int, numCols: int, colPtrs: array<int>, rowIndices: array<int>, values: array<double>, isTransposed: boolean>";

const MATRIX_STORAGE = toEngineType(MATRIX, "MATRIX");

export function fieldsOf(schema: string): readonly Field[] {
  return schemaFields(schema, "A saved table's schema");
}

export function isMatrixType(type: DataType): boolean {
  return sameType(type, MATRIX_STORAGE);
}

export function storedMatrix(matrix: Matrix): unknown[] {
  const { numRows, numCols, values, isTransposed } = matrix;
  return matrix instanceof SparseMatrix
    ? [0, numRows, numCols, matrix.colPtrs, matrix.rowIndices, values, isTransposed]
    : [1, numRows, numCols, null, null, values, isTransposed];
}

/** Spark's note of the schema, by which it knows vectors and matrices. The RDD-based API has classes of its own. */
export function sparkSchemaJson(fields: readonly Field[], library: "ml" | "mllib"): string {
  const schema = toStructType(fields).jsonValue() as { fields: { type: Json }[] };
  fields.forEach(({ type }, at) => {
    if (!isMatrixType(type)) return;
    const names = { class: "org.apache.spark.ml.linalg.MatrixUDT", pyClass: "pyspark.ml.linalg.MatrixUDT" };
    schema.fields[at]!.type = { type: "udt", ...names, sqlType: fromEngineType(type).jsonValue() };
  });
  return JSON.stringify(schema).replaceAll("spark.ml.linalg.", `spark.${library}.linalg.`);
}

type Reader = (value: unknown) => unknown;

interface StoredVector {
  readonly type: number;
  readonly size: number;
  readonly indices: number[] | null;
  readonly values: number[];
}

interface StoredMatrix extends Pick<Matrix, "numRows" | "numCols" | "values" | "isTransposed"> {
  readonly type: number;
  readonly colPtrs: number[] | null;
  readonly rowIndices: number[] | null;
}

function toVector({ type, size, indices, values }: StoredVector): Vector {
  return type === 1 ? new DenseVector(values) : new SparseVector(size, indices ?? [], values);
}

function toMatrix({ type, numRows, numCols, colPtrs, rowIndices, values, isTransposed }: StoredMatrix): Matrix {
  return type === 1
    ? new DenseMatrix(numRows, numCols, values, isTransposed)
    : new SparseMatrix(numRows, numCols, colPtrs ?? [], rowIndices ?? [], values, isTransposed);
}

/** What a dense vector or matrix lacks. */
const SPARSE_ONLY = ["size", "indices", "colPtrs", "rowIndices"];

interface Place {
  readonly path: string;
  /** The names of the fields, at any depth, that may be null or absent. */
  readonly optional: readonly string[];
}

function refuse({ path }: Place, wanted: string, found: string): never {
  throw mismatch("CORRUPT_DATA", { where: `column ${path}`, wanted, found });
}

function structReader(wanted: readonly Field[], stored: readonly Field[], { path, optional }: Place): Reader {
  const members = wanted.map(({ name, type }): [string, Reader] => {
    const place = { path: path ? `${path}.${name}` : name, optional };
    const twin = stored.find((field) => field.name === name);
    if (!twin) return [name, optional.includes(name) ? () => null : refuse(place, simpleTypeName(type), "none")];
    const read = requiredReader(type, twin.type, place);
    return [name, optional.includes(name) ? (value) => (value === null ? null : read(value)) : read];
  });
  return (value) => {
    const struct = value as Record<string, unknown>;
    for (const [name, read] of members) struct[name] = read(struct[name]);
    return struct;
  };
}

function presentReader(wanted: DataType, stored: DataType, place: Place): Reader {
  if (stored.kind === "struct" && (wanted.kind === "vector" || wanted.kind === "struct")) {
    if (wanted.kind === "struct" && !isMatrixType(wanted)) return structReader(wanted.fields, stored.fields, place);
    const { fields } = wanted.kind === "struct" ? wanted : VECTOR_STORAGE;
    const read = structReader(fields, stored.fields, { ...place, optional: SPARSE_ONLY });
    const convert = wanted.kind === "vector" ? toVector : toMatrix;
    return (value) => convert(read(value) as StoredVector & StoredMatrix);
  }
  if (wanted.kind === "list" && stored.kind === "list") {
    const read = requiredReader(wanted.element, stored.element, place);
    return (value) => (value as unknown[]).map(read);
  }
  if (wanted.kind === "map" && stored.kind === "map") {
    const [readKey, read] = (["key", "value"] as const).map((part) =>
      requiredReader(wanted[part], stored[part], place),
    ) as [Reader, Reader];
    return (map) => new Map(Array.from(map as Map<unknown, unknown>, ([key, value]) => [readKey(key), read(value)]));
  }
  return wanted.kind === stored.kind ? (value) => value : refuse(place, simpleTypeName(wanted), simpleTypeName(stored));
}

function requiredReader(wanted: DataType, stored: DataType, place: Place): Reader {
  const read = presentReader(wanted, stored, place);
  return (value) => (value === null ? refuse(place, "a value", "null") : read(value));
}

/** Checks a stored row against a schema, and turns its vectors and matrices into objects, in place. */
export function rowReader(schema: string, stored: readonly Field[], optional: readonly string[]): Reader {
  return structReader(fieldsOf(schema), stored, { path: "", optional });
}
