import { range } from '../../arrays';
import type { Group, Rules } from '../problem';
import { Coverage } from '../search/coverage';
import { redrawBeams, seatUsers } from '../search/rate-blind';
import type { LocalGroup } from '../search/rate-blind';
import { ShuffledTable } from '../search/shuffled-table';
import { IntegerProgram, terms } from './program';
import type { Term } from './program';

/** A scheduling problem as an integer program, with the way back to groups. */
export interface Formulation {
  program: IntegerProgram;
  /** ξ as a linear function; empty where the formulation is blind to rates. */
  rateTerms: Term[];
  decode(values: readonly number[]): Group[];
}

export type Formulate = (shuffled: ShuffledTable, rules: Rules) => Formulation;

/** A beam with one variable a[user, beam] for each qualifying user. */
interface Column {
  beam: number;
  users: number[];
  variables: number[];
}

/** Adds the association variables of a panel's `beams`, and "one beam a user". */
function addAssociations(
  { program, rateTerms }: Omit<Formulation, 'decode'>,
  { table }: ShuffledTable,
  coverage: Coverage,
  beams: readonly number[],
): Column[] {
  const byUser = coverage.users.map((): number[] => []);
  const columns = beams.map((beam) => {
    const users = range(coverage.users.length).filter((user) => coverage.covers(beam, user));
    const variables = users.map((user) => {
      const variable = program.addVariable(table.weights?.[coverage.users[user]] ?? 1);
      byUser[user].push(variable);
      rateTerms.push([variable, table.rates[coverage.users[user]][coverage.beams[beam]]]);
      return variable;
    });
    return { beam, users, variables };
  });
  for (const variables of byUser) program.atMost(terms(variables), 1);
  return columns;
}

function usersOn({ users, variables }: Column, values: readonly number[]): number[] {
  return users.filter((_, i) => values[variables[i]] === 1);
}

function inTableIndices(coverage: Coverage, groups: readonly LocalGroup[]): Group[] {
  return groups.map(({ beam, users }) => ({
    beam: coverage.beams[beam],
    users: users.map((user) => coverage.users[user]),
  }));
}

/**
 * The paper's ILP, with one δ a (panel, beam) and the pairs below the threshold left out.
 * `linkEachPair` replaces Σ a ≤ K δ by a ≤ δ for each pair, which has the same solutions and a tighter relaxation.
 */
export function paperIlp(shuffled: ShuffledTable, rules: Rules, linkEachPair = false): Formulation {
  const model = { program: new IntegerProgram(), rateTerms: [] as Term[] };
  const { program } = model;
  const coverages = shuffled.at(rules.threshold);
  const deltas: number[] = [];
  const panels = coverages.map((coverage) => {
    const columns = addAssociations(model, shuffled, coverage, range(coverage.beams.length));
    const used = columns.map(({ variables }) => {
      const delta = program.addVariable(-rules.lambda);
      program.atMost([[delta, 1], ...terms(variables, -1)], 0);
      if (linkEachPair) for (const variable of variables) program.atMost([...terms([variable]), [delta, -1]], 0);
      else program.atMost([...terms(variables), [delta, -shuffled.table.rates.length]], 0);
      return delta;
    });
    program.atMost(terms(used), rules.slots);
    deltas.push(...used);
    return columns;
  });
  if (rules.division === 'time') program.atMost(terms(deltas), rules.slots);
  program.atMost(terms(panels.flat().flatMap(({ variables }) => variables)), rules.subchannels);
  const decode = (values: readonly number[]): Group[] =>
    panels.flatMap((columns, panel) => {
      const groups = columns.map((column) => ({ beam: column.beam, users: usersOn(column, values) }));
      return inTableIndices(coverages[panel], groups).filter(({ users }) => users.length > 0);
    });
  return { ...model, decode };
}

/**
 * The frame-wide problem without association variables: a variable for each user, for each undominated beam, and for
 * each panel's count of beams, which a matching bounds. It finds the objective and is blind to rates and weights.
 */
export const compactIlp: Formulate = (shuffled, rules) => {
  const program = new IntegerProgram();
  const coverages = shuffled.at(rules.threshold);
  const panels = coverages.map((coverage) => {
    const beams = coverage.undominated();
    const open = beams.map(() => program.addVariable(0));
    const served = coverage.users.map((_, user) => {
      const variable = program.addVariable(1);
      const reaching = open.filter((_, i) => coverage.covers(beams[i], user));
      program.atMost([[variable, 1], ...terms(reaching, -1)], 0);
      return variable;
    });
    const beamCount = program.addVariable(-rules.lambda, coverage.matchable(rules.slots));
    program.atMost([...terms(open), [beamCount, -1]], 0);
    program.atMost([[beamCount, 1], ...terms(served, -1)], 0);
    return { beams, open, served, beamCount };
  });
  program.atMost(terms(panels.flatMap(({ served }) => served)), rules.subchannels);
  if (rules.division === 'time') program.atMost(terms(panels.map(({ beamCount }) => beamCount)), rules.slots);
  const decode = (values: readonly number[]): Group[] => {
    const shares = panels.map(({ beams, open, beamCount }) => ({
      beamCount: values[beamCount],
      required: beams.filter((_, i) => values[open[i]] === 1),
    }));
    return seatUsers(coverages, shares, rules.subchannels, shuffled.replay());
  };
  return { program, rateTerms: [], decode };
};

/**
 * Adds y[panel, m, slot], which says that the panel carries m users in that slot. counts[panel][beam][m − 1] is the
 * variable for the number of such groups. Returns the way to a panel's slots, by m − 1.
 */
function addSlots(
  program: IntegerProgram,
  counts: readonly number[][][],
  { slots, subchannels }: Rules,
): (values: readonly number[], panel: number) => number[][] {
  const carries = counts.map((beams) => {
    const byLoad = range(Math.max(0, ...beams.map((loads) => loads.length))).map((i) => {
      const bySlot = range(slots).map(() => program.addVariable(0));
      program.between(
        [
          ...terms(bySlot),
          ...terms(
            beams.flatMap((loads) => loads[i] ?? []),
            -1,
          ),
        ],
        0,
        0,
      );
      return bySlot;
    });
    for (const slot of range(slots)) program.atMost(terms(byLoad.map((bySlot) => bySlot[slot])), 1);
    return byLoad;
  });
  for (const slot of range(slots)) {
    program.atMost(
      carries.flatMap((byLoad) => byLoad.map((bySlot, i): Term => [bySlot[slot], i + 1])),
      subchannels,
    );
  }
  return (values, panel) => carries[panel].map((bySlot) => range(slots).filter((slot) => values[bySlot[slot]] === 1));
}

/**
 * The per-slot cap. Slots are interchangeable, so none is named: z[beam, m] counts the slots in which a beam carries
 * m users. The panels' loads can be paired within N if and only if, for each m, the first panel's loads of m or more
 * and the second's of more than N − m number at most Q together. Under time division nothing is paired. Three or
 * four panels have no such rule, so their loads are dealt out to named slots.
 */
export function perSlotIlp(shuffled: ShuffledTable, rules: Rules, rateBlind: boolean): Formulation {
  const { subchannels, slots } = rules;
  const model = { program: new IntegerProgram(), rateTerms: [] as Term[] };
  const { program } = model;
  const coverages = shuffled.at(rules.threshold);
  const panels = coverages.map((coverage) => {
    // A beam may repeat, so a dominated one is never needed for the objective.
    const beams = rateBlind ? coverage.undominated() : range(coverage.beams.length);
    return addAssociations(model, shuffled, coverage, beams).map((column) => {
      const loads = range(Math.min(subchannels, column.users.length)).map(() =>
        program.addVariable(-rules.lambda, slots),
      );
      program.between([...terms(column.variables), ...loads.map((z, i): Term => [z, -(i + 1)])], 0, 0);
      const opened = program.addVariable(0);
      program.atMost([[opened, 1], ...terms(loads, -1)], 0);
      for (const variable of column.variables) program.atMost([...terms([variable]), [opened, -1]], 0);
      return { ...column, loads };
    });
  });
  const loadsFrom = (panel: number, least: number): Term[] =>
    terms(panels[panel].flatMap(({ loads }) => loads.slice(least - 1)));
  const groupsOn = panels.map((_, panel) => loadsFrom(panel, 1));
  for (const groups of rules.division === 'time' ? [groupsOn.flat()] : groupsOn) program.atMost(groups, slots);
  const shared = rules.division !== 'time';
  for (let load = 1; load <= subchannels && shared && panels.length === 2; load++) {
    const first = loadsFrom(0, load);
    const second = loadsFrom(1, subchannels + 1 - load);
    if (first.length > 0 && second.length > 0) program.atMost([...first, ...second], slots);
  }
  const counts = panels.map((columns) => columns.map(({ loads }) => loads));
  const slotsOf = shared && panels.length > 2 ? addSlots(program, counts, rules) : undefined;

  const decode = (values: readonly number[]): Group[] => {
    const random = shuffled.replay();
    return panels.flatMap((columns, panel) => {
      const groups = columns.flatMap((column) => {
        const users = usersOn(column, values);
        const sizes = column.loads.flatMap((z, i) => range(values[z]).map(() => i + 1));
        return sizes.map((size) => ({ beam: column.beam, users: users.splice(0, size) }));
      });
      const own = rateBlind
        ? redrawBeams(coverages[panel], groups, random, true)
        : inTableIndices(coverages[panel], groups);
      const free = slotsOf?.(values, panel);
      return free ? own.map((group) => ({ ...group, slot: free[group.users.length - 1].pop() })) : own;
    });
  };
  return { ...model, decode };
}
