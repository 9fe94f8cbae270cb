import type { DataFrame } from "./data-frame.js";
import { SparkSession, type UDFRegistration } from "./session.js";

/**
 * The way in of Spark 1, for older scripts. Each method is the session's.
 *
 * @example
 * const sqlContext = new SQLContext(spark.sparkContext);
 */
export class SQLContext {
  readonly sparkSession: SparkSession;

  /** Takes a session, or a `SparkContext`. By default it is over the running session. */
  constructor(context?: object) {
    const given = (context as { sparkSession?: unknown } | undefined)?.sparkSession ?? context;
    this.sparkSession = given instanceof SparkSession ? given : SparkSession.builder.getOrCreate();
  }

  /** See {@link SparkSession.sql}. */
  sql(...args: Parameters<SparkSession["sql"]>): DataFrame {
    return this.sparkSession.sql(...args);
  }

  /** See {@link SparkSession.createDataFrame}. */
  createDataFrame(...args: Parameters<SparkSession["createDataFrame"]>): DataFrame {
    return this.sparkSession.createDataFrame(...args);
  }

  /** See {@link SparkSession.range}. */
  range(...args: Parameters<SparkSession["range"]>): DataFrame {
    return this.sparkSession.range(...args);
  }

  /** See {@link SparkSession.read}. */
  get read(): SparkSession["read"] {
    return this.sparkSession.read;
  }

  /** See {@link SparkSession.table}. */
  table(name: string): DataFrame {
    return this.sparkSession.table(name);
  }

  /** The same as `df.createOrReplaceTempView(name)`. */
  registerDataFrameAsTable(df: DataFrame, name: string): void {
    df.createOrReplaceTempView(name);
  }

  /** The same as `catalog.dropTempView(name)`. */
  dropTempTable(name: string): void {
    this.sparkSession.catalog.dropTempView(name);
  }

  /** See {@link UDFRegistration}. */
  get udf(): UDFRegistration {
    return this.sparkSession.udf;
  }
}
