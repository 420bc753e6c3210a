// One repeater's side of the first playground: its map, its totals and its slots.
import { range } from '../../lib/arrays';
import { arc, polar } from '../../lib/plot/drawing';
import type { Pixel } from '../../lib/plot/drawing';
import { toDegrees } from '../../lib/radio/units';
import type { RepeaterName } from '../../lib/scenario/schema';
import { placeLabels } from '../../planner/map/drawing';
import type { Point } from '../../planner/map/places';
import type { PlannedUser, UserStatus } from '../../planner/plan/plan';
import type { PlanAnswer, User } from '../worker/plan';
import { draggable, fill, find, html, pathThrough, pointerIn, set, svg, write } from './dom';
import { change, values } from './settings';

const SIDE = 420;
const CENTRE = { x: SIDE / 2, y: SIDE / 2 };
const RADIUS = 185;
const KNOB_RADIUS = 196;
const MOST_LABELS = 40;
const MOST_DOTS = 5000;

const SHAPES: Record<UserStatus, string> = {
  served: 'M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0',
  'no-resource': 'M-5-5h10v10h-10z',
  'below-threshold': 'M-6-5h12l-6 11z',
  'out-of-sight': 'M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z',
  outage: 'M0-6l6 6l-6 6l-6-6z',
};

export const statusIcon = (status: UserStatus): SVGElement =>
  svg(
    'svg',
    { viewBox: '-7 -7 14 14', class: 'icon', 'aria-hidden': true },
    svg('path', { class: status, d: SHAPES[status] }),
  );

export function describeUser({ reason, rate, panel, beam, slot }: PlannedUser): string {
  return reason ?? `${rate!.toFixed(2)} bit/s/Hz: P${panel}, beam ${beam}, slot ${slot}`;
}

/** What a reader does to the users. */
export interface Edits {
  move: (id: string, to: Point) => void;
  add: (at: Point) => void;
  remove: (id: string) => void;
}

export class PlanMap {
  private readonly map: SVGSVGElement;
  private readonly layers = Object.fromEntries(
    ['views', 'beams', 'crowd', 'names', 'users'].map((name) => [name, svg('g', { class: name })]),
  );
  private readonly knob = svg(
    'g',
    { class: 'handle knob', 'aria-hidden': true },
    svg('circle', { r: 14, class: 'reach' }),
    svg('circle', { r: 8 }),
    svg('path', { d: 'M-2-4l4 4l-4 4' }),
  );
  private readonly handles = new Map<string, { element: SVGElement; at: Pixel }>();
  private radiusM = 100;

  constructor(
    private readonly side: HTMLElement,
    private readonly name: RepeaterName,
    private readonly edits: Edits,
  ) {
    this.map = set(find<SVGSVGElement>('svg', side), { viewBox: `0 0 ${SIDE} ${SIDE}` });
    set(this.layers.beams, { transform: `translate(${CENTRE.x} ${CENTRE.y}) scale(${RADIUS / 1000})` });
    this.map.append(...Object.values(this.layers), this.knob);
    this.map.addEventListener('click', (event) => {
      if (!(event.target as Element).closest('.handle')) edits.add(this.toPoint(pointerIn(this.map, event)));
    });
    draggable(
      this.knob,
      () => polar(CENTRE, KNOB_RADIUS, values.facing),
      (x, y) => change({ facing: Math.round(toDegrees(Math.atan2(CENTRE.y - y, x - CENTRE.x))) }),
    );
  }

  private toPixel({ xM, yM }: Point): Pixel {
    return { x: CENTRE.x + (RADIUS * xM) / this.radiusM, y: CENTRE.y - (RADIUS * yM) / this.radiusM };
  }

  /** Inside the map, to the decimetre. */
  private toPoint({ x, y }: Pixel): Point {
    const metres = (px: number): number =>
      Number(((Math.max(-200, Math.min(200, px)) * this.radiusM) / RADIUS).toFixed(1));
    return { xM: metres(x - CENTRE.x), yM: metres(CENTRE.y - y) };
  }

  private handleFor(id: string): { element: SVGElement; at: Pixel } {
    const known = this.handles.get(id);
    if (known) return known;
    // One map's users are enough for the Tab key.
    const attributes = {
      class: 'handle',
      role: 'button',
      'aria-roledescription': 'movable user',
      'aria-label': id,
      tabindex: this.name === 'asr' ? 0 : -1,
    };
    const element = svg(
      'g',
      { ...attributes, 'data-id': id },
      svg('title'),
      svg('circle', { r: 15, class: 'reach' }),
      svg('path', { d: SHAPES.served }),
    );
    const handle = { element, at: CENTRE };
    draggable(
      element,
      () => handle.at,
      (x, y) => this.edits.move(id, this.toPoint({ x, y })),
    );
    element.addEventListener('dblclick', () => this.edits.remove(id));
    element.addEventListener('keydown', ({ key }) => {
      if (key !== 'Delete' && key !== 'Backspace') return;
      ((element.nextSibling ?? element.previousSibling ?? find('[data-action=add]')) as SVGElement).focus();
      this.edits.remove(id);
    });
    this.layers.users.append(element);
    return this.handles.set(id, handle).get(id)!;
  }

  /** Where the users stand, which needs no answer from the worker. */
  place(users: readonly User[], radiusM: number): void {
    this.radiusM = radiusM;
    const ids = new Set(users.map(({ id }) => id));
    for (const [id, { element }] of this.handles) if (!ids.has(id) && this.handles.delete(id)) element.remove();
    const spots = users.map((user) => {
      const handle = this.handleFor(user.id);
      handle.at = this.toPixel(user);
      set(handle.element, { transform: `translate(${handle.at.x.toFixed(1)} ${handle.at.y.toFixed(1)})` });
      return { ...handle.at, text: user.id };
    });
    const names = users.length > MOST_LABELS ? [] : placeLabels(spots, spots, SIDE);
    fill(
      this.layers.names,
      names,
      () => svg('text'),
      (label, { x, y, text }) => write(set(label, { x, y }), text),
    );
    const { x, y } = polar(CENTRE, KNOB_RADIUS, values.facing);
    set(this.knob, { transform: `translate(${x} ${y}) rotate(${-values.facing})` });
  }

  show(answer: PlanAnswer, facingDeg: number): void {
    const { users, boresightsDeg, views, outlines, served, sumRate, beamsUsed, provenOptimal, objective, bound } =
      answer[this.name];
    const station = polar(CENTRE, RADIUS - 12, facingDeg + 180);
    this.layers.views.replaceChildren(
      ...views.map(({ fromDeg, toDeg }) =>
        svg('path', { d: `${pathThrough([CENTRE, ...arc(CENTRE, RADIUS, fromDeg, toDeg)])}z` }),
      ),
      svg('path', { class: 'backhaul', d: pathThrough([CENTRE, station]) }),
      svg('path', { class: 'base-station', d: `M${station.x} ${station.y}m0-11l10 18h-20z` }),
      svg('text', { ...polar(CENTRE, KNOB_RADIUS + 2, facingDeg + 180) }, 'BS'),
      svg('text', { ...polar(CENTRE, 40, facingDeg + 162) }, 'P0'),
      ...boresightsDeg.map((deg, i) => svg('text', { ...polar(CENTRE, KNOB_RADIUS + 2, deg) }, `P${i + 1}`)),
      svg('path', { class: 'ruler', d: `M8 ${SIDE - 14}v4h${RADIUS / 2}v-4` }),
      svg('text', { x: 8 + RADIUS / 4, y: SIDE - 20 }, `${this.radiusM / 2} m`),
    );
    this.layers.beams.replaceChildren(...outlines.map((d) => svg('path', { d })));
    const crowd = new Map<UserStatus, string>();
    const stride = Math.ceil(users.length / MOST_DOTS);
    users.forEach((user, i) => {
      const { element } = this.handles.get(user.id) ?? {};
      if (element) {
        set(element, { 'aria-label': `${user.id}: ${describeUser(user)}` });
        write(element.firstElementChild!, element.getAttribute('aria-label')!);
        set(element.lastElementChild!, { class: user.status, d: SHAPES[user.status] });
      } else if (this.handles.size === 0 && user.xM !== null && (user.served || i % stride === 0)) {
        crowd.set(user.status, `${crowd.get(user.status) ?? ''}${pathThrough([this.toPixel(user as Point)])}h0`);
      }
    });
    this.layers.crowd.replaceChildren(
      ...[...crowd].sort(([a], [b]) => a.localeCompare(b)).map(([status, d]) => svg('path', { class: status, d })),
    );

    write(find('.served-count', this.side), `${served} of ${users.length} served`);
    write(
      find('.totals', this.side),
      `ξ = ${sumRate.toFixed(2)} bit/s/Hz on ${beamsUsed} ${beamsUsed === 1 ? 'beam' : 'beams'}`,
    );
    const doubt =
      objective >= bound
        ? 'a schedule with a higher ξ may exist'
        : `its objective is ${objective}, and the bound ${bound}`;
    write(
      set(find('.proof', this.side), { 'data-proven': provenOptimal }),
      provenOptimal ? 'proven optimal' : `not proven optimal: ${doubt}`,
    );
    find('.slots', this.side).replaceChildren(...slotRows(users.filter((user) => user.served)));
  }
}

/** For each slot in use, the users of each panel's beam. */
function slotRows(served: PlannedUser[]): HTMLElement[] {
  return range(1 + Math.max(-1, ...served.map(({ slot }) => slot!))).map((slot) => {
    const groups = [1, 2].flatMap((panel) => {
      const own = served.filter((user) => user.slot === slot && user.panel === panel);
      const beam = html('b', {}, `P${panel} beam ${own[0]?.beam} `);
      return own.length === 0
        ? []
        : html('span', { class: `panel-${panel}` }, beam, own.map(({ id }) => id).join(', '));
    });
    return html('li', {}, html('span', {}, `Slot ${slot}`), ...groups);
  });
}
