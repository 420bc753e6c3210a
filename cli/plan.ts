import { Option } from 'commander';
import type { ElementOrder } from '../lib/codebook/own';
import type { ColumnChoices } from '../lib/formats/text/header';
import { print } from '../lib/node/write';
import { bearingToAzimuthDeg } from '../lib/radio/units';
import type { Reading } from '../lib/reading';
import { REPEATERS } from '../lib/scenario/schema';
import type { TieBreak } from '../lib/schedule/problem';
import { readUsers } from '../planner/node/read';
import { savePlan } from '../planner/node/save';
import { searchMounting } from '../planner/plan/mounting';
import { planSite } from '../planner/plan/plan';
import { planJson, planText } from '../planner/plan/report';
import {
  collectEarly,
  count,
  elementOrderOption,
  inputFiles,
  namedValues,
  number,
  numberPair,
  scenarioFrom,
  studyCommand,
  warn,
  withProgress,
} from './options';
import type { StudyFlags } from './options';

interface Flags extends StudyFlags {
  threshold?: number;
  slots?: number;
  lambda?: number;
  tieBreak?: TieBreak;
  position?: number[];
  location?: number[];
  facingAzimuth?: number;
  facingBearing?: number;
  bestDirection?: true;
  directionStep?: number;
  column?: ColumnChoices;
  positions?: string;
  users?: string;
  rxSet?: number;
  within?: number;
  addCarrierPhase?: number;
  tracedPower?: number;
  bandwidth?: number;
  centreArray?: true;
  elementOrder: ElementOrder;
  tx?: string;
  step?: number | 'all';
  json?: true;
}

async function run(file: string, flags: Flags): Promise<void> {
  collectEarly();
  const { repeater, threshold, slots, lambda, tieBreak, facingBearing } = flags;
  const [[xM, yM], [latitudeDeg, longitudeDeg]] = [flags.position ?? [], flags.location ?? []];
  const facingAzimuthDeg = facingBearing === undefined ? flags.facingAzimuth : bearingToAzimuthDeg(facingBearing);
  const changes = {
    plan: { repeater, threshold, slots, lambda, tieBreak },
    site: { xM, yM, latitudeDeg, longitudeDeg, facingAzimuthDeg },
    radio: { bandwidthMhz: flags.bandwidth },
    channel: { centredArray: flags.centreArray },
  };
  const codebooks: Reading[] = [];
  const scenario = scenarioFrom(flags, changes, codebooks);
  const { positions, rxSet, elementOrder } = flags;
  const users = readUsers(file, {
    columns: flags.column,
    txNode: flags.tx,
    timeStep: flags.step,
    users: flags.users,
    withinM: flags.within,
    carrierPhaseGhz: flags.addCarrierPhase,
    tracedPowerDbm: flags.tracedPower,
    positions,
    rxSet,
  });
  const plan = await withProgress('planning', (progress) => planSite(scenario, users, progress));
  plan.readings?.push(...codebooks);
  plan.warnings.forEach(warn);
  const mounting =
    flags.bestDirection &&
    (await withProgress('trying directions', (progress) =>
      searchMounting(scenario, users, flags.directionStep, progress),
    ));
  if (flags.out !== undefined) {
    await savePlan(flags.out, plan, {
      mounting,
      elementOrder,
      inputs: [file, ...[positions ?? []].flat(), ...inputFiles(flags)],
    });
  }
  print(flags.json ? planJson(plan, mounting, elementOrder) : planText(plan, mounting));
}

export const planCommand = studyCommand('plan')
  .description('schedule your own users, with the ASR beside the SR')
  .argument('<users>', 'a table of positions or rays; GeoJSON, KML or GPX; a NIST Q-D file; or a DeepMIMO 4 folder')
  .addOption(new Option('--repeater <name>', 'whose schedule to give in full').choices(REPEATERS))
  .option('--threshold <X>', 'the rate that each served user gets at least, in bit/s/Hz', number)
  .option('--slots <Q>', 'time slots', count)
  .option('--lambda <X>', 'the price of a beam, in users', number)
  .option('--position <x,y>', 'move the repeater: metres east and north of the origin', numberPair)
  .option('--location <lat,lon>', 'latitude and longitude of the origin, where the repeater stands', numberPair)
  .option('--facing-azimuth <deg>', 'turn the repeater: counter-clockwise from +x (east)', number)
  .addOption(
    new Option('--facing-bearing <deg>', 'turn the repeater: clockwise from north')
      .argParser(number)
      .conflicts('facingAzimuth'),
  )
  .option('--best-direction', 'also search for the best mounting direction')
  .addOption(
    new Option('--direction-step <deg>', 'the step of that search (default: 5)')
      .argParser(number)
      .implies({ bestDirection: true }),
  )
  .option(
    '--column <ours=yours>',
    'name a column and its unit, such as range_ft=Dist; "height=" ignores one; may be repeated',
    namedValues(String, 'range_ft=Dist'),
  )
  .option('--users <places>', 'keep these users, counted from 0, such as 0:999 or 0::10 for every tenth')
  .option('--positions <file>', 'rays: the same users’ positions, for the map')
  .option('--bandwidth <MHz>', 'rays with delays: a pair qualifies on its worst subchannel of this band', number)
  .option('--centre-array', 'rays: they start at the middle of a panel, as in Sionna')
  .option('--add-carrier-phase <GHz>', 'rays whose phases lack the carrier’s turn: add it', number)
  .option('--traced-power <dBm>', 'tables of received powers: the transmit power that was traced', number)
  .option('--rx-set <n>', 'DeepMIMO: the set of receivers', number)
  .option('--within <m>', 'DeepMIMO: keep the users within this range', number)
  .addOption(elementOrderOption())
  .option('--tx <node>', 'rays: the transmitter that stands for the repeater (Q-D default: 0)')
  .option('--step <n|all>', 'rays: the time step (Q-D default: 0), or all, each as a user', (text) =>
    text === 'all' ? text : number(text),
  )
  .option('--json', 'print JSON in place of the table')
  .option('--out <folder>', 'also write the schedule, a site map and a resource chart here')
  .action(run);
