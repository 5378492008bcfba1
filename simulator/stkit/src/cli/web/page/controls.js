// @ts-check
// What happens around the phone. Each control is a scenario line with gaps.

import { byId, make, quoted } from './dom.js';

/**
 * A button's label and its line. `{Name=value}` is a field, and `{Name=a|b}` a choice.
 * @type {Record<string, [label: string, line: string][]>}
 */
const GROUPS = {
  'Time and power': [
    ['Wait', 'wait {Time=5m}'],
    ['Restart as', 'profile {Profile=full|smartphone|minimal|iot}'],
    ['Time out', 'timeout'],
    ['Poll', 'poll'],
    ['Reset', 'reset'],
  ],
  Messages: [
    ['Secured SMS', 'secured text {TAR=C00001} {Text=Balance: 12.50}'],
    ['Data for card', 'download sms {Hex=01 02 03}'],
    ['Receive', 'incoming sms {From=5550100} {Text=Hello}'],
    ['Send', 'send sms {To=5550100} {Text=Hello}'],
  ],
  Calls: [
    ['Dial', 'dial {Number=5550100}'],
    ['Ring', 'incoming call {From=5550100}'],
    ['Answer', 'answer'],
    ['Hang up', 'hang up'],
    ['Drop', 'drop call'],
  ],
  Events: [
    ['Move to', 'move to {Network=262-01}'],
    ['Service', 'service {State=none|limited|normal}'],
    ['Radio', 'technology {Technology=UTRAN|GSM|E-UTRAN|NR}'],
    ['Language', 'language {Code=de}'],
    ['Next result', 'force {Result in hex=20 01}'],
    ['Key press', 'touch'],
    ['Close browser', 'close browser'],
  ],
};
const GAP = /\{(.+?)=(.*?)\}/g;

/**
 * @param {[string, string]} control
 * @param {import('./dom.js').Send} send
 * @returns {HTMLFormElement}
 */
function form([label, line], send) {
  const fields = [...line.matchAll(GAP)].map(([, name, value]) => {
    const named = { ariaLabel: `${label}: ${name}`, title: name };
    return value.includes('|')
      ? make('select', named, ...value.split('|').map((choice) => make('option', {}, choice)))
      : make('input', { ...named, value, placeholder: name, spellcheck: false });
  });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const values = fields.map(({ value }) => (/^[\w+-]+$/.test(value) ? value : quoted(value)));
    send(line.replace(GAP, () => values.shift() ?? ''));
  };
  return make('form', { onsubmit, className: fields.length ? 'wide' : '' }, make('button', {}, label), ...fields);
}

/** @param {import('./dom.js').Send} send */
export function setUpControls(send) {
  const groups = Object.entries(GROUPS).map(([title, controls], place) =>
    make('details', { open: place === 0 }, make('summary', {}, title), make('div', {}, ...controls.map((control) => form(control, send)))));
  byId('controls').append(...groups);
}
