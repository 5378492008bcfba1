// @ts-check
// The only way in which the page makes elements. A string is always text, and never markup.

/** @typedef {(line: string) => Promise<void>} Send Has the phone play a scenario line. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string | false | null | undefined)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flatMap((child) => (child ? [child] : [])));
  return element;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A text as a scenario line has to spell it.
 * @param {string} text
 * @returns {string}
 */
export function quoted(text) {
  const escaped = text.replace(/["\\]/g, '\\$&');
  return `"${escaped.replace(/\p{Cc}/gu, (c) => `\\u{${c.charCodeAt(0).toString(16)}}`)}"`;
}
