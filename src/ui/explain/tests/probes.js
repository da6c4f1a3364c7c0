// What the tests in `pictures.rs` do to a page, and read from it.
import { project } from "../page/geometry.js";

/** @param {() => unknown} probe */
export function report(probe) {
  const output = document.body.appendChild(document.createElement("output"));
  output.id = "report";
  try {
    output.textContent = JSON.stringify(probe());
  } catch (error) {
    output.textContent = JSON.stringify({ error: String(error) });
  }
}

/** @param {string} selector */
function visible(selector) {
  return [...document.querySelectorAll(selector)].filter((element) => element.getClientRects().length > 0);
}

/** @param {string[]} selectors */
function texts(selectors) {
  return selectors.map((selector) => document.querySelector(selector)?.textContent);
}

/**
 * @param {string} selector
 * @param {string} value
 */
function enter(selector, value) {
  const field = /** @type {HTMLInputElement | HTMLSelectElement} */ (document.querySelector(selector));
  field.value = value;
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type));
}

/** @param {string | number} action A key, or a place for the slider. */
function act(action) {
  if (typeof action === "number") enter("#slider", String(action));
  else document.body.dispatchEvent(new KeyboardEvent("keydown", { key: action, bubbles: true }));
}

/** @param {string[]} selectors To read at the first generalization. */
export function generalizationTexts(selectors) {
  act("g");
  return texts(selectors);
}

/** The corners of d and of its generalization, as they are drawn and then with the axes swapped. */
function plotted() {
  const corners = () => ["set-d", "set-result"].map((set) => visible(`#plot g.${set} circle`).map((dot) => ["cx", "cy"].map((axis) => Math.round(Number(dot.getAttribute(axis)))))[0]).join(" and ");
  const before = corners();
  enter("#plot select", "X2");
  const swapped = corners();
  enter("#plot select", "X1");
  return `${before}; swapped, ${swapped}`;
}

/** @param {(string | number)[]} actions */
export function tour(actions) {
  /** @type {(selector: string) => string} */
  const all = (selector) => visible(selector).map((element) => element.textContent).join(" ");
  return actions.map((action) => {
    act(action);
    return {
      action,
      position: all("#position"),
      heading: all("#step h3 .strong"),
      boxes: all(".node .title"),
      pending: all(".node.pending .title"),
      folds: visible("path.fold").length,
      clauses: visible("#clauses div").length,
      facts: all("#facts div"),
      plot: visible("#plot svg").length > 0 ? plotted() : null,
    };
  });
}

/** @param {string} name A definition to find. */
export function crowd(name) {
  act("End");
  enter("#find", name);
  /** @type {(a: DOMRect, b: DOMRect) => boolean} */
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  /** @type {(selector: string) => DOMRect[]} */
  const places = (selector) => visible(selector).map((element) => element.getBoundingClientRect());
  const boxes = places(".node rect");
  return {
    boxes: boxes.length,
    overlaps: boxes.filter((box, index) => boxes.slice(0, index).some((other) => meet(box, other))).length,
    found: texts([".node.focus .title"])[0],
    isInView: meet(places(".node.focus rect")[0], places("#tree")[0]),
  };
}

/** @param {import("../page/data.js").Inequation[][]} sets Of four variables, to project on the second and the fourth. */
export function shadows(sets) {
  return sets.map((set) => project(set, 4, [1, 3])?.map((row) => [row.isStrict, Number(row.constant), row.factors.map(Number)]));
}
