// The derivation, as `mod.rs` writes it. Steps, definitions, chunks and blocks are given by position.

/** @typedef {number[]} Line Chunks, to show with spaces between them. */
/** @typedef {[kind: "heading" | "text" | "row", label: string, line: Line, note: string]} Block */
/**
 * `constant + Σ factor·variable` is below 0 if strict, and else at most 0.
 * @typedef {[isStrict: boolean, constant: string, terms: [variable: number, factor: string][]]} Inequation
 */
/**
 * @typedef {object} Plot
 * @property {string[]} variables
 * @property {string} operator
 * @property {[c: Inequation[], d: Inequation[], result: Inequation[]]} sets
 */
/**
 * @typedef {object} Definition
 * @property {string} name
 * @property {number} step The step that introduced it.
 * @property {number | null} parent
 * @property {number | null} ancestor What it was generalized against.
 * @property {boolean} isMoreGeneral False if `c ⊖ d` is just `d`.
 * @property {string[]} caption
 * @property {number[]} why Blocks.
 * @property {Plot | null} plot
 */
/**
 * A clause or a fact, with the step that gave it and the definition that it belongs to.
 * @typedef {[step: number, definition: number | null, line: Line]} Entry
 */
/**
 * @typedef {object} Derivation
 * @property {string} strategy
 * @property {boolean} isWhole False if it was too long for a page.
 * @property {[role: string, text: string][][]} chunks Words and goals, each in pieces.
 * @property {Block[]} blocks
 * @property {[focus: number | null, firstPending: number, blocks: number[]][]} steps The first is the start.
 * @property {Definition[]} definitions
 * @property {[step: number, from: number, to: number][]} folds
 * @property {Entry[]} clauses
 * @property {Entry[]} facts
 */

/** @type {Derivation} */
export const derivation = JSON.parse(document.getElementById("data")?.textContent ?? "");
