// From constraints to polygons. Projection is exact; only what is drawn is rounded.

/** @typedef {import("./data.js").Inequation} Inequation */
/** @typedef {{ isStrict: boolean, constant: bigint, factors: bigint[] }} Row */
/** @typedef {[x: number, y: number]} Point */
/** @typedef {{ isStrict: boolean, a: number, b: number, c: number }} HalfPlane `a·x + b·y + c ≤ 0` */
/** @typedef {[low: number, high: number]} Span */

/** Elimination gives up beyond this many rows. */
const MOST_ROWS = 20000;
const TOLERANCE = 1e-9;

/** @type {(a: bigint, b: bigint) => bigint} */
function gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/**
 * Of the rows that point the same way, only the tightest.
 * @param {Row[]} rows
 */
function tightest(rows) {
  /** @type {Map<string, { row: Row, scale: bigint }>} */
  const best = new Map();
  for (const { isStrict, constant, factors } of rows) {
    const content = factors.reduce(gcd, 0n) || 1n;
    const common = gcd(content, constant);
    const row = { isStrict, constant: constant / common, factors: factors.map((factor) => factor / common) };
    const [direction, scale] = [factors.map((factor) => factor / content).join(), content / common];
    const old = best.get(direction);
    const gain = old ? row.constant * old.scale - old.row.constant * scale : 1n;
    if (gain > 0n || (gain === 0n && isStrict)) best.set(direction, { row, scale });
  }
  return [...best.values()].map(({ row }) => row);
}

/**
 * The pairs of rows whose sums say all that the rows say without a variable. Where the variable
 * is in an equation, only pairs with a half of that equation are needed.
 * @param {Row[]} rows
 * @param {number} variable
 * @returns {[above: Row[], below: Row[]][]}
 */
function pairings(rows, variable) {
  const above = rows.filter((row) => row.factors[variable] > 0n);
  const below = rows.filter((row) => row.factors[variable] < 0n);
  /** @type {(row: Row, sign: bigint) => string} */
  const key = (row, sign) => [row.constant, ...row.factors].map((value) => value * sign).join();
  const opposites = new Map(below.filter((row) => !row.isStrict).map((row) => [key(row, -1n), row]));
  for (const half of above.filter((row) => !row.isStrict)) {
    const other = opposites.get(key(half, 1n));
    if (other) return [[[half], below], [above, [other]]];
  }
  return [[above, below]];
}

/**
 * The shadow of a set on some of its variables, by Fourier-Motzkin elimination.
 * @param {Inequation[]} inequations
 * @param {number} width The number of variables.
 * @param {number[]} kept
 * @returns {Row[] | null} Null if that takes too many rows.
 */
export function project(inequations, width, kept) {
  let rows = tightest(inequations.map(([isStrict, constant, terms]) => {
    const factors = Array.from({ length: width }, () => 0n);
    for (const [variable, factor] of terms) factors[variable] = BigInt(factor);
    return { isStrict, constant: BigInt(constant), factors };
  }));
  const others = new Set(Array.from({ length: width }, (_, variable) => variable).filter((variable) => !kept.includes(variable)));
  while (others.size > 0) {
    const choices = [...others].map((variable) => {
      const pairs = pairings(rows, variable);
      return { variable, pairs, cost: pairs.reduce((sum, [above, below]) => sum + above.length * below.length, 0) };
    });
    const { variable, pairs, cost } = choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
    if (cost + rows.length > MOST_ROWS) return null;
    const sums = pairs.flatMap(([above, below]) => above.flatMap((p) => below.map((q) => cancel(p, q, variable))));
    rows = tightest([...rows.filter((row) => row.factors[variable] === 0n), ...sums]);
    others.delete(variable);
  }
  return rows;
}

/** @type {(p: Row, q: Row, variable: number) => Row} */
function cancel(p, q, variable) {
  const [m, n] = [-q.factors[variable], p.factors[variable]];
  return {
    isStrict: p.isStrict || q.isStrict,
    constant: m * p.constant + n * q.constant,
    factors: p.factors.map((factor, index) => m * factor + n * q.factors[index]),
  };
}

/**
 * @param {Row[]} rows Over `x` and `y` alone.
 * @param {number} x
 * @param {number | undefined} y Undefined for a plot of one variable.
 * @returns {HalfPlane[]}
 */
export function halfPlanes(rows, x, y) {
  return rows.flatMap(({ isStrict, constant, factors }) => {
    const [a, b] = [Number(factors[x]), y === undefined ? 0 : Number(factors[y])];
    const length = Math.hypot(a, b);
    return length === 0 ? [] : [{ isStrict, a: a / length, b: b / length, c: Number(constant) / length }];
  });
}

/**
 * How far a point is outside a half-plane; 0 if it is on the border, up to rounding.
 * @type {(plane: HalfPlane, point: Point) => number}
 */
export function excess({ a, b, c }, [x, y]) {
  const value = a * x + b * y + c;
  return Math.abs(value) <= TOLERANCE * (1 + Math.abs(a * x) + Math.abs(b * y)) ? 0 : value;
}

/**
 * The corners of a set, or a point on each side if it has none.
 * @param {HalfPlane[]} planes
 * @returns {Point[]}
 */
export function landmarks(planes) {
  /** @type {(p: HalfPlane, q: HalfPlane) => Point[]} */
  const crossing = (p, q) => {
    const determinant = p.a * q.b - p.b * q.a;
    return Math.abs(determinant) < TOLERANCE ? [] : [[(p.b * q.c - p.c * q.b) / determinant, (p.c * q.a - p.a * q.c) / determinant]];
  };
  const crossings = planes.flatMap((p, index) => planes.slice(0, index).flatMap((q) => crossing(p, q)));
  const corners = crossings.filter((point) => planes.every((plane) => excess(plane, point) <= 0));
  return corners.length > 0 ? corners : planes.map(({ a, b, c }) => [-a * c, -b * c]);
}

/**
 * The part of a rectangle that lies in the closure of a set. It may be a segment or a point.
 * @param {HalfPlane[]} planes
 * @param {[Span, Span]} frame
 */
export function clip(planes, [[left, right], [bottom, top]]) {
  /** @type {Point[]} */
  let polygon = [[left, bottom], [right, bottom], [right, top], [left, top]];
  for (const plane of planes) {
    polygon = polygon.flatMap((from, index, all) => {
      const to = all[(index + 1) % all.length];
      const [here, there] = [excess(plane, from), excess(plane, to)];
      const share = here / (here - there);
      /** @type {Point} */
      const cut = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
      return [...(here <= 0 ? [from] : []), ...(here * there < 0 ? [cut] : [])];
    });
  }
  return polygon;
}
