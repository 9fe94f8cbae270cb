// L-BFGS, and OWL-QN (Andrew and Gao, 2007) when there is an L1 penalty. Steps and stopping follow Breeze's.
import { backtrack, type Trial, wolfeSearch } from "./line-search.js";
import { dot, norm, plusScaled, scaleInPlace } from "./vectors.js";

export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A smooth function. It keeps neither `x` nor the gradient that it gives. */
export type Objective = (x: Float64Array) => Promise<Evaluation>;

export interface Stopping {
  readonly maxIter: number;
  /** Relative: to the value for the gradient's norm, and to the first value for the change in 20 iterations. */
  readonly tol: number;
}

export interface Minimum {
  readonly x: Float64Array;
  /** The value at the start and after each iteration, L1 penalty included. */
  readonly history: number[];
}

/** `value` and `gradient` include the L1 penalty; at a zero, the gradient is the subgradient nearest zero. */
interface Point extends Evaluation {
  readonly x: Float64Array;
  readonly smooth: Evaluation;
}

/** The change in x and in the smooth gradient over one iteration, and their dot product. */
interface Correction {
  readonly moved: Float64Array;
  readonly turned: Float64Array;
  readonly curvature: number;
}

const CORRECTIONS_KEPT = 10;
const VALUES_COMPARED = 20;

function penalize(x: Float64Array, smooth: Evaluation, l1: Float64Array | undefined): Point {
  if (!l1) return { x, smooth, ...smooth };
  let value = smooth.value;
  const gradient = new Float64Array(x.length);
  for (let at = 0; at < x.length; at++) {
    const slope = smooth.gradient[at]!;
    const penalty = l1[at]!;
    value += Math.abs(penalty * x[at]!);
    if (x[at] !== 0) gradient[at] = slope + Math.sign(x[at]!) * penalty;
    else if (Math.abs(slope) > penalty) gradient[at] = slope - Math.sign(slope) * penalty;
  }
  return { x, smooth, value, gradient };
}

/** Minus the approximate inverse Hessian times the gradient. The newest correction is first. */
function descent(gradient: Float64Array, corrections: readonly Correction[]): Float64Array | undefined {
  const [newest] = corrections;
  if (newest && !(newest.curvature >= 0)) return undefined;
  const direction = gradient.slice();
  const shares = corrections.map(({ moved, turned, curvature }) => {
    const share = dot(moved, direction) / curvature;
    plusScaled(direction, -share, turned, direction);
    return share;
  });
  if (shares.some(Number.isNaN)) return undefined;
  if (newest) scaleInPlace(direction, newest.curvature / dot(newest.turned, newest.turned));
  for (let age = corrections.length - 1; age >= 0; age--) {
    const { moved, turned, curvature } = corrections[age]!;
    plusScaled(direction, shares[age]! - dot(turned, direction) / curvature, moved, direction);
  }
  scaleInPlace(direction, -1);
  return direction;
}

/** Zeroes each coordinate that has crossed zero, or that has left zero uphill. */
function keepToOrthant(x: Float64Array, from: Point): void {
  for (let at = 0; at < x.length; at++) {
    if (Math.sign(x[at]!) !== Math.sign(from.x[at]! || -from.gradient[at]!)) x[at] = 0;
  }
}

interface Search {
  readonly objective: Objective;
  readonly l1: Float64Array | undefined;
  readonly isFirst: boolean;
}

async function advance(from: Point, direction: Float64Array, search: Search): Promise<Point | undefined> {
  const { objective, l1, isFirst } = search;
  for (let at = 0; l1 && at < direction.length; at++) {
    if (!(direction[at]! * from.gradient[at]! < 0)) direction[at] = 0;
  }
  const line = async (step: number): Promise<Trial & Point> => {
    const x = plusScaled(from.x, step, direction);
    if (l1) keepToOrthant(x, from);
    const point = penalize(x, await objective(x), l1);
    return { ...point, step, slope: dot(point.gradient, direction) };
  };
  const start = { step: 0, value: from.value, slope: dot(from.gradient, direction) };
  if (l1) {
    const [step, shrink] = isFirst ? [0.5 / norm(from.smooth.gradient), 0.1] : [1, 0.5];
    return backtrack(line, start, { step, shrink, firstValue: from.smooth.value });
  }
  const found = await wolfeSearch(line, start, isFirst ? 1 / norm(direction) : 1);
  return found && found.step * norm(from.gradient) >= 1e-10 ? found : undefined;
}

/** Minimises objective(x) + sum of l1[i] * |x[i]|. */
export async function minimize(
  objective: Objective,
  start: Float64Array,
  { maxIter, tol, l1 }: Stopping & { readonly l1?: Float64Array | undefined },
): Promise<Minimum> {
  let point = penalize(start, await objective(start), l1);
  const history = [point.value];
  let recent = [Infinity];
  let corrections: Correction[] = [];
  const hasConverged = (): boolean =>
    Math.abs(point.value - Math.max(...recent)) <= tol * Math.abs(history[0]!) ||
    norm(point.gradient) <= Math.max(tol * Math.abs(point.value), 1e-8);

  // After a failed search the corrections are forgotten. A second failure in a row ends the fit.
  for (let iteration = 0, failures = 0; iteration < maxIter && failures < 2 && !hasConverged();) {
    const direction = descent(point.gradient, corrections);
    const next = direction && (await advance(point, direction, { objective, l1, isFirst: iteration === 0 }));
    if (next) {
      const oldest = corrections.length === CORRECTIONS_KEPT ? corrections.pop() : undefined;
      const moved = plusScaled(next.x, -1, point.x, oldest?.moved);
      const turned = plusScaled(next.smooth.gradient, -1, point.smooth.gradient, oldest?.turned);
      corrections.unshift({ moved, turned, curvature: dot(moved, turned) });
      recent = [...recent, next.value].slice(-VALUES_COMPARED);
      [point, failures] = [next, 0];
      iteration++;
    } else {
      corrections = [];
      failures++;
    }
    history.push(point.value);
  }
  return { x: point.x, history };
}
