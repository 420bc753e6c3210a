import { range } from '../arrays';
import { toRadians } from '../radio/units';
import { panelViews } from '../scenario/repeater';
import type { Scenario } from '../scenario/schema';
import { BLUE, GREY, PALE, RED } from './chart';
import type { Chart, Spec } from './chart';
import { arc, arrow, box, dots, labels, lines, polar } from './drawing';
import type { Pixel } from './drawing';

/** Where the layout's UEs stand. All are hidden from the base station. */
const UE_AZIMUTHS_DEG = [108, 82, 54, -60, -84, -108];

/** Both repeaters from above, with what each panel sees, and the same UEs behind the same obstacles. */
export function layoutDiagram(scenario: Scenario): Chart {
  const centre = { x: 255, y: 88 };
  const station = { x: 24, y: 88 };
  const radiusPx = 86;
  const ueAt = (azimuthDeg: number): Pixel => polar(centre, 76, azimuthDeg);
  const face = (boresightDeg: number): Pixel[] => [-50, 50].map((offDeg) => polar(centre, 14, boresightDeg + offDeg));
  const blockedAt = { x: 92, y: 65 };
  const surroundings = [
    lines([arc(centre, radiusPx, 0, 360)], { stroke: GREY, strokeDash: [2, 3] }),
    lines([box(92, 14, 164, 70), box(92, 108, 164, 162)], { fill: PALE, stroke: GREY }),
    lines([[{ x: 34, y: 85 }, blockedAt]], { stroke: RED, strokeDash: [4, 3] }),
    dots([blockedAt], { shape: 'cross', angle: 45, color: RED, size: 110 }),
    lines([arrow({ x: 40, y: 88 }, polar(centre, 16, 180))], { stroke: RED, strokeWidth: 1.8 }),
    dots([station], { shape: 'triangle-up', size: 300 }),
    labels([
      { x: 24, y: 108, text: 'BS' },
      { x: 50, y: 60, text: 'Blocked' },
      { x: 128, y: 40, text: 'Obstacle' },
      { x: 128, y: 136, text: 'Obstacle' },
      { x: 110, y: 98, text: `Backhaul, ${scenario.radio.backhaulRangeM} m` },
      { x: 222, y: 102, text: 'P0' },
    ]),
  ];
  const view = (title: string, { boresightsDeg, elements }: Scenario['asr']): Spec => {
    const views = panelViews(scenario, boresightsDeg);
    const isInView = (deg: number): boolean =>
      views.some(({ fromDeg, toDeg }) => (deg - fromDeg + 720) % 360 <= toDeg - fromDeg);
    const wedges = views.map(({ fromDeg, toDeg }) => [centre, ...arc(centre, radiusPx, fromDeg, toDeg), centre]);
    const names = boresightsDeg.map((deg, i) => {
      const { x, y } = polar(centre, 42, deg);
      return { x: x + 6, y: y - 7, text: `P${i + 1}\n${elements} elements` };
    });
    const layer = [
      lines(wedges, { fill: '#cfe5f3', stroke: BLUE }),
      ...surroundings,
      lines([180, ...boresightsDeg].map(face), { strokeWidth: 4 }),
      dots(UE_AZIMUTHS_DEG.filter(isInView).map(ueAt), { size: 55 }),
      dots(UE_AZIMUTHS_DEG.filter((deg) => !isInView(deg)).map(ueAt), { size: 45, filled: false }),
      labels(names),
    ];
    return { title: { text: title, anchor: 'start' }, width: 345, height: 176, layer };
  };
  const rows = (['sr', 'asr'] as const).flatMap((repeater) =>
    panelViews(scenario, scenario[repeater].boresightsDeg).map((own, i) => ({
      repeater,
      panel: `P${i + 1}`,
      elements: scenario[repeater].elements,
      ...own,
    })),
  );
  const key = labels([
    { x: 110, y: 6, text: '● UE in view' },
    { x: 235, y: 6, text: '○ UE out of view' },
  ]);
  const vconcat = [
    view('(a) Conventional repeater (SR)', scenario.sr),
    view('(b) Tri-sectoral repeater (ASR)', scenario.asr),
    { width: 345, height: 12, ...key },
  ];
  return { rows, spec: { vconcat } };
}

/**
 * A plane wave leaving four elements. Element 0 is at the counter-clockwise end, so element m is m d sin θ farther.
 * @param angleDeg θ, counter-clockwise from the boresight.
 */
export function pathDifferenceDiagram(angleDeg = 30): Chart {
  const spacingPx = 56;
  const elements = range(4).map((m) => ({ x: 110, y: 67 + m * spacingPx }));
  const extraPx = spacingPx * Math.sin(toRadians(angleDeg));
  const first = elements[0];
  const last = elements[3];
  const layer = [
    lines(
      elements.map((element, m) => arrow(element, polar(element, 106 + m * extraPx, angleDeg))),
      { stroke: GREY },
    ),
    lines(
      [
        [first, polar(last, 3 * extraPx, angleDeg)],
        [last, { x: 290, y: last.y }],
      ],
      { strokeDash: [4, 3] },
    ),
    lines(
      [1, 2, 3].map((m) => [elements[m], polar(elements[m], m * extraPx, angleDeg)]),
      { stroke: RED, strokeWidth: 3 },
    ),
    lines([arc(last, 50, 0, angleDeg)]),
    dots(elements, { color: BLUE, size: 70 }),
    labels(
      elements.map(({ y }, m) => ({ x: 98, y, text: `element ${m}` })),
      { align: 'right' },
    ),
    labels([
      { ...polar(last, 62, angleDeg / 2), text: 'θ' },
      { x: 262, y: last.y - 9, text: 'boresight' },
      { x: 300, y: 60, text: 'to a distant UE' },
    ]),
    labels([{ x: 190, y: 203, text: 'extra path: 3 d sin θ' }], { align: 'left', color: RED }),
    labels([{ x: 110, y: last.y - spacingPx / 2, text: 'd ↕' }], { align: 'right', dx: 5 }),
  ];
  return { rows: [], spec: { width: 350, height: 245, layer } };
}

/** Symbols such as "*h_q^(k)". A star makes the letter bold, and its two indices stand one above the other. */
function symbols(items: readonly (Pixel & { text: string })[], style: Spec = {}): Spec[] {
  const part = (pattern: RegExp): typeof items =>
    items.flatMap((item) => {
      const text = pattern.exec(item.text)?.[1];
      return text ? [{ ...item, text }] : [];
    });
  const letter = { align: 'right', fontSize: 16, ...style };
  const index = { align: 'left', dx: 1, ...style };
  return [
    labels(part(/^(\w)/), letter),
    labels(part(/^\*(\w)/), { ...letter, fontWeight: 'bold' }),
    labels(part(/_([^^]+)/), { ...index, dy: 6 }),
    labels(part(/\^(.+)/), { ...index, dy: -7 }),
  ];
}

/** The downlink in the paper's notation: one backhaul, and a selection vector that splits it between P1 and P2. */
export function signalChainDiagram(): Chart {
  const upper = 60;
  const middle = 116;
  const lower = 172;
  const halfWidth = 35;
  const halfHeight = 19;
  const shared = [
    { stage: 'Base\nstation', symbol: '*f_b', x: 70 },
    { stage: 'Backhaul\nchannel', symbol: '*H_br', x: 162 },
    { stage: 'Panel\nP0', symbol: '*w_r', x: 272 },
    { stage: 'Amplifier', symbol: 'g_q', x: 380 },
    { stage: 'Selection\nvector', symbol: '*q_q,n', x: 468 },
  ].map((stage) => ({ ...stage, y: middle }));
  // Two UEs never share a subchannel.
  const ues = [
    { name: 'k', indices: '_q,n^(k)', y: upper },
    { name: 'ℓ', indices: '_q,m^(ℓ)', y: lower },
  ];
  const branches = ues.map(({ name, y }, i) => [
    { stage: `Panel\nP${i + 1}`, symbol: `*f_q^(${i + 1})`, x: 566, y },
    { stage: 'Access\nchannel', symbol: `*h_q^(${name})`, x: 652, y },
  ]);
  const stages = [...shared, ...branches.flat()];
  const side = ({ x, y }: Pixel, sign: number): Pixel => ({ x: x + sign * halfWidth, y });
  const links = branches.flatMap((branch, i) => {
    const chain = [...(i === 0 ? shared : shared.slice(-1)), ...branch];
    return chain.slice(1).map((stage, at) => arrow(side(chain[at], 1), side(stage, -1)));
  });
  const noises = [
    { x: 212, y: middle, text: '*n_q,n' },
    ...ues.map(({ y, indices }) => ({ x: 704, y, text: `z${indices}` })),
  ];
  const layer = [
    lines([box(228, 22, 610, 226)], { fill: '#f3f3f3', stroke: PALE }),
    lines(
      stages.map(({ x, y }) => box(x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight)),
      { fill: 'white', stroke: BLUE },
    ),
    lines([
      arrow({ x: 4, y: middle }, side(shared[0], -1)),
      ...links,
      ...branches.map(([, access]) => arrow(side(access, 1), { x: 722, y: access.y })),
    ]),
    lines(
      noises.map(({ x, y }) => arrow({ x, y: y - 28 }, { x, y: y - 2 })),
      { stroke: RED },
    ),
    ...symbols(
      noises.map(({ x, y, text }) => ({ x: x - 6, y: y - 44, text })),
      { color: RED },
    ),
    labels([
      ...stages.map(({ stage, x, y }) => ({ x, y: y - (stage.includes('\n') ? 7 : 0), text: stage })),
      { x: 250, y: 36, text: 'ASR' },
      ...ues.map(({ name, y }) => ({ x: 740, y, text: `UE ${name}` })),
    ]),
    ...symbols([
      ...stages.map(({ symbol, x, y }) => ({ x, y: y + 35, text: symbol })),
      { x: 10, y: middle - 18, text: 's_q,n' },
      { x: 321, y: middle - 18, text: 'x_q,n' },
      ...ues.map(({ y, indices }) => ({ x: 733, y: y + 24, text: `y${indices}` })),
    ]),
  ];
  return {
    rows: stages.map(({ stage, symbol }) => ({ stage: stage.replace('\n', ' '), symbol: symbol.replace('*', '') })),
    spec: { width: 760, height: 228, layer },
  };
}
