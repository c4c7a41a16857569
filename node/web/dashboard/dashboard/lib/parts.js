// The pieces from which pages are made.

import { light, pages } from '../pages.js';
import { h } from './dom.js';
import { ago, count, dateTime, short } from './format.js';

/** @typedef {import('./dom.js').Content} Content */
/** @typedef {'good' | 'warn' | 'bad' | 'plain'} Tone */

/** @param {string} title @param {Content} tools shown beside the title @param {...Content} content */
export const card = (title, tools, ...content) => h('section', { class: 'card', 'data-key': title },
  h('div', { class: 'card-head' }, h('h2', {}, title), tools), content);

/** @param {string} text @param {Tone} tone */
export const badge = (text, tone) => h('span', { class: `badge ${tone}` }, text);

/** @param {Tone} tone @param {...Content} content */
export const note = (tone, ...content) => h('div', { class: `note ${tone}` }, content);

/** @param {string} text */
export const empty = (text) => h('p', { class: 'empty' }, text);

/** @param {...Content} content */
export const hint = (...content) => h('p', { class: 'muted' }, content);

/** @param {number} seconds Unix */
export const when = (seconds) => h('time', { title: dateTime(seconds) }, ago(seconds));

/** Links to a page, if this node has it. @param {string} page @param {string | number} subject @param {Content} text */
export const link = (page, subject, text) => (light && !pages.some((p) => p.name === page)
  ? h('span', {}, text)
  : h('a', { href: `#/${page}/${encodeURIComponent(subject)}` }, text));

/** An ML-DSA key gets no tooltip, which would cover the page. @param {string} text */
export const brief = (text) => h('code', { class: 'brief', title: text.length > 200 ? short(text) : text }, short(text));

/** @param {string} key a did:key, or hex */
export const identityLink = (key) => link('identities', key, brief(key));

/** @param {string} cid @param {Content} [text] */
export const eventLink = (cid, text = brief(cid)) => link(light ? 'event' : 'blocks/event', cid, text);

/** @param {import('./types.js').Identity} id */
export const standing = (id) => h('span', { class: 'row' },
  id.revoked ? badge('Revoked', 'bad') : id.authenticated ? badge('Authenticated', 'good') : badge('Key not authenticated', 'warn'),
  !id.revoked && badge(id.present ? 'Present' : 'Absent', id.present ? 'good' : 'plain'));

const roles = {
  active: 'An active device',
  headless: 'A headless device, which only keeps presence and answers challenges',
  frozen: 'Frozen: it was replaced or removed, and can do nothing',
};

/** The facts about a key that is not its identity's main key.
 * @param {import('./types.js').KeyRole} key @returns {[string, Content][]} */
export const keyRole = ({ role, main_key }) => role === 'main' ? [] : [['This key is', roles[role]], ['Main key', identityLink(main_key)]];

/** @param {string} text @param {string} what names it for a screen reader */
export function copyButton(text, what) {
  const button = h('button', { type: 'button', class: 'quiet', 'data-key': text, 'data-own': true, 'aria-label': `Copy ${what}`, onclick: copy }, 'Copy');
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = 'Copied';
    } catch {
      // Plain HTTP off loopback has no clipboard, but a selection can be copied.
      getSelection()?.selectAllChildren(button.previousElementSibling ?? button);
      button.textContent = 'Selected';
    }
    setTimeout(() => { button.textContent = 'Copy'; }, 2000);
  }
  return button;
}

/** @param {string} text @param {string} what */
export const copyable = (text, what) => h('div', { class: 'copyable' }, h('code', {}, text), copyButton(text, what));

/** @param {...([string, Content] | false | null | undefined)} pairs */
export const facts = (...pairs) => h('dl', { class: 'facts' },
  pairs.map((pair) => pair && h('div', { 'data-key': pair[0] }, h('dt', {}, pair[0]), h('dd', {}, pair[1]))));

/** @param {string} label @param {number} value @param {string} detail @param {string} page */
export const stat = (label, value, detail, page) => h('a', { class: 'card stat', href: `#/${page}` },
  h('span', {}, label), h('strong', {}, count(value)), h('small', {}, detail));

/**
 * A table that becomes a list of labelled values at phone width.
 * @template T
 * @param {T[]} items @param {(item: T) => string | number} key
 * @param {Record<string, (item: T) => Content>} columns @param {string} none shown if there is no item
 */
export function table(items, key, columns, none) {
  if (items.length === 0) return empty(none);
  return h('table', {},
    h('thead', {}, h('tr', {}, Object.keys(columns).map((name) => h('th', { scope: 'col' }, name)))),
    h('tbody', {}, items.map((item) => h('tr', { 'data-key': key(item) },
      Object.entries(columns).map(([name, cell]) => h('td', { 'data-label': name }, h('div', {}, cell(item))))))));
}

/**
 * A button that keeps the focus when it has nothing to do, as a disabled one would not.
 * @param {string} id @param {string} label @param {(() => void) | false} act
 */
export const step = (id, label, act) => h('button', { id, type: 'button', 'aria-disabled': !act && 'true', onclick: () => act && act() }, label);

/** Buttons of which one is pressed. @param {string} label @param {string[]} names @param {string} chosen @param {(name: string) => void} choose */
export const choice = (label, names, chosen, choose) => h('div', { class: 'choice', role: 'group', 'aria-label': label },
  names.map((name) => h('button', { type: 'button', value: name, 'aria-pressed': String(name === chosen), onclick: () => choose(name) }, name)));

/** Shows a long list a page at a time. */
export class Pager {
  static size = 25;
  first = 0;

  /** @template T @param {T[]} items @param {(page: T[]) => Content} view @param {() => void} redraw */
  show(items, view, redraw) {
    const { size } = Pager;
    while (this.first > 0 && this.first >= items.length) this.first -= size;
    const end = Math.min(this.first + size, items.length);
    /** @param {number} by */
    const move = (by) => () => { this.first += by; redraw(); };
    return [view(items.slice(this.first, end)), items.length > size && h('div', { class: 'pager' },
      h('span', {}, `${count(this.first + 1)}–${count(end)} of ${count(items.length)}`),
      step('previous', 'Previous', this.first > 0 && move(-size)), step('next', 'Next', end < items.length && move(size)))];
  }
}
