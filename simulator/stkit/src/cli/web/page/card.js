// @ts-check
// The card's registry and files, and the state of the phone.

import { byId, make } from './dom.js';

/**
 * @typedef {[name: string, values: string[]][]} Rows
 * @typedef {{name: string, about: string, rows: Rows}} Applet
 * @typedef {{path: string, name: ?string, about: string, content: string}} File
 */

/** @type {Map<string, string>} What each panel was last drawn from. */
const drawn = new Map();

/**
 * Draws a panel again if its data has changed, and keeps open what the user has opened.
 * @template Data
 * @param {string} id
 * @param {Data} data
 * @param {(data: Data) => HTMLElement[]} draw
 */
function redraw(id, data, draw) {
  if (drawn.get(id) === JSON.stringify([data])) return;
  drawn.set(id, JSON.stringify([data]));
  const folds = () => [...byId(id).querySelectorAll('details')];
  const open = folds().filter((fold) => fold.open).map((fold) => fold.id);
  byId(id).replaceChildren(...draw(data));
  folds().forEach((fold) => (fold.open = open.includes(fold.id)));
}

/**
 * @param {Rows} rows
 * @returns {HTMLElement}
 */
function table(rows) {
  const cells = rows.flatMap(([name, values]) => [make('dt', {}, name), make('dd', {}, ...values.map((value) => make('span', {}, value)))]);
  return make('dl', {}, ...cells);
}

/**
 * @param {Applet} applet
 * @returns {HTMLElement}
 */
function applet({ name, about, rows }) {
  return make('article', {}, make('h3', {}, name), make('p', { className: 'hint' }, about), table(rows));
}

/**
 * @param {File} file
 * @returns {HTMLElement}
 */
function file({ path, name, about, content }) {
  const title = [make('b', {}, name ?? ''), make('code', {}, path)];
  if (about === 'directory') return make('h3', {}, ...title);
  return make('details', { id: `file-${path}` }, make('summary', {}, ...title), make('p', { className: 'hint' }, about), make('pre', {}, content));
}

/** @param {{phone: Rows, card: ?{applets: Applet[], files: File[]}}} state */
export function drawCard({ phone, card }) {
  const hint = (/** @type {string} */ text) => [make('p', { className: 'hint' }, text)];
  const unknown = () => hint('A card in a reader does not show this.');
  redraw('registry', card?.applets, (applets) => (applets?.length === 0 ? hint('No applet is installed.') : applets?.map(applet) ?? unknown()));
  redraw('files', card?.files, (files) => files?.map(file) ?? unknown());
  redraw('state', phone, (rows) => [make('article', {}, table(rows))]);
}

export function setUpTabs() {
  const tabs = [...byId('tabs').querySelectorAll('button')];
  for (const tab of tabs) {
    tab.onclick = () => tabs.forEach((other) => {
      other.ariaPressed = String(other === tab);
      byId(other.getAttribute('aria-controls') ?? '').hidden = other !== tab;
    });
  }
}
