import type { Field } from "../../bindings/frame/data-type.js";
import { aName, arrayOf, isRecord } from "../../bindings/support/check.js";
import type { DataFrame } from "../sql/data-frame.js";
import type { SparkSession } from "../sql/session.js";
import { schemaFields, type StructType } from "../sql/types.js";
import type * as Options from "./option-types.js";
import { OptionBag, type OptionValue } from "./options.js";

/** A file, a folder or a glob, or several. */
export type Paths = string | readonly string[];

/** What `load` takes: a format, and any options of that format. */
export type LoadOptions = { format?: string } & Options.CsvReadOptions &
  Options.JsonReadOptions &
  Options.ParquetReadOptions &
  Options.TextReadOptions &
  Options.LibsvmReadOptions;

/**
 * Makes DataFrames from files: `spark.read`. Options are checked at once, and files are first read when the
 * DataFrame's columns or rows are wanted.
 *
 * @example
 * const flights = spark.read.csv("flights/*.csv", { header: true, inferSchema: true });
 * const points = spark.read.format("libsvm").option("numFeatures", 780).load("points.txt");
 */
export class DataFrameReader {
  private source: string = "parquet";
  private fields: readonly Field[] | undefined;
  private given: OptionBag = OptionBag.empty;

  /** @internal */
  constructor(private readonly session: SparkSession) {}

  /** The format for `load`: `"csv"`, `"json"`, `"libsvm"`, `"text"`, or the default, `"parquet"`. A remote session takes any of Spark's. */
  format(source: string): this {
    this.source = this.session.engine.formatNamed(source, "format");
    return this;
  }

  /** The columns, in place of inference: a `StructType`, or a list such as `"a INT, b STRING"`. */
  schema(schema: StructType | string): this {
    this.fields = schemaFields(schema, "schema");
    return this;
  }

  /** Sets an option. Its name may be in any case, and its value may be text, as in `"true"`. */
  option(key: string, value: OptionValue): this {
    aName(key, "option: key");
    return this.options({ [key]: value });
  }

  /** Sets several options. */
  options(options: Readonly<Record<string, OptionValue>>): this {
    this.given = this.given.with("options", options);
    return this;
  }

  /** Reads in the format that was set. Without `path`, it reads the option `path`. */
  load(path?: Paths, options: LoadOptions = {}): DataFrame {
    if (!isRecord(options)) return this.read(this.source, path, options);
    const { format, ...rest } = options as LoadOptions;
    return this.read(
      format === undefined ? this.source : this.session.engine.formatNamed(format, "load: format"),
      path,
      rest,
    );
  }

  /** Reads CSV. By default there is no header, and every column is a string. */
  csv(path: Paths, options: Options.CsvReadOptions = {}): DataFrame {
    return this.read("csv", path, options);
  }

  /** Reads JSON, by default an object on each line. Without a schema the data is read once to find one. */
  json(path: Paths, options: Options.JsonReadOptions = {}): DataFrame {
    return this.read("json", path, options);
  }

  /** Reads lines, as the string column `value`. */
  text(path: Paths, options: Options.TextReadOptions = {}): DataFrame {
    return this.read("text", path, options);
  }

  /** Reads Parquet from one or more paths. */
  parquet(...paths: Paths[]): DataFrame;
  parquet(...pathsThenOptions: [...Paths[], Options.ParquetReadOptions]): DataFrame;
  parquet(...args: (Paths | Options.ParquetReadOptions)[]): DataFrame {
    const options = isRecord(args.at(-1)) ? (args.pop() as Options.ParquetReadOptions) : {};
    return this.read("parquet", (args as Paths[]).flat(), options);
  }

  /** The same as `spark.table(name)`. */
  table(name: string): DataFrame {
    return this.session.table(name);
  }

  private read(format: string, path: Paths | undefined, added: Options.FileReadOptions): DataFrame {
    const where = `spark.read.${format}`;
    const paths = path === undefined ? [] : [path].flat();
    arrayOf(aName)(paths, `${where}: path`);
    const options = this.given.with(where, isRecord(added) ? { ...added, schema: undefined } : added);
    const schema = added.schema == null ? this.fields : schemaFields(added.schema, `${where}: schema`);
    const { timeZone } = this.session.conf.resolved;
    return this.session.fromRelation(this.session.engine.read({ format, paths, schema, options, timeZone }));
  }
}
