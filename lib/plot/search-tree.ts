import { mean } from '../arrays';
import { GREY } from './chart';
import type { Chart } from './chart';
import { box, labels, lines } from './drawing';

/** One visit of a branch and bound over sets of beams. */
export interface SearchStep {
  taken: number[];
  users: number;
  /** The most users that any set below it could reach. */
  bound: number;
  /** The most that were known to be within reach, before this visit. */
  best: number;
}

const COLUMN_PX = 200;
const ROW_PX = 88;
const HALF_WIDTH_PX = 92;
const HALF_HEIGHT_PX = 28;

/** The steps of a depth-first search, in the order visited, as a tree. */
export function searchTree(steps: readonly SearchStep[]): Chart {
  const depthOf = (i: number): number => steps[i].taken.length;
  const parents = steps.map((_, i) => steps.slice(0, i).findLastIndex(({ taken }) => taken.length < depthOf(i)));
  const leaves = steps.flatMap((_, i) => (parents.includes(i) ? [] : [i]));
  const columnOf = (i: number): number =>
    leaves.includes(i)
      ? leaves.indexOf(i)
      : mean(parents.flatMap((parent, child) => (parent === i ? [columnOf(child)] : [])));
  const rows = steps.map(({ taken, users, bound, best }, i) => ({
    x: COLUMN_PX * (columnOf(i) + 0.5),
    y: ROW_PX * depthOf(i) + HALF_HEIGHT_PX + 2,
    title: `${i + 1}. ${taken.length === 0 ? 'No beam yet' : `Beam ${taken.join(' and beam ')}`}`,
    counts: `covers ${users} UEs; bound ${bound}`,
    outcome: bound <= best ? `cannot beat ${best}: cut` : users > best ? 'a new best' : `might beat ${best}: go on`,
    fill: bound <= best ? '#eeeeee' : users > best ? '#a3dcc8' : 'white',
  }));
  const edges = rows.slice(1).map(({ x, y }, i) => {
    const parent = rows[parents[i + 1]];
    return [
      { x: parent.x, y: parent.y + HALF_HEIGHT_PX },
      { x, y: y - HALF_HEIGHT_PX },
    ];
  });
  const layer = [
    lines(edges, { stroke: GREY }),
    ...rows.map(({ x, y, fill }) =>
      lines([box(x - HALF_WIDTH_PX, y - HALF_HEIGHT_PX, x + HALF_WIDTH_PX, y + HALF_HEIGHT_PX)], {
        fill,
        stroke: GREY,
      }),
    ),
    labels(rows.map(({ x, y, title, counts, outcome }) => ({ x, y: y - 14, text: `${title}\n${counts}\n${outcome}` }))),
  ];
  const height = Math.max(...rows.map(({ y }) => y)) + HALF_HEIGHT_PX + 2;
  return {
    rows: rows.map(({ title, counts, outcome }) => ({ step: title, counts, outcome })),
    spec: { width: COLUMN_PX * leaves.length, height, layer },
  };
}
