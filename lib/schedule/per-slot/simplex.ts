import { Budget } from '../problem';

/** Smaller profits, pivots and amounts are taken for rounding. Values should be of order 1. */
const LEAST_PROFIT = 1e-11;
const LEAST_PIVOT = 1e-7;
export const LEAST_AMOUNT = 1e-5;
const NOISE = 1e-14;
/** Each limit is loosened by its own multiple of this, so that no pivot is a step of zero and none can cycle. */
const NUDGE = 1e-9;

interface Column<Item> {
  /** Undefined for a row's two spare columns: its slack (+1) and its overdraft (−1). */
  item: Item | undefined;
  value: number;
  /** Row, coefficient, row, coefficient, … */
  entries: readonly number[];
}

/**
 * A linear program that grows: maximise the value of amounts ≥ 0 of its columns, with each row at most its limit.
 *
 * Each row's price is held in a box, by selling slack at the box's floor and overdraft at its ceiling. That keeps prices
 * from swinging while columns are few. It also leaves every basis feasible, so that the primal simplex method can go on
 * after a new column, a new row or a moved box. An optimum is the program's own once it is not `boxedIn`.
 */
export class Simplex<Item> {
  prices: number[] = [];
  /** A price stays within zoom · widths[row] of centres[row], and at or above 0. */
  zoom = 1;
  private centres: number[] = [];
  private widths: number[] = [];
  private columns: Column<Item>[] = [];
  private basis: Column<Item>[] = [];
  private amounts: number[] = [];
  /** The inverse of the basis, column after column, `stride` apart. */
  private inverse: Float64Array;

  constructor(private stride: number) {
    this.inverse = new Float64Array(stride * stride);
  }

  copy(): Simplex<Item> {
    const copy = new Simplex<Item>(0);
    copy.zoom = this.zoom;
    copy.stride = this.stride;
    copy.inverse = this.inverse.slice();
    for (const key of ['prices', 'centres', 'widths', 'amounts'] as const) copy[key] = this[key].slice();
    for (const key of ['columns', 'basis'] as const) copy[key] = this[key].slice();
    return copy;
  }

  /** Returns whether the column is profitable, so that the next `optimise` will move. */
  addColumn(item: Item, value: number, entries: readonly number[]): boolean {
    const column = { item, value, entries };
    this.columns.push(column);
    return this.profitOf(column) > this.leastProfit;
  }

  addRow(limit: number, coefficientOf: (item: Item) => number, centre: number, width: number): void {
    const row = this.basis.length;
    if (row === this.stride) this.widen();
    const { inverse, stride, amounts } = this;
    this.columns = this.columns.map((column) => {
      const { item, value, entries } = column;
      const coefficient = coefficientOf(item!);
      return coefficient === 0 ? column : { item, value, entries: entries.concat(row, coefficient) };
    });
    const coefficients = this.basis.map(({ item }) => (item === undefined ? 0 : coefficientOf(item)));
    let room = limit + NUDGE * (1 + ((row * Math.SQRT2) % 1));
    for (let i = 0; i < row; i++) room -= coefficients[i] * amounts[i];
    const sign = room < 0 ? -1 : 1;
    for (let i = 0; i < row; i++) {
      if (coefficients[i] === 0) continue;
      for (let j = 0; j < row; j++) inverse[j * stride + row] -= sign * coefficients[i] * inverse[j * stride + i];
    }
    inverse[row * stride + row] = sign;
    this.prices.push(centre);
    this.centres.push(centre);
    this.widths.push(width);
    this.basis.push(this.spareOf(row, sign));
    amounts.push(sign * room);
  }

  /** The columns in use. */
  get solution(): { item: Item; amount: number }[] {
    const used: { item: Item; amount: number }[] = [];
    this.basis.forEach(({ item }, i) => {
      if (item !== undefined && this.amounts[i] > LEAST_AMOUNT) used.push({ item, amount: this.amounts[i] });
    });
    return used;
  }

  get boxedIn(): boolean {
    return this.basis.some(({ item, value }, i) => item === undefined && value !== 0 && this.amounts[i] > LEAST_AMOUNT);
  }

  /** A column with no more profit than this is left out. Rounding grows with the prices. */
  get leastProfit(): number {
    return LEAST_PROFIT * Math.max(1, this.zoom / 100);
  }

  /** Centres every box on its row's present price. */
  moveBoxes(zoom: number): void {
    this.zoom = zoom;
    this.centres = this.prices.map((price) => Math.max(0, price));
    this.basis = this.basis.map((column) =>
      column.item === undefined ? this.spareOf(column.entries[0], column.entries[1]) : column,
    );
  }

  optimise(budget: Budget): void {
    const { prices, basis, inverse, stride } = this;
    const rows = basis.length;
    const values = basis.map(({ value }) => value);
    const spendOnScan = (): void => budget.spend(rows * rows + 20 * this.columns.length);
    spendOnScan();
    for (let j = 0; j < rows; j++) {
      let price = 0;
      for (let i = 0; i < rows; i++) price += values[i] * inverse[j * stride + i];
      prices[j] = price;
    }
    for (let entering; !budget.exhausted && (entering = this.mostProfitable());) {
      spendOnScan();
      if (!this.pivot(entering, values)) budget.giveUp();
    }
    // Each pivot scans every column, and a poor one is cheap to find again.
    if (this.columns.length > 2 * rows) {
      const profits = this.columns.map((column) => this.profitOf(column));
      const least = Math.min(-1e-6, Float64Array.from(profits).sort()[profits.length - rows]);
      this.columns = this.columns.filter((_, i) => profits[i] >= least);
    }
  }

  private spareOf(row: number, sign: number): Column<Item> {
    const edge = this.centres[row] - sign * this.zoom * this.widths[row];
    return { item: undefined, value: sign < 0 ? -edge : Math.max(0, edge), entries: [row, sign] };
  }

  private profitOf({ value, entries }: Column<Item>): number {
    const { prices } = this;
    for (let k = 0; k < entries.length; k += 2) value -= prices[entries[k]] * entries[k + 1];
    return value;
  }

  private mostProfitable(): Column<Item> | undefined {
    const { prices, columns, centres, widths, zoom } = this;
    let most = this.leastProfit;
    let spare = -1;
    for (let row = 0; row < prices.length; row++) {
      const profit = Math.max(-prices[row], Math.abs(prices[row] - centres[row]) - zoom * widths[row]);
      if (profit <= most) continue;
      most = profit;
      spare = row;
    }
    let best = spare < 0 ? undefined : this.spareOf(spare, prices[spare] < centres[spare] ? 1 : -1);
    for (let i = 0; i < columns.length; i++) {
      const profit = this.profitOf(columns[i]);
      if (profit <= most) continue;
      most = profit;
      best = columns[i];
    }
    return best;
  }

  /** False if nothing limits the entering column, which only rounding can bring about. `direction` is scratch space. */
  private pivot(entering: Column<Item>, direction: number[]): boolean {
    const { prices, amounts, inverse, stride } = this;
    const { entries } = entering;
    const rows = amounts.length;
    let leaving = -1;
    let step = Infinity;
    const moving: number[] = [];
    for (let i = 0; i < rows; i++) {
      let rate = 0;
      for (let k = 0; k < entries.length; k += 2) rate += entries[k + 1] * inverse[entries[k] * stride + i];
      direction[i] = rate;
      if (Math.abs(rate) > NOISE) moving.push(i);
      if (rate < LEAST_PIVOT || amounts[i] >= step * rate) continue;
      leaving = i;
      step = amounts[i] / rate;
    }
    if (leaving < 0) return false;

    for (const i of moving) amounts[i] = Math.max(0, amounts[i] - step * direction[i]);
    amounts[leaving] = step;
    const profit = this.profitOf(entering);
    for (let j = 0; j < rows; j++) {
      const start = j * stride;
      if (Math.abs(inverse[start + leaving]) < NOISE) continue;
      const scaled = inverse[start + leaving] / direction[leaving];
      for (let k = 0; k < moving.length; k++) inverse[start + moving[k]] -= scaled * direction[moving[k]];
      inverse[start + leaving] = scaled;
      prices[j] += profit * scaled;
    }
    this.basis[leaving] = entering;
    return true;
  }

  private widen(): void {
    const { inverse, stride } = this;
    this.stride = stride + 8 + (stride >> 2);
    this.inverse = new Float64Array(this.stride * this.stride);
    for (let j = 0; j < stride; j++) this.inverse.set(inverse.subarray(j * stride, (j + 1) * stride), j * this.stride);
  }
}
