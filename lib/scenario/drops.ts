import { range } from '../arrays';
import type { Path } from '../radio/channel';
import { drawPaths } from '../radio/propagation';
import type { Position } from '../radio/propagation';
import { gaussian, randomStream } from '../random';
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

/** The paths to users at these positions, seen from the repeater, under the scenario's channel model. */
export function pathsTo(scenario: Scenario, positions: readonly Position[], drop = 0): Path[][] {
  const random = randomStream(scenario.seed, drop, 'channels');
  return positions.map((position) => drawPaths(scenario.channel, scenario.radio.carrierGhz, position, random));
}

/** The paths as the scheduler believes them to be: each user's turned by one error. The same list if there is none. */
export function believedPaths({ seed, channel }: Scenario, users: Path[][], drop = 0): Path[][] {
  if (channel.angleErrorDeg === 0) return users;
  const random = randomStream(seed, drop, 'angle errors');
  return users.map((paths) => {
    const errorDeg = channel.angleErrorDeg * gaussian(random);
    return paths.map((path) => ({ ...path, azimuthDeg: path.azimuthDeg + errorDeg }));
  });
}
