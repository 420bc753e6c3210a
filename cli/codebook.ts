import { Option } from 'commander';
import type { Command } from 'commander';
import { DESIGNS } from '../lib/codebook/codebook';
import { inElementOrder } from '../lib/codebook/own';
import type { ElementOrder } from '../lib/codebook/own';
import type { Beam } from '../lib/codebook/sectors';
import { InputError } from '../lib/errors';
import { codebookCsv } from '../lib/formats/codebook';
import { print } from '../lib/node/write';
import { changeScenario } from '../lib/scenario/change';
import { believedPaths } from '../lib/scenario/drops';
import { buildRepeater } from '../lib/scenario/repeater';
import { REPEATERS } from '../lib/scenario/schema';
import type { RepeaterName, Scenario } from '../lib/scenario/schema';
import { tailorBeams } from '../lib/scenario/tailored';
import { trainBeams } from '../lib/scenario/training';
import { planInputs } from '../planner/plan/inputs';
import { planRepeater } from '../planner/plan/plan';
import type { RepeaterPlan } from '../planner/plan/plan';
import {
  collectEarly,
  count,
  elementOrderOption,
  number,
  scenarioFrom,
  studyCommand,
  warn,
  withProgress,
} from './options';
import { changesFor, USER_FILES, userOptions, usersFrom } from './users';
import type { UserFlags } from './users';

interface Flags extends UserFlags {
  design?: (typeof DESIGNS)[number];
  for?: string;
  guard?: number;
  train?: number;
  repeater: RepeaterName;
  phaseBits?: number;
  elementOrder: ElementOrder;
  json?: true;
}

const FOR_USERS = [
  ...userOptions(),
  new Option('--guard <deg>', 'each beam also serves its users this far to either side').argParser(number),
];

/** Says on standard error what the beams gain, by planning with them and without. */
async function beamsFor(file: string, given: Scenario, flags: Flags): Promise<Beam[]> {
  collectEarly();
  const site = planInputs(given, usersFrom(file, flags));
  site.warnings.forEach(warn);
  const { scenario } = site;
  const { repeater, threshold, slots, lambda } = scenario.plan;
  const atPlan = changeScenario(scenario, { sweep: { thresholds: [threshold], slots: [slots], lambda: [lambda] } });
  const options = { traced: site.rayTraced, guardDeg: flags.guard };
  const beams = tailorBeams(atPlan, repeater, believedPaths(scenario, site.paths, 0), options);

  const planUnder = (each: Scenario): Promise<RepeaterPlan> => planRepeater(each, repeater, site, () => undefined);
  const after = await planUnder(changeScenario(scenario, { [repeater]: { codebook: beams } }));
  const before = await planUnder(scenario);
  process.stderr.write(
    `At ${threshold} bit/s/Hz and Q = ${slots}, the ${repeater.toUpperCase()} serves ${after.served} of ${site.ids.length} ` +
      `users with these beams, and ${before.served} with its "${before.hardware.codebook}" codebook.\n`,
  );
  return beams;
}

async function beamsOf(flags: Flags): Promise<Beam[]> {
  const { repeater, design, phaseBits, train } = flags;
  const scenario = scenarioFrom(flags, {
    ...changesFor(flags),
    [repeater]: { codebook: design },
    codebook: { phaseBits },
  });
  if (flags.for !== undefined) return beamsFor(flags.for, scenario, flags);
  if (train === undefined) return buildRepeater(scenario, repeater).beams;
  const codebook = await withProgress('training', (progress) => trainBeams(scenario, repeater, train, progress));
  // Through the scenario, which rounds them to its phase shifters.
  return buildRepeater(changeScenario(scenario, { [repeater]: { codebook } }), repeater).beams;
}

async function run(flags: Flags, command: Command): Promise<void> {
  const stray = FOR_USERS.find((option) => command.getOptionValue(option.attributeName()) !== undefined);
  if (stray && flags.for === undefined)
    throw new InputError(`${stray.long} is for beams that are made for your users; name their file with --for`);
  const beams = (await beamsOf(flags)).map((beam) => inElementOrder(beam, flags.elementOrder));
  print(flags.json ? `${JSON.stringify(beams)}\n` : codebookCsv(beams));
}

export const codebookCommand = studyCommand('codebook')
  .description('print a panel’s beams as phases')
  .addOption(
    new Option('--design <name>', 'beam design (default: the scenario’s)').choices(DESIGNS).conflicts('codebook'),
  )
  .addOption(
    new Option('--train <beams>', 'train this many beams on the scenario’s drops')
      .argParser(count)
      .conflicts(['design', 'codebook', 'for']),
  )
  .addOption(new Option('--repeater <name>', 'whose panel').choices(REPEATERS).default('asr'))
  .option('--phase-bits <b>', 'round to b-bit phase shifters', count)
  .addOption(elementOrderOption())
  .option('--json', 'print JSON in place of CSV')
  .addOption(new Option('--for <users>', `make beams for these users: ${USER_FILES}`).conflicts('design'))
  .action(run);
FOR_USERS.forEach((option) => codebookCommand.addOption(option));
