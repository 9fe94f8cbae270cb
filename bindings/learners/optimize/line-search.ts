// Line searches with the constants and the order of trials of Breeze, which Spark uses. A fit that stops before it has
// converged lands where Spark's does only if every step is the same. A search gives its last trial, or undefined.

/** The function along the line, at one step length. */
export interface Trial {
  readonly step: number;
  readonly value: number;
  readonly slope: number;
}

export type Line = (step: number) => Promise<Trial>;

const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;

function decreases(start: Trial, step: number, value: number): boolean {
  return !(value > start.value + SUFFICIENT_DECREASE * step * start.slope);
}

function isFlat(start: Trial, trial: Trial): boolean {
  return Math.abs(trial.slope) <= CURVATURE * Math.abs(start.slope);
}

/** The minimum of the cubic through both trials (Nocedal and Wright, 3.59), kept a tenth away from each. */
function interpolate(a: Trial, b: Trial): number {
  const [left, right] = a.step > b.step ? [b, a] : [a, b];
  const width = right.step - left.step;
  const bend = left.slope + right.slope - (3 * (right.value - left.value)) / width;
  const root = Math.sqrt(bend * bend - left.slope * right.slope);
  const step = right.step - (width * (right.slope + root - bend)) / (right.slope - left.slope + 2 * root);
  return Math.min(Math.max(step, left.step + 0.1 * width), left.step + 0.9 * width);
}

async function zoom(line: Line, start: Trial, [best, other]: [Trial, Trial]): Promise<Trial | undefined> {
  for (let tries = 0; tries < 10; tries++) {
    const step = interpolate(best, other);
    if (Number.isNaN(step)) break;
    const trial = await line(step);
    if (!decreases(start, step, trial.value) || trial.value >= best.value) {
      other = trial;
      continue;
    }
    if (isFlat(start, trial)) return trial;
    if (trial.slope * (other.step - best.step) >= 0) other = best;
    best = trial;
  }
  return undefined;
}

/** A step that meets the strong Wolfe conditions: grow until a minimum is bracketed, then zoom in. */
export async function wolfeSearch(line: Line, start: Trial, step: number): Promise<Trial | undefined> {
  let previous = start;
  for (let tries = 0; tries < 10 && !(start.slope > 0); tries++) {
    const trial = await line(step);
    if (!Number.isFinite(trial.value)) {
      step /= 2;
      continue;
    }
    if (!decreases(start, step, trial.value) || (tries > 0 && trial.value >= previous.value)) {
      return zoom(line, start, [previous, trial]);
    }
    if (isFlat(start, trial)) return trial;
    if (trial.slope >= 0) return zoom(line, start, [trial, previous]);
    previous = trial;
    step *= 1.5;
  }
  return undefined;
}

export interface Backtracking {
  readonly step: number;
  readonly shrink: number;
  /** Breeze judges the first trial's decrease by this value, not by the trial's own. */
  readonly firstValue: number;
}

/** Shrinks or grows the step until it meets the strong Wolfe conditions, and settles for the twentieth. */
export async function backtrack(
  line: Line,
  start: Trial,
  { step, shrink, firstValue }: Backtracking,
): Promise<Trial | undefined> {
  for (let tries = 1; ; tries++) {
    const trial = await line(step);
    if (!decreases(start, step, tries === 1 ? firstValue : trial.value)) step *= shrink;
    else if (trial.slope < CURVATURE * start.slope) step *= 2.1;
    else if (trial.slope > -CURVATURE * start.slope) step *= shrink;
    else return trial;
    if (step < 1e-10 || step > 1e10) return undefined;
    if (tries === 20) return trial;
  }
}
