// JSON text in columns.
import type { Column, ColumnOrName } from "../sql/column.js";
import { constant, invoke } from "./invoke.js";

/**
 * A struct, array or map as JSON. A struct's null fields are left out.
 * @example functions.to_json(functions.struct("id", "s"))
 */
export function to_json(col: ColumnOrName): Column {
  return invoke("to_json", col);
}

/**
 * What a path of names and indexes leads to, as text; null if that is nothing or the text is not JSON.
 * @example functions.get_json_object("json", "$.items[0].name")
 */
export function get_json_object(col: ColumnOrName, path: string): Column {
  return invoke("get_json_object", col, constant(path));
}

/**
 * The number of items in a JSON array; null for any other text.
 * @example functions.json_array_length("json")
 */
export function json_array_length(col: ColumnOrName): Column {
  return invoke("json_array_length", col);
}

/**
 * The keys of a JSON object; null for any other text.
 * @example functions.json_object_keys("json")
 */
export function json_object_keys(col: ColumnOrName): Column {
  return invoke("json_object_keys", col);
}
