// The controls, and the panes that follow them.
import { derivation } from "./data.js";
import { byId, html, sheet, spans } from "./dom.js";
import { showPlot } from "./plot.js";
import { TreeView } from "./tree.js";

/** The entries that a list shows at first. A page may have tens of thousands. */
const WINDOW = 40;
const PLAY_MILLISECONDS = 700;
/** The least scale at which the tree opens. */
const LEGIBLE = 0.8;

const lastStep = derivation.steps.length - 1;
const slider = byId("slider", HTMLInputElement);
const treeView = new TreeView(select);
const state = { step: 0, timer: 0 };

/**
 * The entries that exist by now, around the last one of the definition in focus.
 * @param {HTMLElement} list
 * @param {import("./data.js").Entry[]} all
 * @param {number | null} focus
 */
function showList(list, all, focus, reach = WINDOW) {
  const entries = all.filter(([since]) => since <= state.step);
  const own = entries.findLastIndex(([, definition]) => definition !== null && definition === focus);
  const middle = own < 0 ? entries.length - 1 : own;
  const [start, end] = [Math.max(middle - reach, 0), Math.min(middle + reach, entries.length)];
  const rows = entries.slice(start, end).map(([since, definition, line]) => {
    const row = html("div", "", ...spans(line));
    row.classList.toggle("fresh", since === state.step && since > 0);
    row.classList.toggle("focus", definition !== null && definition === focus);
    row.addEventListener("click", () => definition !== null && getSelection()?.isCollapsed && select(definition));
    return row;
  });
  /** @type {(count: number) => HTMLElement[]} */
  const more = (count) => {
    const button = html("button", "", `${count} more`);
    button.addEventListener("click", () => showList(list, all, focus, reach * 4));
    return count > 0 ? [button] : [];
  };
  list.replaceChildren(...more(start), ...rows, ...more(entries.length - end));
  const row = rows[middle - start];
  if (row) list.scrollTop = row.offsetTop + row.offsetHeight + 8 - list.clientHeight;
}

/** @param {number | null} focus */
function select(focus) {
  treeView.update(state.step, focus);
  showPlot(byId("plot", HTMLElement), focus);
  byId("why", HTMLElement).replaceChildren(...sheet(focus === null ? [] : derivation.definitions[focus].why));
  byId("facts-pane", HTMLElement).hidden = !derivation.facts.some(([since]) => since <= state.step);
  showList(byId("clauses", HTMLElement), derivation.clauses, focus);
  showList(byId("facts", HTMLElement), derivation.facts, focus);
}

/**
 * The nearest step in a direction that introduces a definition, or a generalized one.
 * @param {number} direction 1 or -1.
 * @param {boolean} isGeneralized
 */
function nearestDefinition(direction, isGeneralized) {
  const beyond = derivation.definitions.filter(({ step, ancestor }) => (step - state.step) * direction > 0 && (!isGeneralized || ancestor !== null));
  return beyond.at(direction > 0 ? 0 : -1)?.step ?? state.step;
}

/**
 * The step that each button leads to.
 * @type {Record<string, () => number>}
 */
const moves = {
  first: () => 0,
  back: () => Math.max(state.step - 1, 0),
  forward: () => Math.min(state.step + 1, lastStep),
  last: () => lastStep,
  definition: () => nearestDefinition(1, false),
  generalization: () => nearestDefinition(1, true),
};

/** @param {number} step */
function goTo(step) {
  const wasLast = state.step === lastStep;
  state.step = Math.min(Math.max(step, 0), lastStep);
  // The last step shows the whole tree. Any other shows what it works on, large enough to read.
  if (wasLast && state.step < lastStep) treeView.fit(derivation.definitions.length, LEGIBLE);
  const [focus, , blocks] = derivation.steps[state.step];
  const isCut = state.step === lastStep && !derivation.isWhole;
  const notice = isCut ? [html("p", "bad", "The derivation goes on, but the page ends here.")] : [];
  byId("step", HTMLElement).replaceChildren(...sheet(blocks), ...notice);
  byId("position", HTMLElement).textContent = `step ${state.step} of ${lastStep}`;
  slider.valueAsNumber = state.step;
  for (const [id, target] of Object.entries(moves)) byId(id, HTMLButtonElement).disabled = target() === state.step;
  select(focus);
  if (state.step === lastStep && !wasLast) treeView.fit();
  if (state.step === lastStep && state.timer !== 0) togglePlay();
}

function togglePlay() {
  clearInterval(state.timer);
  state.timer = state.timer === 0 ? setInterval(() => goTo(state.step + 1), PLAY_MILLISECONDS) : 0;
  byId("play", HTMLElement).textContent = state.timer === 0 ? "Play" : "Pause";
}

/** @param {string} name A definition's name, or its number. */
function find(name) {
  const index = derivation.definitions.findIndex((definition) => [name, `new${name}`].includes(definition.name));
  if (index < 0) return;
  goTo(Math.max(state.step, derivation.definitions[index].step));
  select(index);
  treeView.centre(index);
}

/** @type {Record<string, () => void>} */
const keys = {
  Home: () => goTo(0),
  End: () => goTo(lastStep),
  ArrowLeft: () => goTo(state.step - 1),
  ArrowRight: () => goTo(state.step + 1),
  // A presenter's remote control sends these two.
  PageUp: () => goTo(state.step - 1),
  PageDown: () => goTo(state.step + 1),
  d: () => goTo(nearestDefinition(1, false)),
  D: () => goTo(nearestDefinition(-1, false)),
  g: () => goTo(nearestDefinition(1, true)),
  G: () => goTo(nearestDefinition(-1, true)),
  p: togglePlay,
  f: () => treeView.fit(),
  "+": () => treeView.zoom(1.4),
  "-": () => treeView.zoom(1 / 1.4),
};

/** Shows the step that the address names, as in `page.html#12`. */
function followAddress() {
  goTo(Number.parseInt(location.hash.slice(1), 10) || 0);
}

function start() {
  const search = byId("find", HTMLInputElement);
  for (const [id, target] of Object.entries(moves)) byId(id, HTMLElement).addEventListener("click", () => goTo(target()));
  for (const [id, key] of [["play", "p"], ["fit", "f"], ["zoom-in", "+"], ["zoom-out", "-"]]) {
    byId(id, HTMLElement).addEventListener("click", keys[key]);
  }
  document.addEventListener("keydown", (event) => {
    if (event.target === search || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  });
  search.addEventListener("change", () => {
    find(search.value.trim());
    search.blur();
  });
  slider.max = String(lastStep);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  addEventListener("hashchange", followAddress);
  byId("strategy", HTMLElement).textContent = derivation.strategy;
  treeView.fit(derivation.definitions.length, LEGIBLE);
  followAddress();
}

start();
