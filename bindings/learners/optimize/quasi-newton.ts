// L-BFGS, and OWL-QN (Andrew and Gao, 2007) when there is an L1 penalty. Steps and stopping follow Breeze's.
import { backtrack, type Line, wolfeSearch } from "./line-search.js";
import { addThenDot, dot, norm, plusScaled, scaleInPlace } from "./vectors.js";

/** A smooth function. It writes its gradient at `x` into `gradient`, and keeps neither. */
export type Objective = (x: Float64Array, gradient: Float64Array) => Promise<number>;

export interface Stopping {
  readonly maxIter: number;
  /** Relative: to the value for the gradient's norm, and to the first value for the change in 20 iterations. */
  readonly tol: number;
  /** How many past steps shape the next. Default 10. */
  readonly corrections?: number | undefined;
}

export interface Minimum {
  readonly x: Float64Array;
  /** The value at the start and after each iteration, L1 penalty included. */
  readonly history: number[];
}

/** A place and what is known of it. Two points take turns, since fresh arrays of many features cost more than the sums. */
class Point {
  readonly x: Float64Array;
  /** The objective's own. */
  readonly smoothGradient: Float64Array;
  smoothValue: number = NaN;
  /** These include the L1 penalty. At a zero, the gradient is the subgradient nearest zero. */
  readonly gradient: Float64Array;
  value: number = NaN;

  constructor(
    size: number,
    private readonly objective: Objective,
    readonly l1: Float64Array | undefined,
  ) {
    this.x = new Float64Array(size);
    this.smoothGradient = new Float64Array(size);
    this.gradient = l1 ? new Float64Array(size) : this.smoothGradient;
  }

  async evaluate(): Promise<void> {
    this.smoothValue = await this.objective(this.x, this.smoothGradient);
    this.value = this.smoothValue + (this.l1 ? this.penalize(this.l1) : 0);
  }

  private penalize(l1: Float64Array): number {
    const { x, smoothGradient, gradient } = this;
    let penalty = 0;
    for (let at = 0; at < x.length; at++) {
      const slope = smoothGradient[at]!;
      penalty += Math.abs(l1[at]! * x[at]!);
      if (x[at] !== 0) gradient[at] = slope + Math.sign(x[at]!) * l1[at]!;
      else gradient[at] = Math.abs(slope) > l1[at]! ? slope - Math.sign(slope) * l1[at]! : 0;
    }
    return penalty;
  }
}

/** The change in x and in the smooth gradient over one iteration, and their dot product. */
interface Correction {
  readonly moved: Float64Array;
  readonly turned: Float64Array;
  readonly curvature: number;
}

const CORRECTIONS_KEPT = 10;
const VALUES_COMPARED = 20;

/** Sets `direction` to minus the approximate inverse Hessian times the gradient, if it can. The newest correction is first. */
function findDirection(gradient: Float64Array, corrections: readonly Correction[], direction: Float64Array): boolean {
  const [newest] = corrections;
  direction.set(gradient);
  scaleInPlace(direction, -1);
  if (!newest) return true;
  if (!(newest.curvature >= 0)) return false;
  // The two-loop recursion. Each update also takes the dot product that the next one needs.
  let product = dot(newest.moved, direction);
  const shares = corrections.map(({ turned, curvature }, age) => {
    const share = product / curvature;
    product = addThenDot(direction, -share, turned, corrections[age + 1]?.moved ?? turned);
    return share;
  });
  if (shares.some(Number.isNaN)) return false;
  const scale = newest.curvature / dot(newest.turned, newest.turned);
  scaleInPlace(direction, scale);
  product *= scale;
  for (let age = corrections.length - 1; age >= 0; age--) {
    const { moved, curvature } = corrections[age]!;
    product = addThenDot(direction, shares[age]! - product / curvature, moved, corrections[age - 1]?.turned ?? moved);
  }
  return true;
}

/** Zeroes each coordinate that has crossed zero, or that has left zero uphill. */
function keepToOrthant(x: Float64Array, from: Point): void {
  for (let at = 0; at < x.length; at++) {
    if (Math.sign(x[at]!) !== Math.sign(from.x[at]! || -from.gradient[at]!)) x[at] = 0;
  }
}

/** Moves `to` along the direction from `from`. False if the line search fails. */
async function advance(
  [from, to]: readonly [Point, Point],
  direction: Float64Array,
  isFirst: boolean,
): Promise<boolean> {
  const { l1 } = from;
  for (let at = 0; l1 && at < direction.length; at++) {
    if (!(direction[at]! * from.gradient[at]! < 0)) direction[at] = 0;
  }
  const line: Line = async (step) => {
    plusScaled(from.x, step, direction, to.x);
    if (l1) keepToOrthant(to.x, from);
    await to.evaluate();
    return { step, value: to.value, slope: dot(to.gradient, direction) };
  };
  const start = { step: 0, value: from.value, slope: dot(from.gradient, direction) };
  if (l1) {
    const [step, shrink] = isFirst ? [0.5 / norm(from.smoothGradient), 0.1] : [1, 0.5];
    return (await backtrack(line, start, { step, shrink, firstValue: from.smoothValue })) !== undefined;
  }
  const found = await wolfeSearch(line, start, isFirst ? 1 / norm(direction) : 1);
  return found !== undefined && found.step * norm(from.gradient) >= 1e-10;
}

/** Minimises objective(x) + sum of l1[i] * |x[i]|. */
export async function minimize(
  objective: Objective,
  start: Float64Array,
  { maxIter, tol, l1, corrections: kept = CORRECTIONS_KEPT }: Stopping & { readonly l1?: Float64Array | undefined },
): Promise<Minimum> {
  let [point, next] = [new Point(start.length, objective, l1), new Point(start.length, objective, l1)];
  const direction = new Float64Array(start.length);
  point.x.set(start);
  await point.evaluate();
  const history = [point.value];
  let recent = [Infinity];
  let corrections: Correction[] = [];
  const hasConverged = (): boolean =>
    Math.abs(point.value - Math.max(...recent)) <= tol * Math.abs(history[0]!) ||
    norm(point.gradient) <= Math.max(tol * Math.abs(point.value), 1e-8);

  // After a failed search the corrections are forgotten. A second failure in a row ends the fit.
  for (let iteration = 0, failures = 0; iteration < maxIter && failures < 2 && !hasConverged();) {
    if (
      findDirection(point.gradient, corrections, direction) &&
      (await advance([point, next], direction, iteration === 0))
    ) {
      const oldest = corrections.length === kept ? corrections.pop() : undefined;
      const moved = plusScaled(next.x, -1, point.x, oldest?.moved);
      const turned = plusScaled(next.smoothGradient, -1, point.smoothGradient, oldest?.turned);
      corrections.unshift({ moved, turned, curvature: dot(moved, turned) });
      recent = [...recent, next.value].slice(-VALUES_COMPARED);
      [point, next, failures] = [next, point, 0];
      iteration++;
    } else {
      corrections = [];
      failures++;
    }
    history.push(point.value);
  }
  return { x: point.x, history };
}
