import { range } from '../arrays';
import { InputError } from '../errors';
import type { Path } from '../radio/channel';
import { drawPaths } from '../radio/propagation';
import type { Position } from '../radio/propagation';
import { gaussian, randomStream } from '../random';
import type { Random } from '../random';
import type { Scenario } from './schema';

/** Drop number `drop` of a scenario. Each has its own random streams, and its first users are the same for any count. */
export function dropUsers({ seed, area, site }: Scenario, users: number, drop: number): Position[] {
  const random = randomStream(seed, drop, 'positions');
  const power = area.uniformIn === 'area' ? 2 : 1;
  const near = area.minRangeM ** power;
  const far = area.maxRangeM ** power;
  return range(users).map(() => ({
    azimuthDeg: site.facingAzimuthDeg + (random() - 0.5) * area.spanDeg,
    rangeM: (near + random() * (far - near)) ** (1 / power),
  }));
}

/**
 * The paths to users at these positions, seen from the repeater, under the scenario's channel model.
 * @param drop With it, the random channel is that of a sweep's drop. Without it, each user's is seeded by their
 *   position, so that other users always meet other channels.
 */
export function pathsTo(scenario: Scenario, positions: readonly Position[], drop?: number): Path[][] {
  const { seed, channel, radio } = scenario;
  if (drop !== undefined && !Number.isInteger(drop)) throw new InputError('the drop must be a whole number');
  const astray = positions.findIndex(
    ({ azimuthDeg, rangeM }) => !Number.isFinite(azimuthDeg) || !Number.isFinite(rangeM),
  );
  if (astray >= 0) throw new InputError(`position ${astray} needs the numbers "azimuthDeg" and "rangeM"`);

  const streams = new Map<string, Random>();
  return positions.map((position) => {
    // A place is rounded, since its last bit differs between machines. Users who share a stream draw from it in turn.
    const label =
      drop === undefined
        ? `channel at ${position.azimuthDeg.toFixed(6)} ${position.rangeM.toFixed(6)}`
        : `${drop}/channels`;
    if (!streams.has(label)) streams.set(label, randomStream(seed, label));
    return drawPaths(channel, radio.carrierGhz, position, streams.get(label)!);
  });
}

/** The paths as the scheduler believes them to be: each user's turned by one error. The same list if there is none. */
export function believedPaths({ seed, channel }: Scenario, users: Path[][], drop: number): Path[][] {
  if (channel.angleErrorDeg === 0) return users;
  const random = randomStream(seed, drop, 'angle errors');
  return users.map((paths) => {
    const errorDeg = channel.angleErrorDeg * gaussian(random);
    return paths.map((path) => ({ ...path, azimuthDeg: path.azimuthDeg + errorDeg }));
  });
}
