// Turns a format and its options into a write of a plan.
import type { Call } from "../../bindings/contexts/context.js";
import type { Field } from "../../bindings/frame/data-type.js";
import { type Plan, withFields } from "../../bindings/plan/plan.js";
import { type FolderOptions, type PartFormat, writeFolder } from "../../bindings/sources/folder-write.js";
import { gzipFormat } from "../../bindings/sources/gzip-format.js";
import { jsonFormat } from "../../bindings/sources/json-table.js";
import { libsvmFormat } from "../../bindings/sources/libsvm-table.js";
import { linesFormat } from "../../bindings/sources/line-files.js";
import { checkDistinct, sameName } from "../../bindings/sources/listing.js";
import { SPARK_SCHEMA_KEY } from "../../bindings/sources/parquet-schema.js";
import { PARQUET_CODECS, parquetFormat } from "../../bindings/sources/parquet-write.js";
import { writeSparkCsv } from "../../bindings/sources/spark-csv.js";
import { locate } from "../../bindings/storage/locate.js";
import { invalidArgument, type Refusals } from "../../bindings/support/check.js";
import { unknownColumn } from "../../bindings/support/suggest.js";
import { toStructType } from "../sql/types.js";
import type * as Options from "./option-types.js";
import { choice, count, flag, type OptionBag, type Parsers, text } from "./options.js";
import { checkZone, csvParsers, type FormatName, patternsOf, sharedRefusals, timeParsers } from "./shared-options.js";

export interface WriteRequest {
  readonly format: FormatName;
  readonly path: string | undefined;
  readonly mode: FolderOptions["mode"];
  readonly partitionBy: readonly string[];
  readonly options: OptionBag;
  /** The session's. */
  readonly timeZone: string;
}

type Settings<Given> = Omit<Given, "mode" | "partitionBy"> & { path?: string };

interface Prepared {
  readonly settings: Settings<Options.FileWriteOptions> & Options.TimeFormatOptions;
  readonly format: PartFormat;
}

/** Spark reads dates before 1582 as they stand only from files that a version from 3 on is said to have written. */
const SPARK_VERSION_ENTRY = { "org.apache.spark.version": "4.0.0" };

const fileParsers: Parsers<Settings<Options.FileWriteOptions>> = {
  path: text,
  maxRecordsPerFile: count(0),
  partitionOverwriteMode: choice("static", "dynamic"),
};

const textParsers: Parsers<Settings<Options.TextWriteOptions>> = {
  ...fileParsers,
  compression: choice("none", "uncompressed", "gzip"),
  lineSep: choice("\n", "\r\n", "\r"),
};

const REFUSALS: Refusals = {
  ...sharedRefusals,
  encoding: "Text is written as UTF-8.",
  charset: "Text is written as UTF-8.",
  escapeQuotes: "A value that holds a quote is always quoted.",
};

function packed(settings: Settings<Options.TextWriteOptions>, format: PartFormat): Prepared {
  return { settings, format: settings.compression === "gzip" ? gzipFormat(format) : format };
}

function csv(where: string, { options, timeZone }: WriteRequest): Prepared {
  const parsers: Parsers<Settings<Options.CsvWriteOptions>> = {
    ...textParsers,
    ...csvParsers,
    quoteAll: flag,
    emptyValue: text,
  };
  const settings = options.parse(where, parsers, REFUSALS);
  const csvOptions = { timeZone, ...settings, sep: settings.sep ?? settings.delimiter };
  return packed(settings, {
    extension: ".csv",
    check() {},
    write: (plan, path, call, name) => writeSparkCsv(plan, { path, name }, csvOptions, call),
  });
}

function json(where: string, { options }: WriteRequest): Prepared {
  const parsers: Parsers<Settings<Options.JsonWriteOptions>> = {
    ...textParsers,
    ...timeParsers,
    ignoreNullFields: flag,
  };
  const settings = options.parse(where, parsers, REFUSALS);
  const { ignoreNullFields = true, lineSep = "\n" } = settings;
  return packed(settings, jsonFormat({ ...patternsOf(where, settings, "write"), ignoreNullFields, lineEnd: lineSep }));
}

function parquet(where: string, { options }: WriteRequest): Prepared {
  const parsers: Parsers<Settings<Options.ParquetWriteOptions>> = {
    ...fileParsers,
    compression: choice(...PARQUET_CODECS),
  };
  const settings = options.parse(where, parsers, REFUSALS);
  const footer = (fields: readonly Field[]): Record<string, string> => {
    return { ...SPARK_VERSION_ENTRY, [SPARK_SCHEMA_KEY]: toStructType(fields).json() };
  };
  return { settings, format: parquetFormat(settings.compression ?? "snappy", footer) };
}

function lines(where: string, { options }: WriteRequest): Prepared {
  const settings = options.parse(where, textParsers, REFUSALS);
  return packed(settings, linesFormat(settings.lineSep ?? "\n"));
}

function libsvm(where: string, { options }: WriteRequest): Prepared {
  const settings = options.parse(where, { ...fileParsers, compression: textParsers.compression }, REFUSALS);
  return packed(settings, libsvmFormat);
}

const FORMATS = { csv, json, parquet, text: lines, libsvm };

/** Checks the request, and gives the write. */
export function planWriter(request: WriteRequest): (plan: Plan, call: Call) => Promise<void> {
  const where = `write.${request.format}`;
  const { settings, format } = FORMATS[request.format](where, request);
  if ((request.path === undefined) === (settings.path === undefined)) {
    throw invalidArgument(where, "one path, either as an argument or as the option path", request.path);
  }
  const location = locate(request.path ?? settings.path!);
  const { maxRecordsPerFile, partitionOverwriteMode, timeZone = request.timeZone } = settings;
  checkDistinct("partitionBy", request.partitionBy);
  return (plan, call) => {
    const names = plan.fields.map(({ name }) => name);
    checkDistinct(where, names);
    const partitionBy = request.partitionBy.map((wanted) => {
      const at = names.findIndex((name) => sameName(name, wanted));
      if (at < 0) throw unknownColumn("partitionBy", wanted, names);
      return at;
    });
    const asText = plan.fields.filter((_, at) => request.format === "json" || partitionBy.includes(at));
    checkZone(where, asText, timeZone);
    const onlyWrittenPartitions = partitionOverwriteMode === "dynamic";
    const options = { mode: request.mode, partitionBy, maxRecordsPerFile, onlyWrittenPartitions };
    // Folders spell the names as partitionBy does.
    const fields = plan.fields.map((f, at) => ({ ...f, name: request.partitionBy[partitionBy.indexOf(at)] ?? f.name }));
    return writeFolder(withFields(plan, fields), location, format, options, call);
  };
}
