// The Definition Tree. Each box has its final place from the start, so nothing jumps as it grows.
import { derivation } from "./data.js";
import { byId, svg } from "./dom.js";

/** @typedef {{ x: number, y: number, width: number, height: number }} Box `x` is its middle, and `y` its top. */

const BOX = { character: 7.3, line: 15, columns: 32, lines: 6, gapX: 24, gapY: 34 };
/** With more definitions than this, only the folds of the one in focus are drawn. */
const CROWD = 40;
/** Below this scale text is too small to read, and slow to draw. */
const READABLE = 0.3;

/**
 * The lines in a definition's box. The rest is in its explanation.
 * @param {import("./data.js").Definition} definition
 */
function boxLines({ name, caption }) {
  const lines = caption.length > BOX.lines ? [...caption.slice(0, BOX.lines - 1), "…"] : caption;
  return [name, ...lines].map((line) => (line.length > BOX.columns ? `${line.slice(0, BOX.columns - 1)}…` : line));
}

/**
 * Each subtree is set as near to its left sibling as their outlines allow, and each parent is
 * centred over its children. Parents come before children, so no recursion is needed.
 * @returns {Box[]}
 */
function layout() {
  const { definitions } = derivation;
  const boxes = definitions.map(boxLines).map((lines) => ({
    x: 0,
    y: 0,
    width: Math.max(...lines.map((line) => line.length)) * BOX.character + 28,
    height: lines.length * BOX.line + 14,
  }));
  /** @type {number[][]} */
  const children = definitions.map(() => []);
  definitions.forEach(({ parent }, index) => parent !== null && children[parent].push(index));
  /** @type {[left: number, right: number][][]} For each subtree and level, how far it reaches from its root. */
  const outlines = [];
  for (let index = boxes.length - 1; index >= 0; index--) {
    /** @type {[left: number, right: number][]} */
    const below = [];
    for (const child of children[index]) {
      const shift = outlines[child].reduce((most, [left], level) => Math.max(most, level < below.length ? below[level][1] + BOX.gapX - left : 0), 0);
      outlines[child].forEach(([left, right], level) => (below[level] = [below[level]?.[0] ?? left + shift, right + shift]));
      [boxes[child].x, outlines[child]] = [shift, []];
    }
    const middle = boxes[children[index].at(-1) ?? index].x / 2;
    children[index].forEach((child) => (boxes[child].x -= middle));
    outlines[index] = [[-boxes[index].width / 2, boxes[index].width / 2]];
    for (const [left, right] of below) outlines[index].push([left - middle, right - middle]);
  }
  const pitch = boxes.reduce((most, box) => Math.max(most, box.height), 0) + BOX.gapY;
  definitions.forEach(({ parent }, index) => {
    if (parent === null) return;
    boxes[index].x += boxes[parent].x;
    boxes[index].y = boxes[parent].y + pitch;
  });
  return boxes;
}

/** @type {(from: Box, to: Box) => string} */
function branchPath(from, to) {
  const bend = to.y - BOX.gapY / 2;
  return `M${from.x} ${from.y + from.height}V${bend}H${to.x}V${to.y}`;
}

/**
 * An arrow between the sides that face each other, or round the right if the boxes are in line.
 * @type {(from: Box, to: Box) => string}
 */
function foldPath(from, to) {
  const isApart = Math.abs(to.x - from.x) > (from.width + to.width) / 2;
  const out = isApart ? Math.sign(to.x - from.x) : 1;
  const into = isApart ? -out : 1;
  const [x1, y1] = [from.x + (out * from.width) / 2, from.y + from.height * 0.7];
  const [x2, y2] = [to.x + (into * to.width) / 2, to.y + to.height * 0.3];
  const reach = 36 + Math.min(Math.abs(y2 - y1) / 5, 120);
  return `M${x1} ${y1}C${x1 + out * reach} ${y1} ${x2 + into * reach} ${y2} ${x2} ${y2}`;
}

/**
 * The room that boxes take, with a margin. The top is at 0.
 * @param {Box[]} boxes
 */
function extent(boxes) {
  let [left, right, bottom] = [0, 0, 0];
  for (const box of boxes) {
    left = Math.min(left, box.x - box.width / 2 - 50);
    right = Math.max(right, box.x + box.width / 2 + 50);
    bottom = Math.max(bottom, box.y + box.height + 24);
  }
  return { left, right, bottom };
}

export class TreeView {
  canvas = byId("tree", SVGSVGElement);
  scene = byId("scene", SVGGElement);
  boxes = layout();
  /** The point of the scene in the middle of the canvas, and the scale. */
  camera = { x: 0, y: 0, scale: 1 };
  /** The room that the whole tree takes. */
  whole = extent(this.boxes);
  /** How many definitions are shown. */
  shown = 0;

  /** @param {(definition: number) => void} onSelect */
  constructor(onSelect) {
    this.nodes = derivation.definitions.map((_, index) => this.node(index, onSelect));
    this.folds = derivation.folds.map(([, from, to]) => svg("path", { d: foldPath(this.boxes[from], this.boxes[to]) }));
    for (const element of [...this.folds, ...this.nodes]) this.scene.append(element);
    this.scene.classList.toggle("crowded", this.nodes.length > CROWD);
    this.canvas.addEventListener("pointermove", (event) => {
      const { x, y, scale } = this.camera;
      const [across, down] = this.scales(scale);
      if (event.buttons === 1) this.look(x - event.movementX / across, y - event.movementY / down, scale);
    });
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { left, top, width, height } = this.canvas.getBoundingClientRect();
      this.zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, event.clientX - left - width / 2, event.clientY - top - height / 2);
    }, { passive: false });
    new ResizeObserver(() => this.zoom(1)).observe(this.canvas);
  }

  /**
   * @param {number} index
   * @param {(definition: number) => void} onSelect
   */
  node(index, onSelect) {
    const [definition, box] = [derivation.definitions[index], this.boxes[index]];
    const { x, y, width, height } = box;
    const node = svg(
      "g",
      {},
      svg("path", { class: "branch", d: definition.parent === null ? "" : branchPath(this.boxes[definition.parent], box) }),
      svg("rect", { x: x - width / 2, y, width, height, rx: 7 }),
      svg("circle", { cx: x + width / 2 - 11, cy: y + 11, r: 6 }),
      ...boxLines(definition).map((line, row) => svg("text", { class: row === 0 ? "title" : "", x, y: y + 18 + row * BOX.line }, line)),
    );
    node.addEventListener("click", () => {
      onSelect(index);
      if (this.camera.scale < READABLE) this.centre(index);
    });
    return node;
  }

  /**
   * Shows the tree as it is after a step.
   * @param {number} step
   * @param {number | null} focus
   */
  update(step, focus) {
    const firstPending = derivation.steps[step][1];
    const ancestor = focus === null ? null : derivation.definitions[focus].ancestor;
    const proved = new Set(derivation.facts.filter((fact) => fact[0] <= step).map((fact) => fact[1]));
    /** @type {(element: SVGElement, isShown: boolean, classes: Record<string, boolean>) => void} */
    const dress = (element, isShown, classes) => {
      element.toggleAttribute("hidden", !isShown);
      for (const [name, isOn] of Object.entries(classes)) element.classList.toggle(name, isOn);
    };
    derivation.definitions.forEach((definition, index) => {
      const marks = { generalized: definition.isMoreGeneral, pending: index >= firstPending, proved: proved.has(index) };
      dress(this.nodes[index], definition.step <= step, { node: true, focus: index === focus, ancestor: index === ancestor, ...marks });
    });
    derivation.folds.forEach(([since, from], index) => dress(this.folds[index], since <= step, { fold: true, focus: from === focus }));
    this.shown = derivation.definitions.filter((definition) => definition.step <= step).length;
    if (focus !== null) this.reveal(this.boxes[focus]);
  }

  /**
   * The scale across and the scale down. Once text is hidden, neither shrinks the tree to less
   * than the canvas, so that a very wide or very deep tree does not become a line.
   * @param {number} scale
   */
  scales(scale) {
    const { width, height } = this.canvas.getBoundingClientRect();
    const { left, right, bottom } = this.whole;
    return [width / (right - left), height / bottom].map((fitting) => Math.max(scale, Math.min(fitting, READABLE)));
  }

  /** @type {(x: number, y: number, scale: number) => void} */
  look(x, y, scale) {
    const { width, height } = this.canvas.getBoundingClientRect();
    this.camera = { x, y, scale };
    const [across, down] = this.scales(scale);
    this.scene.setAttribute("transform", `translate(${width / 2 - x * across} ${height / 2 - y * down}) scale(${across} ${down})`);
    this.canvas.classList.toggle("far", scale < READABLE);
  }

  /**
   * Zooms about a point, given in pixels from the middle of the canvas.
   * @param {number} factor
   */
  zoom(factor, right = 0, down = 0) {
    const { x, y, scale } = this.camera;
    const least = Math.min(...this.scales(0));
    const next = Math.min(Math.max(scale * factor, Math.min(least, scale)), 3);
    const [before, after] = [this.scales(scale), this.scales(next)];
    const [driftX, driftY] = [0, 1].map((axis) => 1 / before[axis] - 1 / after[axis]);
    this.look(x + right * driftX, y + down * driftY, next);
  }

  /**
   * Moves no further than it takes to bring a box into view.
   * @param {Box} box
   */
  reveal(box) {
    const { width, height } = this.canvas.getBoundingClientRect();
    const { x, y, scale } = this.camera;
    /** @type {(now: number, target: number, room: number) => number} */
    const within = (now, target, room) => (room > 0 ? Math.min(Math.max(now, target - room), target + room) : target);
    const [across, down] = this.scales(scale);
    const [roomX, roomY] = [(width / across - box.width) / 2 - 30, (height / down - box.height) / 2 - 12];
    this.look(within(x, box.x, roomX), within(y, box.y + box.height / 2, roomY), scale);
  }

  /**
   * Brings the first `count` definitions into view, or as many as fit at the scale `least`.
   * @param {number} count
   */
  fit(count = this.shown, least = 0) {
    const { width, height } = this.canvas.getBoundingClientRect();
    const { left, right, bottom } = extent(this.boxes.slice(0, count));
    const scale = Math.min(width / (right - left), height / bottom, 1.4);
    if (scale >= least) this.look((left + right) / 2, bottom / 2 - 12, scale);
    else this.look(0, height / 2 / least - 12, least);
  }

  /**
   * Centres a definition, large enough to read.
   * @param {number} index
   */
  centre(index) {
    const { x, y, height } = this.boxes[index];
    this.look(x, y + height / 2, Math.max(this.camera.scale, 0.9));
  }
}
