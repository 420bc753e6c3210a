import { mean, range } from '../../dist/lib/arrays.js';
import { dropUsers, loadScenario, pathsTo, servedBound, tailorBeams, trainBeams } from '../../dist/index.js';
import { duration, median, printTable } from './report.mjs';

const DROPS = 50;
const GRIDS = {
  '14, Q = 1': { thresholds: [14], slots: [1] },
  '0 to 20, Q = 1 and 6': {},
};

/** @param {() => unknown} work */
function timeMs(work) {
  const startMs = performance.now();
  work();
  return performance.now() - startMs;
}

export function benchmark() {
  const rows = [];
  for (const name of /** @type {const} */ (['asr', 'sr'])) {
    for (const users of [10, 40]) {
      for (const [targets, grid] of Object.entries(GRIDS)) {
        const scenario = loadScenario('paper', { sweep: { lambda: [0], ...grid } });
        const drops = range(2 * DROPS).map((drop) => pathsTo(scenario, dropUsers(scenario, users, drop), drop));
        const [design, bound] = [tailorBeams, servedBound].map((work) => {
          // The first half warms up.
          const times = drops.map((paths) => timeMs(() => work(scenario, name, paths))).slice(DROPS);
          return [median(times), mean(times), Math.max(...times)].map(duration).join(', ');
        });
        rows.push({
          Repeater: name.toUpperCase(),
          K: users,
          'Rate targets': targets,
          'Beams: median, mean, worst': design,
          'Bound: median, mean, worst': bound,
        });
      }
    }
  }
  printTable(rows);
  const trainingTime = (/** @type {number} */ beams) =>
    duration(timeMs(() => trainBeams(loadScenario(), 'asr', beams)));
  printTable([32, 255].map((beams) => ({ 'Trained beams': beams, Time: trainingTime(beams) })));
}
