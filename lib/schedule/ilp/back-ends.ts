import type { Highs } from 'highs';
import type { ConstraintBound, SolverAPI, SolveResult } from 'javascript-lp-solver';
import type { ProgramResult, ProgramSolver } from './program';

const FEASIBLE = 2;

let loadedHighs: Promise<Highs> | undefined;

/** HiGHS, loaded on first use and run to a gap of zero. */
export const solveWithHighs: ProgramSolver = async (program, timeLimitS) => {
  const highs = await (loadedHighs ??= import('highs').then(({ default: load }) =>
    (load as unknown as () => Promise<Highs>)(),
  ));
  const { objective, constraints } = program;
  const starts = [0];
  for (const { terms } of constraints) starts.push(starts[starts.length - 1] + terms.length);
  const size = { numCols: objective.length, numRows: constraints.length };
  const entries = constraints.flatMap(({ terms }) => terms);
  const model = highs.createModel({
    ...size,
    sense: highs.constants.objectiveSense.maximize,
    colCost: objective,
    colLower: objective.map(() => 0),
    colUpper: program.upperBounds,
    rowLower: constraints.map(({ min }) => min),
    rowUpper: constraints.map(({ max }) => max),
    matrix: { ...size, format: 'csr', starts, indices: entries.map(([i]) => i), values: entries.map(([, v]) => v) },
    integrality: objective.map(() => highs.constants.variableType.integer),
  });
  try {
    model.options.set({ output_flag: false, time_limit: timeLimitS, mip_rel_gap: 0, mip_abs_gap: 1e-7 });
    const run = (): ProgramResult & { claimed: boolean; value: number } => {
      const claimed = model.run().modelStatus === highs.constants.modelStatus.optimal;
      if (model.info.get('primal_solution_status') !== FEASIBLE)
        return { bound: Infinity, proven: false, claimed, value: -Infinity };
      const bound = Number(model.info.get('mip_dual_bound'));
      const value = model.getObjectiveValue();
      return {
        values: Array.from(model.getSolution().colValue, Math.round),
        bound: Number.isFinite(bound) ? bound : Infinity,
        proven: claimed && Math.abs(bound - value) < 1e-5,
        claimed,
        value,
      };
    };
    const startMs = performance.now();
    const first = run();
    const leftS = timeLimitS - (performance.now() - startMs) / 1000;
    if (first.proven || !first.claimed || leftS <= 0) return first;
    // After presolve, HiGHS 1.15 now and then reports "optimal" for a solution that is short of its own bound.
    model.clearSolver();
    model.options.set({ presolve: 'off', time_limit: leftS });
    const second = run();
    return second.proven || second.value >= first.value ? second : { ...first, bound: second.bound };
  } finally {
    model.dispose();
  }
};

/** javascript-lp-solver keeps a dense tableau, of 8 bytes an entry. */
const LARGEST_TABLEAU = 2e8;

/** javascript-lp-solver. It looks at its time limit only between nodes, and gives no bound. */
export const solveWithJsLp: ProgramSolver = async (program, timeLimitS) => {
  const { objective, constraints: rows } = program;
  if (objective.length * (objective.length + rows.length) > LARGEST_TABLEAU) return { bound: Infinity, proven: false };
  const solver = (await import('javascript-lp-solver')).default as unknown as SolverAPI;
  const variables = program.objective.map((value, i): Record<string, number> => ({ value, [`upper${i}`]: 1 }));
  const constraints: Record<string, ConstraintBound> = {};
  program.upperBounds.forEach((max, i) => (constraints[`upper${i}`] = { max }));
  program.constraints.forEach(({ terms, min, max }, row) => {
    constraints[`row${row}`] = { ...(min > -Infinity && { min }), ...(max < Infinity && { max }) };
    for (const [variable, coefficient] of terms) variables[variable][`row${row}`] = coefficient;
  });
  const startMs = Date.now();
  const result = solver.Solve({
    optimize: 'value',
    opType: 'max',
    constraints,
    variables: Object.fromEntries(variables.map((variable, i) => [`x${i}`, variable])),
    ints: Object.fromEntries(variables.map((_, i) => [`x${i}`, 1])),
    options: { timeout: 1000 * timeLimitS },
  }) as SolveResult;
  // It does not say when it stopped early, and may then return a fractional point.
  const finished = Date.now() - startMs < 1000 * timeLimitS;
  const values = variables.map((_, i) => Math.round(Number(result[`x${i}`] ?? 0)));
  const feasible = program.constraints.every(({ terms, min, max }) => {
    const total = terms.reduce((running, [i, coefficient]) => running + coefficient * values[i], 0);
    return total >= min - 1e-7 && total <= max + 1e-7;
  });
  const usable = result.feasible && feasible;
  return { values: usable ? values : undefined, bound: Infinity, proven: usable && finished };
};
