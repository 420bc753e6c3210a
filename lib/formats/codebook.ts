import { toBeams } from '../codebook/own';
import type { ExportedBeam } from '../codebook/own';
import type { Beam } from '../codebook/sectors';
import { within } from '../errors';
import { LIMITS } from '../limits';
import { readFrom, startReading } from '../reading';
import type { RawReading } from '../reading';
import { PHASE } from './text/columns';
import { delimitedCells } from './text/header';
import type { Kind } from './text/header';
import { parseJson } from './text/json';
import { toCsv } from './text/output';
import { Table } from './text/table';

/** A row a beam. Amplitudes have columns only if some beam is tapered. */
export function codebookCsv(beams: readonly ExportedBeam[]): string {
  const tapered = beams.some(({ amplitudes }) => amplitudes);
  return toCsv(
    beams.map(({ sectors, phasesRad, amplitudes, elementOrder }, beam) => ({
      beam,
      sectors: sectors.join(' '),
      ...(elementOrder && { element_order: elementOrder }),
      ...Object.fromEntries(phasesRad.map((phase, m) => [`phase_${m}_rad`, phase])),
      ...Object.fromEntries(phasesRad.flatMap((_, m) => (tapered ? [[`amplitude_${m}`, amplitudes?.[m] ?? 1]] : []))),
    })),
  );
}

const TABLE: Kind = {
  vocabulary: {
    phase: { names: 'phase', units: PHASE, numbered: true },
    amplitude: { names: 'amplitude magnitude', numbered: true },
    beam: { names: 'beam' },
    sectors: { names: 'sectors' },
    'element order': { names: 'elementorder' },
  },
  isWhole: (has) => has('phase 0'),
  expected: 'phase_0_rad,phase_1_rad,… as "asr codebook" prints them',
};

function parseCodebookCsv(reading: RawReading, text: string): Beam[] {
  const { file } = reading;
  const table = new Table(reading, delimitedCells(file, text, TABLE), TABLE);
  const phases = table.numbered('phase');
  const amplitudes = table.numbered('amplitude');
  table.use([...phases, ...amplitudes, 'beam'], ['sectors', 'element order'], LIMITS.ownBeams);
  const open = phases.find((field) => !table.column(field).unit);
  if (open)
    table.fail(
      open,
      `name the unit: ${['rad', 'deg'].map((unit) => `${open.replace(' ', '_')}_${unit}`).join(' or ')}`,
    );
  const rows = [...table.rows()];
  const moved = table.has('beam') && rows.find((row, beam) => table.number(row, 'beam') !== beam);
  table.report();
  if (moved) reading.warnings.push(`line ${moved.line}: beams are numbered afresh, in the order of the rows`);

  const beams = rows.map((row) => {
    const sectors = table.has('sectors') ? table.text(row, 'sectors').split(/\s+/).filter(Boolean) : [];
    if (!sectors.every((sector) => /^\d+(\.0+)?$/.test(sector)))
      table.fail('sectors', 'give whole numbers with spaces between', row);
    return {
      sectors: sectors.map(Number),
      elementOrder: table.text(row, 'element order').toLowerCase() || undefined,
      phasesRad: phases.map((field) => table.number(row, field)),
      amplitudes: amplitudes.length > 0 ? amplitudes.map((field) => table.number(row, field)) : undefined,
    };
  });
  return toBeams(beams, (beam) => `${file}, line ${rows[beam].line}`);
}

/** What `asr codebook` prints, as CSV or JSON. The JSON may list beams in any form that a cell can give. */
export function parseCodebook(file: string, text: string): Beam[] {
  const isJson = /^\s*(\[\s*([[{\]/\d-]|$)|\{|\/[/*])/.test(text);
  const reading = startReading(file, isJson ? 'a JSON list of beams, with phases in radians' : 'a table of beams');
  const json = isJson && parseJson(file, text);
  return readFrom(isJson ? within(file, () => toBeams(json)) : parseCodebookCsv(reading, text), reading);
}
