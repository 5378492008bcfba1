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
 * @property {?{hint: string, default: string, isHidden: boolean, isDigits: boolean}} rules
 */

/** @type {import('./dom.js').Send} */
let send;
/** @type {Screen | undefined} */
let screen;
/** The place of the highlighted item. */
let cursor = 0;
/** The presses that have not had their effect yet. */
const presses = { last: Promise.resolve(), count: 0 };

const answer = () => /** @type {?HTMLInputElement} */ (document.getElementById('answer'));
const isAsked = () => screen?.prompt === 'question';
const isInDialogue = () => screen !== undefined && screen.prompt !== 'menu';
const focusPhone = () => (answer() ?? byId('screen')).focus({ preventScroll: true });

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

/** The keypad's rows. A key is named as on the keyboard. */
const KEYPAD = [
  ['1', '2', '3', 'ArrowUp'],
  ['4', '5', '6', 'ArrowDown'],
  ['7', '8', '9', 'Backspace'],
  ['*', '0', '#', '+'],
];
/** @type {Record<string, {textContent: string, title: string} | undefined>} */
const SIGNS = {
  ArrowUp: { textContent: '↑', title: 'Up' },
  ArrowDown: { textContent: '↓', title: 'Down' },
  Backspace: { textContent: '⌫', title: 'Erase' },
};

/**
 * A key waits for the screen that the one before leads to, so that the user can type ahead.
 * @param {() => Promise<void>} action
 */
function inTurn(action) {
  presses.count += 1;
  presses.last = presses.last.then(action).finally(() => (presses.count -= 1));
}

/**
 * A button hands the focus on at once, or an Enter that is typed ahead would click it again.
 * @param {() => Promise<void>} action
 * @returns {() => void}
 */
function onClick(action) {
  return () => {
    focusPhone();
    inTurn(action);
  };
}

/** @param {string} name A key, as the keyboard names it. */
async function press(name) {
  const [field, item] = [answer(), screen?.items[Number(name) - 1]];
  const meant = isAsked() && /^[yn]$/i.test(name) ? name.toLowerCase().replace('y', 'Enter') : name;
  const line = KEYS.find(({ key }) => key === meant)?.line() || (item && `select ${item.name}`);
  if (line) return send(line);
  if (name === 'ArrowUp' || name === 'ArrowDown') step(name === 'ArrowUp' ? -1 : 1);
  else if (field && (name === 'Backspace' || name.length === 1)) edit(field, name);
  else return;
  focusPhone();
}

/**
 * @param {HTMLInputElement} field
 * @param {string} name A character, or Backspace.
 */
function edit(field, name) {
  const [start, end] = [field.selectionStart ?? 0, field.selectionEnd ?? 0];
  if (name === 'Backspace') field.setRangeText('', start < end ? start : Math.max(start - 1, 0), end, 'end');
  else field.setRangeText(name, start, end, 'end');
}

/** @param {number} lines How far to move in a list, or in a text that is longer than the screen. */
function step(lines) {
  if (screen?.items.length) moveCursor(cursor + lines);
  else byId('screen').scrollBy(0, 48 * lines);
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
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const name = event.key === 'Escape' && event.shiftKey ? 'Shift+Escape' : event.key;
  const isEditing = name.length === 1 || name === 'Backspace';
  if (target === answer()) {
    if (isEditing && presses.count === 0) return;
  } else if (target.matches('input:not([type=checkbox]), select')) {
    // Other fields keep their keys, but for the one that leads back.
    if (name === 'Escape') focusPhone();
    return;
  } else if ((name === 'Enter' || name === ' ') && target.matches('input, button, a, summary')) {
    return;
  }
  if (!isEditing && !SIGNS[name] && !KEYS.some(({ key }) => key === name)) return;
  event.preventDefault();
  inTurn(() => press(name));
}

/** @param {import('./dom.js').Send} sender */
export function setUpPhone(sender) {
  send = sender;
  const click = (/** @type {string} */ name) => onClick(() => press(name));
  byId('keys').append(...KEYS.map(({ id, key }) => make('button', { id: `key-${id}`, title: key, onclick: click(key) })));
  byId('keypad').append(...KEYPAD.flat().map((name) => make('button', { tabIndex: -1, textContent: name, ...SIGNS[name], onclick: click(name) })));
  document.addEventListener('keydown', onKey);
}

/** @param {Screen} next */
function drawScreen(next) {
  screen = next;
  const { prompt, text, idleText, items, rules } = next;
  const hasList = prompt === 'menu' || prompt === 'list';
  const choices = items.map((item) =>
    make('li', {}, make('button', { dir: 'auto', tabIndex: -1, onclick: onClick(() => send(`select ${item.name}`)) }, item.text)));
  byId('screen').replaceChildren(make('div', {},
    text && make(hasList ? 'h3' : 'p', { id: 'text', dir: 'auto' }, text),
    prompt === 'menu' && idleText && make('p', { dir: 'auto' }, idleText),
    hasList && make('ol', {}, ...choices),
    hasList && items.length === 0 && make('p', { className: 'hint' }, 'The card has no menu.'),
    rules && make('input', {
      id: 'answer',
      type: rules.isHidden ? 'password' : 'text',
      inputMode: rules.isDigits ? 'tel' : 'text',
      dir: 'auto',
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
  byId('network').textContent = (rows.get('calls') ?? rows.get('service'))?.join(', ') ?? rows.get('cell')?.[0].split(' ')[0] ?? '';
  byId('status').classList.toggle('call', rows.has('calls'));
  byId('clock').textContent = rows.get('clock')?.[0].match(/\d\d:\d\d/)?.[0] ?? '';
  byId('notices').replaceChildren(...state.notices.map((notice) => make('li', {}, notice)));

  const focused = document.activeElement;
  const hadFocus = focused === document.body || byId('phone').contains(focused);
  // What the user is typing has to outlast all that leaves the question as it is.
  if (JSON.stringify(state.screen) === JSON.stringify(screen) && !(hasActed && hadFocus)) return;
  drawScreen(state.screen);
  if (hadFocus) focusPhone();
  if (hadFocus) answer()?.select();
}
