import { objectiveOf, objectiveSign, servedBy, sumRateOf } from '../problem';
import type { Group, Rules, Solution } from '../problem';
import { WEIGHT_TOLERANCE } from '../search/shared-beams';
import { ShuffledTable } from '../search/shuffled-table';
import type { Formulate, Formulation } from './formulations';
import { ProgramTooLarge } from './program';
import type { ProgramSolver } from './program';

/**
 * A λ that ranks all schedules as the given one does, but that a solver's tolerances can tell from every tie.
 * Rankings change only at the fractions (users gained)/(beams added), whose denominators are at most Q a panel.
 */
function separatedLambda({ lambda, slots, subchannels }: Rules, panels: number): number {
  const largest = subchannels * Math.max(1, slots) + 1;
  if (Math.abs(lambda) > largest) return Math.sign(lambda) * largest;
  const margin = 1 / (4 * (panels * slots + 2) ** 2);
  for (let beams = 1; beams <= panels * slots; beams++) {
    const users = Math.round(lambda * beams);
    if (Math.abs(lambda - users / beams) < margin) return users / beams - margin * objectiveSign(users, beams, lambda);
  }
  return lambda;
}

/** Weights of at most 1 are multiplied by this, which puts the solvers' absolute tolerances where the search has its own. */
const WEIGHT_SCALE = 1000;

/** Hands the two stages of one problem, objective and tie-break, to a general solver. Neither ever worsens `known`. */
export class GeneralSolver {
  private readonly solverRules: Rules;
  private readonly weights?: ArrayLike<number>;
  private readonly scale: number;

  constructor(
    private readonly shuffled: ShuffledTable,
    private readonly rules: Rules,
    private readonly solveProgram: ProgramSolver,
    private readonly timeLeftS: () => number,
  ) {
    this.weights = shuffled.table.weights;
    this.scale = this.weights ? WEIGHT_SCALE : 1;
    this.solverRules = this.weights ? rules : { ...rules, lambda: separatedLambda(rules, shuffled.panelCount) };
  }

  async maximiseObjective(formulate: Formulate, known: Solution): Promise<Solution> {
    const { lambda, slots } = this.rules;
    const found = await this.run(() => this.write(formulate));
    const groups = found.groups && this.compare(found.groups, known.groups) >= 0 ? found.groups : known.groups;
    const objective = objectiveOf(groups, lambda, this.weights);
    if (found.proven && groups === found.groups) return { groups, bound: objective, proven: 'all' };
    const slack = this.shuffled.panelCount * slots * Math.abs(lambda - this.solverRules.lambda);
    const bound = Math.ceil(1e6 * (found.bound / this.scale + slack)) / 1e6;
    return { ...known, groups, bound: bound < objective - 1e-6 ? known.bound : Math.min(known.bound, bound) };
  }

  /** Among the schedules as good as `known`, the largest ξ (sign +1) or the smallest (−1); sign 0 keeps it. */
  async extremiseRate(formulate: Formulate, known: Solution, sign: number): Promise<Solution> {
    if (sign === 0 || known.proven === 'nothing') return known;
    const { groups, proven } = await this.run(() => {
      const formulation = this.write(formulate);
      const { program, rateTerms } = formulation;
      const objectiveTerms = program.objective
        .map((value, i) => [i, value] as const)
        .filter(([, value]) => value !== 0);
      const optimum = this.scale * objectiveOf(known.groups, this.solverRules.lambda, this.weights);
      program.between(objectiveTerms, optimum - 1e-6, Infinity);
      program.objective = program.objective.map(() => 0);
      for (const [variable, rate] of rateTerms) program.objective[variable] = sign * rate;
      return formulation;
    });
    const weight = (choice: Group[]): number => sign * sumRateOf(choice, this.shuffled.table);
    if (!groups || this.compare(groups, known.groups) < 0 || weight(groups) < weight(known.groups) - 1e-6) {
      return { ...known, proven: 'objective' };
    }
    return { ...known, groups, proven: proven ? 'all' : 'objective' };
  }

  private write(formulate: Formulate): Formulation {
    const formulation = formulate(this.shuffled, this.solverRules);
    formulation.program.objective = formulation.program.objective.map((value) => this.scale * value);
    return formulation;
  }

  private compare(a: readonly Group[], b: readonly Group[]): number {
    const {
      rules: { lambda },
      weights,
    } = this;
    if (!weights) return objectiveSign(servedBy(a) - servedBy(b), a.length - b.length, lambda);
    const lead = objectiveOf(a, lambda, weights) - objectiveOf(b, lambda, weights);
    return Math.abs(lead) > WEIGHT_TOLERANCE ? Math.sign(lead) : 0;
  }

  private async run(write: () => Formulation): Promise<{ groups?: Group[]; bound: number; proven: boolean }> {
    const unsolved = { bound: Infinity, proven: false };
    if (this.timeLeftS() <= 0) return unsolved;
    try {
      const { program, decode } = write();
      if (program.objective.length === 0) return { groups: [], bound: 0, proven: true };
      const { values, bound, proven } = await this.solveProgram(program, Math.max(0, this.timeLeftS()));
      return { groups: values && decode(values), bound, proven };
    } catch (error) {
      if (error instanceof ProgramTooLarge) return unsolved;
      throw error;
    }
  }
}
