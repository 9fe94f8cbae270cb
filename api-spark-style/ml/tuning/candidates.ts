// Fits and scores every candidate on one split. Candidates are lists of stages, and those that begin alike share that
// beginning: it is fitted once, and its output is cached where they part.
import { throwIfAborted } from "../../../bindings/addon/operation.js";
import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import { concurrently } from "../../../bindings/storage/concurrently.js";
import { invalidArgument } from "../../../bindings/support/check.js";
import type { DataFrame } from "../../sql/data-frame.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { ParamMap } from "../params/param.js";
import type { Params } from "../params/params.js";
import { Pipeline, PipelineModel, type PipelineStage } from "../pipeline.js";
import { Estimator, type Transformer } from "../stage.js";
import { TreeEstimator } from "../tree/estimator.js";
import type { TreeModel } from "../tree/model.js";
import type { Split } from "./splits.js";

export interface Candidate {
  /** The estimator with the values of `map`. */
  readonly estimator: Estimator;
  readonly map: ParamMap;
  readonly stages: readonly PipelineStage[];
}

export interface Score {
  readonly metric: number;
  /** Only if models are kept. */
  readonly model: Transformer | undefined;
}

export interface Contest {
  readonly evaluator: Evaluator;
  readonly keepsModels: boolean;
  readonly options: LongCallOptions;
}

export function candidateOf(where: string, base: Estimator, map: ParamMap): Candidate {
  // A map may replace a pipeline's stages, and set the new ones' parameters too.
  const estimator = base.snapshot(map).snapshotFor(where, map);
  const stages = estimator.constructor === Pipeline ? (estimator as Pipeline).getStages() : [estimator];
  return { estimator, map, stages };
}

/** Not a user's subclass, which may fit in a way of its own. */
function isBuiltIn(stage: Params): boolean {
  return (
    stage.className !== undefined && Object.hasOwn(Object.getPrototypeOf(stage.constructor) as object, "className")
  );
}

const INPUTS = ["featuresCol", "labelCol", "weightCol", "validationIndicatorCol"];

function columnsNamedBy(stage: Params, isWanted: (name: string) => boolean): string[] {
  const params = stage.params.filter((param) => isWanted(param.name) && stage.isDefined(param));
  return params.map((param) => String(stage.getOrDefault(param)).toLowerCase()).filter((name) => name !== "");
}

/** The columns that need not be cached. They are known only when nothing but a predictor is left to fit. */
export async function unusedColumns(
  dataset: DataFrame,
  remaining: readonly (readonly PipelineStage[])[],
  evaluator: Evaluator,
): Promise<string[]> {
  const isPredictor = (stage: Params): boolean =>
    isBuiltIn(stage) && stage.hasParam("predictionCol") && stage.hasParam("featuresCol");
  if (!isBuiltIn(evaluator) || !remaining.every((stages) => stages.length === 1 && isPredictor(stages[0]!))) return [];
  const [names, stages] = [await dataset.columns(), [evaluator, ...remaining.flat()]];
  const present = new Set(names.map((name) => name.toLowerCase()));
  // A misspelt name is better reported among all the columns.
  const inputs = stages.flatMap((stage) => columnsNamedBy(stage, (name) => INPUTS.includes(name)));
  if (!inputs.every((name) => present.has(name))) return [];
  const used = new Set(stages.flatMap((stage) => columnsNamedBy(stage, (name) => name.endsWith("Col"))));
  return names.filter((name) => !used.has(name.toLowerCase()));
}

/** Caches DataFrames of its own, so that the user's caches are left as they are. */
export async function whileCached<Result>(
  datasets: readonly DataFrame[],
  work: (cached: DataFrame[]) => Promise<Result>,
): Promise<Result> {
  const cached = datasets.map((dataset) => dataset.select("*").cache());
  try {
    return await work(cached);
  } finally {
    for (const dataset of cached) dataset.unpersist();
  }
}

function groupBy<Item>(items: readonly Item[], isAlike: (a: Item, b: Item) => boolean): Item[][] {
  const groups: Item[][] = [];
  for (const item of items) {
    const group = groups.find(([first]) => isAlike(first!, item));
    if (group) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

function haveSameStage(a: Candidate, b: Candidate, depth: number): boolean {
  const [stage, other] = [a.stages[depth], b.stages[depth]];
  if (!stage || !other) return stage === other;
  const agrees = (one: ParamMap, two: ParamMap): boolean =>
    [...one].every(([param, value]) => !stage.reaches(param) || (two.has(param) && Object.is(two.get(param), value)));
  const [listed, otherListed] = [a, b].map(({ map }) => [...map].find(([{ spec }]) => spec.type === "stages")?.[1]);
  return stage.uid === other.uid && listed === otherListed && agrees(a.map, b.map) && agrees(b.map, a.map);
}

/** Candidates that are the same so far. */
interface Branch extends Split {
  readonly candidates: readonly Candidate[];
  readonly fitted: readonly Transformer[];
  /** How many of its candidates may be worked on at once. */
  readonly width: number;
}

type TreeStage = TreeEstimator<TreeModel>;

class SplitContest {
  readonly scores = new Map<Candidate, Score>();

  constructor(private readonly contest: Contest) {}

  async explore(branch: Branch): Promise<void> {
    const { evaluator, options } = this.contest;
    throwIfAborted(options.signal);
    const depth = branch.fitted.length;
    const groups = groupBy(branch.candidates, (a, b) => haveSameStage(a, b, depth));
    if (groups.length === 1) return this.advance(branch);

    const remaining = groups.map(([first]) => first!.stages.slice(depth));
    const unused = await unusedColumns(branch.training, remaining, evaluator);
    const narrowed = [branch.training, branch.validation].map((dataset) => dataset.drop(...unused));
    const width = Math.max(Math.floor(branch.width / groups.length), 1);
    await whileCached(narrowed, async ([training, validation]) => {
      const branches = groups.map((candidates) => ({
        ...branch,
        training: training!,
        validation: validation!,
        candidates,
        width,
      }));
      const binningOf = (own: Branch): string | undefined => this.treeStageOf(own)?.binningKey;
      for (const alike of groupBy(branches, (a, b) => binningOf(a) === binningOf(b))) {
        const tree = this.treeStageOf(alike[0]!);
        if (!tree) await concurrently(alike, branch.width, (own) => this.advance(own));
        else await this.advanceTrees(tree, alike, branch.width);
      }
    });
  }

  private treeStageOf({ candidates, fitted, training }: Branch): TreeStage | undefined {
    const stage = candidates[0]!.stages[fitted.length];
    const isHere = training.sparkSession.runsOn(undefined);
    return isHere && stage instanceof TreeEstimator && isBuiltIn(stage) ? (stage as TreeStage) : undefined;
  }

  /** Bins come from this split's training rows alone, as Spark's do. */
  private advanceTrees(first: TreeStage, branches: readonly Branch[], width: number): Promise<void> {
    return first.withBinned(branches[0]!.training, this.contest.options, (data) =>
      concurrently(branches, width, async (branch) => {
        const parent = this.treeStageOf(branch)!;
        await this.follow(branch, Object.assign(await parent.fitBinned(data), { parent }));
      }),
    );
  }

  private async advance(branch: Branch): Promise<void> {
    const stage = branch.candidates[0]!.stages[branch.fitted.length];
    if (!stage) return this.score(branch);
    return this.follow(
      branch,
      stage instanceof Estimator ? await stage.fit(branch.training, this.contest.options) : stage,
    );
  }

  private follow(branch: Branch, transformer: Transformer): Promise<void> {
    const fitted = [...branch.fitted, transformer];
    const isLast = branch.candidates.every(({ stages }) => stages.length === fitted.length);
    const training = isLast ? branch.training : transformer.transform(branch.training);
    return this.explore({ ...branch, fitted, training, validation: transformer.transform(branch.validation) });
  }

  private async score({ candidates, fitted, validation }: Branch): Promise<void> {
    const { evaluator, keepsModels, options } = this.contest;
    const metric = await evaluator.evaluate(validation, options);
    if (typeof metric !== "number") {
      throw invalidArgument(`${evaluator.constructor.name}: the result of _evaluate`, "a number", metric);
    }
    for (const candidate of candidates) {
      const { estimator } = candidate;
      const whole = (): Transformer => Object.assign(new PipelineModel(fitted).adopt(estimator), { parent: estimator });
      const model = !keepsModels ? undefined : estimator.constructor === Pipeline ? whole() : fitted[0];
      this.scores.set(candidate, { metric, model });
    }
  }
}

export async function scoreCandidates(
  candidates: readonly Candidate[],
  split: Split,
  parallelism: number,
  contest: Contest,
): Promise<Score[]> {
  const run = new SplitContest(contest);
  await run.explore({ ...split, candidates, fitted: [], width: parallelism });
  return candidates.map((candidate) => run.scores.get(candidate)!);
}
