// A generalization, plotted on two variables of the reader's choice.
import { derivation } from "./data.js";
import { html, svg } from "./dom.js";
import { clip, excess, halfPlanes, landmarks, project } from "./geometry.js";

/** @typedef {import("./data.js").Plot} Plot */
/** @typedef {import("./geometry.js").HalfPlane} HalfPlane */
/** @typedef {import("./geometry.js").Point} Point */
/** @typedef {import("./geometry.js").Span} Span */

const CANVAS = { width: 320, height: 250, left: 48, right: 308, top: 10, bottom: 214 };
const SET_CLASSES = ["set-c", "set-d", "set-result"];

/**
 * The variables that the reader last chose, by name, to keep from one plot to the next.
 * @type {string[]}
 */
let chosenVariables = [];

/**
 * The chosen variables if the plot has them; else those on which c and d differ most.
 * @param {Plot} plot
 */
function defaultAxes({ variables, sets: [c, d] }) {
  const chosen = chosenVariables.map((name) => variables.indexOf(name));
  if (chosen.length > 0 && !chosen.includes(-1)) return chosen;
  const shared = new Set(c.map(String).filter((row) => d.map(String).includes(row)));
  const changed = [...c, ...d].filter((row) => !shared.has(String(row))).flatMap((row) => row[2].map((term) => term[0]));
  const scores = variables.map((_, variable) => changed.filter((other) => other === variable).length);
  return [...variables.keys()].sort((p, q) => scores[q] - scores[p]).slice(0, 2).sort((p, q) => p - q);
}

/**
 * Round values that reach past the given ones on both sides.
 * @param {number[]} values
 */
function ticksAround(values) {
  const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const rough = (high - low > 1e-9 * (1 + Math.abs(low)) ? high - low : Math.max(4, Math.abs(low) / 1e6)) / 4;
  const areWhole = values.every((value) => Math.abs(value - Math.round(value)) < 1e-9);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10), areWhole ? 1 : 0);
  const [first, last] = [Math.floor(low / step + 1e-9) - 2, Math.ceil(high / step - 1e-9) + 2];
  return Array.from({ length: last - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/**
 * A set: its inside, its sides and its corners. Those that it lacks are dashed or hollow.
 * @param {HalfPlane[]} planes
 * @param {[Span, Span]} frame
 * @param {(point: Point) => Point} place
 */
function shape(planes, frame, place) {
  const polygon = clip(planes, frame);
  /** @type {(...points: Point[]) => HalfPlane[]} */
  const borders = (...points) => planes.filter((plane) => points.every((point) => excess(plane, point) === 0));
  /** @type {(touched: HalfPlane[]) => string} */
  const openness = (touched) => (touched.some((plane) => plane.isStrict) ? "open" : "");
  const sides = polygon.flatMap((from, index) => {
    const to = polygon[(index + 1) % polygon.length];
    const [touched, [x1, y1], [x2, y2]] = [borders(from, to), place(from), place(to)];
    return touched.length === 0 ? [] : [svg("line", { class: `edge ${openness(touched)}`, x1, y1, x2, y2 })];
  });
  /** @type {(point: Point) => boolean} */
  const isInside = (point) => point.every((value, axis) => frame[axis].every((end) => Math.abs(value - end) > 1e-6 * (frame[axis][1] - frame[axis][0])));
  const corners = polygon.filter(isInside).map((point) => {
    const [cx, cy] = place(point);
    return svg("circle", { class: openness(borders(point)), cx, cy, r: 4 });
  });
  return [svg("polygon", { points: polygon.map(place).join(" ") }), ...sides, ...corners];
}

/**
 * @param {Plot} plot
 * @param {number[]} axes One variable or two.
 */
function picture(plot, axes) {
  const shadows = plot.sets.map((set) => project(set, plot.variables.length, axes));
  const sets = shadows.flatMap((rows) => (rows ? [halfPlanes(rows, axes[0], axes[1])] : []));
  const marks = sets.flatMap(landmarks);
  if (sets.length < shadows.length || !marks.flat().every((value) => Math.abs(value) < 1e300)) {
    return html("p", "dim", "These constraints are too large to draw.");
  }
  const [xs, ys] = [0, 1].map((axis) => ticksAround(marks.map((point) => point[axis])));
  /** @type {[Span, Span]} */
  const frame = [[xs[0], xs[xs.length - 1]], [ys[0], ys[ys.length - 1]]];
  const { width, height, left, right, top, bottom } = CANVAS;
  /** @type {(value: number, span: Span) => number} */
  const share = (value, [low, high]) => (value - low) / (high - low);
  /** @type {(point: Point) => Point} */
  const place = ([x, y]) => [left + share(x, frame[0]) * (right - left), bottom - share(y, frame[1]) * (bottom - top)];
  /** @type {(value: number) => string} */
  const gridClass = (value) => (value === 0 ? "grid zero" : "grid");
  const stride = Math.ceil(Math.max(...xs.map((x) => String(x).length)) / 3);
  const columns = xs.flatMap((value, index) => {
    const [x] = place([value, 0]);
    const label = svg("text", { x, y: bottom + 15, "text-anchor": "middle" }, index % stride === 0 ? String(value) : "");
    return [svg("line", { class: gridClass(value), x1: x, x2: x, y1: top, y2: bottom }), label];
  });
  const rows = (axes.length > 1 ? ys : []).flatMap((value) => {
    const [, y] = place([0, value]);
    const label = svg("text", { x: left - 6, y: y + 4, "text-anchor": "end" }, String(value));
    return [svg("line", { class: gridClass(value), x1: left, x2: right, y1: y, y2: y }), label];
  });
  const [across, up = ""] = axes.map((variable) => plot.variables[variable]);
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "c, d and their generalization" },
    ...columns,
    ...rows,
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, across),
    svg("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, up),
    ...[2, 0, 1].map((index) => svg("g", { class: SET_CLASSES[index] }, ...shape(sets[index], frame, place))),
  );
}

/**
 * Fills `pane` with the plot of a definition, or empties it if that was not generalized.
 * @param {HTMLElement} pane
 * @param {number | null} index
 */
export function showPlot(pane, index) {
  const { name = "", plot = null, ancestor = null } = index === null ? {} : derivation.definitions[index];
  if (plot === null || ancestor === null) return pane.replaceChildren();
  const axes = defaultAxes(plot);
  let drawn = picture(plot, axes);
  const menus = axes.map((variable, axis) => {
    const menu = html("select", "", ...plot.variables.map((variable) => new Option(variable)));
    menu.selectedIndex = variable;
    menu.addEventListener("change", () => {
      // Choosing the other axis's variable swaps the two.
      if (axes[1 - axis] === menu.selectedIndex) menus[1 - axis].selectedIndex = axes[1 - axis] = axes[axis];
      axes[axis] = menu.selectedIndex;
      chosenVariables = axes.map((chosen) => plot.variables[chosen]);
      drawn.replaceWith((drawn = picture(plot, axes)));
    });
    return menu;
  });
  const meanings = [["c", `the ancestor ${derivation.definitions[ancestor].name}`], ["d", "the call"], ["c ⊖ d", `${name}, by ${plot.operator}`]];
  const key = html(
    "div",
    "key",
    ...meanings.map(([symbol, meaning], set) => html("p", SET_CLASSES[set], html("b", "", `■ ${symbol}`), ` ${meaning}`)),
    ...menus.map((menu, axis) => html("p", "", html("label", "", menu, axis === 0 ? " across" : " up"))),
    html("p", "dim", "Dashed sides and hollow corners are left out of a set.", plot.variables.length > 2 ? " The other variables are projected away." : ""),
  );
  pane.replaceChildren(html("h2", "", "Generalization"), drawn, key);
}
