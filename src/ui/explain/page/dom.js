// Building the page. Text only ever enters it as text nodes.
import { derivation } from "./data.js";

/** @typedef {import("./data.js").Line} Line */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {Line} line */
export function spans(line) {
  /** @param {number} chunk */
  const unbroken = (chunk) => html("span", "chunk", ...derivation.chunks[chunk].map((piece) => html("span", ...piece)));
  return line.flatMap((chunk, index) => (index === 0 ? [unbroken(chunk)] : [" ", unbroken(chunk)]));
}

/** @param {number[]} blocks */
export function sheet(blocks) {
  return blocks.flatMap((block) => {
    const [kind, label, line, note] = derivation.blocks[block];
    const content = [...spans(line), html("span", "note", note)];
    if (kind === "row") return [html("div", "label", label), html("div", "row", ...content)];
    return [html(kind === "heading" ? "h3" : "p", "", ...content)];
  });
}
