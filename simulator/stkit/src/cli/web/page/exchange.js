// @ts-check
// The exchange: the user's lines, each APDU, and what happened inside the card.

import { byId, make } from './dom.js';

/**
 * @typedef {{label: string, start: number, end: number, parts: Part[]}} Part
 * @typedef {{title: string, hex: string, parts: Part[]}} Side
 * @typedef {{text: string, isFailure: boolean}} Observation
 * @typedef {{kind: 'apdu', time: string, command: Side, response: Side, card: Observation[]}} Exchange
 * @typedef {{kind: 'line' | 'output' | 'error' | 'phone', text: string, card?: Observation[]}} Note
 */

/** How many rows the page keeps. */
const MAX_ROWS = 2000;
/** The instructions of the toolkit: TERMINAL PROFILE, FETCH, TERMINAL RESPONSE, GET RESPONSE and ENVELOPE. */
const TOOLKIT = /^..(10|12|14|C0|C2)/;

/**
 * The tree of a command or a response, above its bytes. Pointing at either marks both.
 * @param {string} heading
 * @param {Side} side
 * @returns {HTMLElement}
 */
function decoded(heading, side) {
  const bytes = (side.hex.match(/../g) ?? []).map((byte) => make('span', {}, byte));
  /** @type {[HTMLElement, Part][]} */
  const labels = [];
  const mark = (/** @type {Part} */ part) => {
    bytes.forEach((byte, place) => byte.classList.toggle('marked', part.start <= place && place < part.end));
    labels.forEach(([label, own]) => label.classList.toggle('marked', own === part));
  };
  /** @type {(parts: Part[]) => HTMLElement} */
  const tree = (parts) => make('ul', {}, ...parts.map((part) => {
    const label = make('div', { tabIndex: 0, onmouseenter: () => mark(part), onfocus: () => mark(part) }, part.label);
    labels.push([label, part]);
    bytes.slice(part.start, part.end).forEach((byte) => (byte.onmouseenter = () => mark(part)));
    return make('li', {}, label, part.parts.length > 0 && tree(part.parts));
  }));
  return make('div', { className: 'side' }, make('h4', {}, heading), tree(side.parts), make('p', { className: 'bytes' }, ...bytes));
}

/**
 * @param {Exchange} exchange
 * @returns {HTMLElement}
 */
function apdu({ time, command, response }) {
  const [, status, meaning, content] = response.title.match(/^(.. ..) \((.*?)\)(?:: (.*))?$/s) ?? [];
  const [name, subject] = command.title.split(/: (.*)/s);
  const summary = make('summary', {},
    make('span', { className: 'name' }, name),
    make('span', { className: 'subject' }, subject ?? content),
    make('time', {}, time),
    make('span', { className: /^(9[01F]|61)/.test(status) ? 'status' : 'status bad', title: meaning }, status));
  const details = make('details', {}, summary);
  // Most are never opened.
  details.addEventListener('toggle', () => details.append(decoded('Phone → card', command), decoded('Card → phone', response)), { once: true });
  details.addEventListener('toggle', () => details.open && details.scrollIntoView({ block: 'nearest' }));
  return details;
}

/**
 * @param {Exchange | Note} item
 * @returns {HTMLElement}
 */
function row(item) {
  const inside = (item.card ?? []).map(({ text, isFailure }) => make('p', { className: isFailure ? 'card failure' : 'card' }, text));
  if (item.kind !== 'apdu') return make('li', { className: item.kind }, make('p', {}, item.text), ...inside);
  const isChore = !TOOLKIT.test(item.command.hex) && inside.length === 0;
  return make('li', { className: isChore ? 'apdu chore' : 'apdu' }, apdu(item), ...inside);
}

/**
 * @param {(Exchange | Note)[]} items
 * @param {number} skipped How many came before these, and are only in the capture.
 * @param {boolean} hasActed
 */
export function addToFeed(items, skipped, hasActed) {
  const feed = byId('feed');
  const wasAtEnd = feed.scrollHeight - feed.scrollTop - feed.clientHeight < 40;
  if (skipped > 0) feed.append(row({ kind: 'output', text: `(${skipped} steps are left out here; the capture has them)` }));
  feed.append(...items.map(row));
  while (feed.children.length > MAX_ROWS) feed.firstElementChild?.remove();
  if (wasAtEnd || hasActed) showEnd();
}

function showEnd() {
  byId('feed').scrollTop = byId('feed').scrollHeight;
}

export function clearFeed() {
  byId('feed').replaceChildren();
}

export function setUpFeed() {
  const all = /** @type {HTMLInputElement} */ (byId('all-apdus'));
  const feed = byId('feed');
  all.onchange = () => {
    feed.classList.toggle('all', all.checked);
    showEnd();
  };
  // Rows that wrap anew would push the end out of sight, and the feed would stop following.
  new ResizeObserver(showEnd).observe(feed, { box: 'border-box' });
  byId('clear').onclick = clearFeed;
}
