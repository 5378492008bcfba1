// @ts-check
// The phone: its screen, its keys, and the keyboard.

import { byId, make, quoted } from './dom.js';

/**
 * @typedef {object} Screen
 * @property {'menu' | 'list' | 'text' | 'input' | 'question'} prompt
 * @property {string} text
 * @property {string} idleText
 * @property {{text: string, name: string, isDefault: boolean}[]} items
 * @property {boolean} hasHelp
 * @property {boolean} isIdle
 * @property {?{hint: string, default: string, isHidden: boolean, isDigits: boolean}} rules
 */

/** @type {import('./dom.js').Send} */
let send;
/** @type {Screen | undefined} */
let screen;
/** The place of the highlighted item. */
let cursor = 0;

const answer = () => /** @type {?HTMLInputElement} */ (document.getElementById('answer'));
const isAsked = () => screen?.prompt === 'question';
const isInDialogue = () => screen !== undefined && screen.prompt !== 'menu';

function okLine() {
  if (screen?.prompt === 'input') return `input ${quoted(answer()?.value ?? '')}`;
  const item = screen?.items[cursor];
  return item ? `select ${item.name}` : isInDialogue() && (isAsked() ? 'yes' : 'ok');
}

/**
 * Each key with its label, its key on the keyboard, and the line that it sends if it can be pressed.
 * @type {{id: string, label: () => string, key: string, line: () => string | false | undefined}[]}
 */
const KEYS = [
  { id: 'ok', label: () => (isAsked() ? 'Yes' : 'OK'), key: 'Enter', line: okLine },
  { id: 'no', label: () => 'No', key: 'n', line: () => isAsked() && 'no' },
  { id: 'back', label: () => 'Back', key: 'Escape', line: () => isInDialogue() && 'back' },
  { id: 'help', label: () => 'Help', key: 'F1', line: () => screen?.hasHelp && `ask help ${screen.items[cursor]?.name ?? ''}` },
  { id: 'quit', label: () => 'Quit', key: 'Shift+Escape', line: () => isInDialogue() && 'quit' },
];

/** @param {string} id */
function press(id) {
  const line = KEYS.find((key) => key.id === id)?.line();
  if (line) send(line);
}

/** @param {string} digit */
function type(digit) {
  const field = answer();
  const item = screen?.items[Number(digit) - 1];
  if (field) {
    field.setRangeText(digit, field.selectionStart ?? 0, field.selectionEnd ?? 0, 'end');
    field.focus({ preventScroll: true });
  } else if (item) {
    send(`select ${item.name}`);
  }
}

/** @param {number} place */
function moveCursor(place) {
  const items = [...byId('screen').querySelectorAll('button')];
  cursor = (place + items.length) % items.length || 0;
  items.forEach((item, index) => item.setAttribute('aria-current', String(index === cursor)));
  const [item, frame] = [items[cursor], byId('screen')];
  if (!item) return;
  frame.scrollTop = Math.max(Math.min(frame.scrollTop, item.offsetTop - 40), item.offsetTop + item.offsetHeight - frame.clientHeight);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const isTyping = target === answer();
  // Other fields keep their keys, and whatever has the focus keeps Enter.
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (!isTyping && target.matches(event.key === 'Enter' ? 'input, select, button, a, summary' : 'input:not([type=checkbox]), select')) return;
  const name = event.key === 'Escape' && event.shiftKey ? 'Shift+Escape' : event.key;
  const key = KEYS.find(({ key }) => key === name);
  if (isTyping && name.length === 1) return;
  else if (key) press(key.id);
  else if (name === 'y' && isAsked()) press('ok');
  else if (/^[0-9*#]$/.test(name)) type(name);
  else if (/^Arrow(Up|Down)$/.test(name) && screen?.items.length) {
    moveCursor(cursor + (name === 'ArrowUp' ? -1 : 1));
    byId('screen').focus({ preventScroll: true });
  } else return;
  event.preventDefault();
}

/** @param {import('./dom.js').Send} sender */
export function setUpPhone(sender) {
  send = sender;
  byId('keys').append(...KEYS.map(({ id, key }) => make('button', { id: `key-${id}`, title: key, onclick: () => press(id) })));
  byId('keypad').append(...[...'123456789*0#'].map((digit) => make('button', { tabIndex: -1, onclick: () => type(digit) }, digit)));
  document.addEventListener('keydown', onKey);
}

/** @param {Screen} next */
function drawScreen(next) {
  screen = next;
  const { prompt, text, idleText, items, rules } = next;
  const hasList = prompt === 'menu' || prompt === 'list';
  const choices = items.map((item) => make('li', {}, make('button', { dir: 'auto', onclick: () => send(`select ${item.name}`) }, item.text)));
  byId('screen').replaceChildren(make('div', {},
    text && make(hasList ? 'h3' : 'p', { id: 'text', dir: 'auto' }, text),
    prompt === 'menu' && idleText && make('p', { dir: 'auto' }, idleText),
    hasList && make('ol', {}, ...choices),
    hasList && items.length === 0 && make('p', { className: 'hint' }, 'The card has no menu.'),
    rules && make('input', {
      id: 'answer',
      type: rules.isHidden ? 'password' : 'text',
      inputMode: rules.isDigits ? 'tel' : 'text',
      value: rules.default,
      autocomplete: 'off',
      ariaLabel: text,
    }),
    rules && make('p', { className: 'hint' }, rules.hint),
  ));
  byId('screen').scrollTop = 0;
  moveCursor(Math.max(items.findIndex((item) => item.isDefault), 0));
  for (const { id, label, line } of KEYS) {
    Object.assign(byId(`key-${id}`), { textContent: label(), disabled: !line() });
  }
}

/**
 * @param {{screen: Screen, notices: string[], phone: [string, string[]][]}} state
 * @param {boolean} hasActed
 */
export function drawPhone(state, hasActed) {
  const rows = new Map(state.phone);
  byId('network').textContent = rows.get('calls')?.join(', ') ?? rows.get('cell')?.[0].split(' ')[0] ?? '';
  byId('clock').textContent = rows.get('clock')?.[0].match(/\d\d:\d\d/)?.[0] ?? '';
  byId('notices').replaceChildren(...state.notices.map((notice) => make('li', {}, notice)));

  const focused = document.activeElement;
  const hadFocus = focused === document.body || byId('phone').contains(focused);
  // What the user is typing has to outlast all that leaves the question as it is.
  if (JSON.stringify(state.screen) === JSON.stringify(screen) && !(hasActed && hadFocus)) return;
  drawScreen(state.screen);
  if (hadFocus) (answer() ?? byId('screen')).focus({ preventScroll: true });
  if (hadFocus) answer()?.select();
}
