import type { LongCallOptions } from "../../bindings/contexts/progress.js";
import { isNumeric } from "../../bindings/frame/data-type.js";
import { alias, call, column, type Expression, literal } from "../../bindings/sql/expression.js";
import { arrayOf, aString, invalidArgument, isRecord, oneOf, satisfying } from "../../bindings/support/check.js";
import { mismatch } from "../../bindings/support/error.js";
import { Column, columnExpression, type ColumnOrName, type LiteralValue } from "./column.js";
import type { DataFrame } from "./data-frame.js";
import { literalOf } from "./literals.js";
import { aFraction, seedOf } from "./sampling.js";

/** A DataFrame's `stat`. */
export class DataFrameStatFunctions {
  /** @internal */
  constructor(private readonly df: DataFrame) {}

  /** One row of aggregates over the columns, as doubles. */
  private async aggregate(
    where: string,
    names: readonly string[],
    options: LongCallOptions,
    build: (numbers: Expression[]) => Expression[],
  ): Promise<unknown[]> {
    arrayOf(aString)(names, `${where}: columns`);
    const other = (await this.df.select(names).schema(options)).fields.find(
      ({ dataType }) => !isNumeric(dataType.toEngine()),
    );
    if (other)
      throw mismatch("TYPE_MISMATCH", {
        where,
        wanted: "a column of numbers",
        found: `${other.name} of type ${other.dataType.simpleString()}`,
      });
    const numbers = names.map((name) => new Column(columnExpression(name, where)).cast("double").expression);
    const [row] = await this.df
      .select(build(numbers).map((expression) => new Column(expression)))
      .collectArrays<unknown[]>(options);
    return row!;
  }

  /**
   * Quantiles of a column, or of each of several, leaving out nulls and NaN. A column without values gives `[]`.
   * They are exact, and so within any `relativeError`.
   *
   * @example
   * const [median] = await df.stat.approxQuantile("fare", [0.5], 0.01);
   */
  approxQuantile(
    col: string,
    probabilities: readonly number[],
    relativeError: number,
    options?: LongCallOptions,
  ): Promise<number[]>;
  approxQuantile(
    cols: readonly string[],
    probabilities: readonly number[],
    relativeError: number,
    options?: LongCallOptions,
  ): Promise<number[][]>;
  async approxQuantile(
    cols: string | readonly string[],
    probabilities: readonly number[],
    relativeError: number,
    options: LongCallOptions = {},
  ): Promise<unknown> {
    arrayOf(aFraction(1))(probabilities, "approxQuantile: probabilities");
    satisfying("a number of at least 0", (value) => typeof value === "number" && value >= 0)(
      relativeError,
      "approxQuantile: relativeError",
    );
    const names = [cols].flat();
    const wanted = call("array", ...probabilities.map((probability) => literal("float64", probability)));
    const quantiles = (number: Expression): Expression => ({
      ...call("percentile_approx", number, wanted),
      filter: call("not", call("isnan", number)),
    });
    const row =
      probabilities.length * names.length === 0
        ? []
        : await this.aggregate("approxQuantile", names, options, (numbers) => numbers.map(quantiles));
    const lists = names.map((_, at) => row[at] ?? []);
    return typeof cols === "string" ? lists[0] : lists;
  }

  private withZeros(numbers: readonly Expression[]): Expression[] {
    return numbers.map((number) => call("coalesce", number, literal("float64", 0)));
  }

  /** Pearson's correlation. As in Spark, a null counts as 0 here; `functions.corr` leaves such rows out. */
  async corr(
    col1: string,
    col2: string,
    method: "pearson" = "pearson",
    options: LongCallOptions = {},
  ): Promise<number> {
    oneOf("pearson")(method, "corr: method");
    const [value] = await this.aggregate("corr", [col1, col2], options, (numbers) => [
      call("corr", ...this.withZeros(numbers)),
    ]);
    return (value as number | null) ?? NaN;
  }

  /** The sample covariance. As in Spark, a null counts as 0 here; `functions.covar_samp` leaves such rows out. */
  async cov(col1: string, col2: string, options: LongCallOptions = {}): Promise<number> {
    const [value] = await this.aggregate("cov", [col1, col2], options, (numbers) => [
      call("covar_samp", ...this.withZeros(numbers)),
    ]);
    return (value as number | null) ?? 0;
  }

  /** Counts of each pair of values: a row for each value of `col1`, and a column for each of `col2`. */
  crosstab(col1: string, col2: string): DataFrame {
    const text = (name: string): Expression => {
      const value = new Column(columnExpression(name, "crosstab"));
      return call("when", value.isNull().expression, literal("string", "null"), value.cast("string").expression);
    };
    const pairs = this.df.select(new Column(alias(text(col1), `${col1}_${col2}`)), new Column(alias(text(col2), "")));
    return pairs
      .groupBy(new Column(column(`${col1}_${col2}`)))
      .pivot(new Column(column("")))
      .count()
      .na.fill(0n);
  }

  /**
   * Samples each value of a column at a rate of its own. Values that are not listed are left out.
   *
   * @example
   * df.stat.sampleBy("label", new Map([[0, 0.1], [1, 1]]), 42);
   */
  sampleBy(
    col: ColumnOrName,
    fractions: ReadonlyMap<LiteralValue, number> | Readonly<Record<string, number>>,
    seed?: number | bigint,
  ): DataFrame {
    if (!(fractions instanceof Map) && !isRecord(fractions))
      throw invalidArgument("sampleBy: fractions", "a Map or an object", fractions);
    const entries = fractions instanceof Map ? [...(fractions as Map<unknown, unknown>)] : Object.entries(fractions);
    const branches = entries.flatMap(([value, fraction]) => {
      aFraction(1)(fraction, `sampleBy: the fraction of ${String(value)}`);
      return [
        call("<=>", columnExpression(col, "sampleBy"), literalOf(value, "sampleBy")),
        literal("float64", fraction as number),
      ];
    });
    const rate = branches.length > 0 ? call("when", ...branches) : literal("float64", 0);
    return this.df.filter(new Column(call("<", call("rand", literal("int64", seedOf(seed, "sampleBy"))), rate)));
  }
}
