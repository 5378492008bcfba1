// @ts-check
// Keeps the page in step with stkit. All that the user does is a scenario line.

import { drawCard, setUpTabs } from './card.js';
import { setUpControls } from './controls.js';
import { byId, make } from './dom.js';
import { addToFeed, clearFeed, setUpFeed } from './exchange.js';
import { drawPhone, setUpPhone } from './phone.js';

/** How often the page asks what has happened without it, in milliseconds. */
const POLL = 400;

let known = { run: '', count: 0 };
/** Requests go one at a time, so that lines keep their order. */
let queue = Promise.resolve();

/**
 * @param {() => Promise<void>} job
 * @returns {Promise<void>}
 */
function enqueue(job) {
  const setOnline = (/** @type {boolean} */ isOnline) => void (byId('offline').hidden = isOnline);
  queue = queue.then(job).then(() => setOnline(true), () => setOnline(false));
  return queue;
}

/** @param {boolean} hasActed The user has just played a line. */
async function refresh(hasActed) {
  const response = await fetch(`/api/state?${known.run}.${known.count}`);
  if (response.status === 204) return;
  const state = await response.json();
  if (state.run !== known.run) clearFeed();
  known = state;
  byId('refusal').textContent = '';
  addToFeed(state.feed, state.skipped, hasActed);
  drawPhone(state, hasActed);
  drawCard(state);
}

/** @type {import('./dom.js').Send} */
function send(line) {
  return enqueue(async () => {
    byId('busy').hidden = false;
    const response = await fetch('/api/line', { method: 'POST', body: line });
    const refusal = response.ok ? (await response.json()).refusal : await response.text();
    await refresh(!refusal);
    byId('refusal').textContent = refusal;
  }).finally(() => (byId('busy').hidden = true));
}

async function setUpConsole() {
  const line = /** @type {HTMLInputElement} */ (byId('line'));
  byId('console').onsubmit = (event) => {
    event.preventDefault();
    if (line.value.trim()) send(line.value);
    line.select();
  };
  // Tab would stop at every APDU on the way.
  document.addEventListener('keydown', ({ key }) => key === 'F2' && line.focus());
  /** @type {{name: string, usage: string, help: string}[]} */
  const words = await (await fetch('/api/words')).json();
  byId('words').append(...words.map((word) => make('option', { value: word.name }, `${word.usage}: ${word.help}`)));
}

async function poll() {
  await enqueue(() => refresh(false));
  setTimeout(poll, POLL);
}

setUpPhone(send);
setUpControls(send);
setUpFeed();
setUpTabs();
enqueue(setUpConsole);
poll();
