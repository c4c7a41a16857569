// What the views of pools and proofs share: their types, long lists, and steps that ask first.

import { act } from './acts.js';
import { get, send } from './api.js';
import { h } from './dom.js';
import { form } from './forms.js';
import { badge, card, link, note, step } from './parts.js';

/** @typedef {import('./acts.js').Name} Name */
/** @typedef {import('./dom.js').Content} Content */
/** @typedef {{pool: string, holder: Name, identifier: string, issued_at: number, state: 'held' | 'in_proof' | 'destroyed', proof?: string}} Place */
/** @typedef {{pool: string, from: Name, at: number, expires_at: number}} PoolRequest */
/** @typedef {{identity: Name, places: Place[], requests: PoolRequest[], links: (Name & {pools: string[]})[]}} Places */
/**
 * Amounts are decimal strings, and stay so: a number would round a large one.
 * @typedef {object} Pool
 * @property {string} name
 * @property {Name} operator
 * @property {string} fee
 * @property {string} share in percent
 * @property {number} members
 * @property {string} fund
 * @property {number} proofs
 * @property {number} destroyed
 * @property {number} destroyed_share
 * @property {number} max_size
 * @property {string} reward
 * @property {string} deposit
 */

/** @param {string} amount */
export const credits = (amount) => `${amount} ${amount === '1' ? 'credit' : 'credits'}`;

/** @param {Pool} pool */
export const destroyedShare = (pool) => `${Number((100 * pool.destroyed_share).toFixed(2))}%`;

/** @param {string} name */
export const poolLink = (name) => link('pools', name, name);

/** @param {string} pool @param {string} id @param {Content} text */
export const proofLink = (pool, id, text) => link(`pools/${pool}`, id, text);

/** @param {Place} place */
export function placeState({ state, pool, proof }) {
  if (state === 'held') return badge('Held', 'good');
  const shown = state === 'destroyed' ? badge('Destroyed', 'bad') : badge('In a proof', 'warn');
  return proof ? proofLink(pool, proof, shown) : shown;
}

/** @returns {Promise<Places | null>} null while the node's key is not on the chain */
export async function ownPlaces() {
  /** @type {{registered: boolean}} */
  const { registered } = await get('api/my-identity');
  return registered ? get('v1/identities/me/places') : null;
}

/**
 * A form that shows the node's warning, and takes the step only after a second press.
 * @param {object} options
 * @param {string} options.action the route under v1/pool
 * @param {string} options.button
 * @param {string} options.agree the second button
 * @param {string} [options.id]
 * @param {Content} [options.fields]
 * @param {Record<string, string | boolean>} [options.given] joins the fields in the body
 * @param {'primary' | 'secondary'} [options.look]
 * @param {(path: string, body: object) => Promise<Content>} [options.take]
 */
export function askFirst({ action, button, agree, id = `pool-${action}`, fields, given, look, take = (path, body) => act(path, body, 'Sent.') }) {
  return form({
    id,
    button: `${button}…`,
    fields,
    look,
    async submit(values) {
      const body = { ...values, ...given };
      /** @type {{warnings: string[]}} */
      const { warnings } = await send('POST', `v1/pool/${action}/preview`, body);
      /** @type {Content} */
      let answer;
      return [
        note('warn', h('ul', {}, warnings.map((line) => h('li', {}, line)))),
        // One warning covers one step: a second press must not pay a second deposit.
        form({ id: `${id}-confirm`, button: agree, look: 'danger', submit: async () => (answer ??= await take(`v1/pool/${action}`, body)) }),
      ];
    },
  });
}

/**
 * A card that shows a long list, a page at a time.
 * @template T
 * @param {import('./visit.js').Visit} visit @param {string} title @param {string} path @param {(items: T[]) => Content} view
 */
export function pagedCard(visit, title, path, view) {
  /** Where each page shown so far began, so that one can go back. @type {string[]} */
  const starts = [];
  const id = title.toLowerCase().replaceAll(' ', '-');
  const region = visit.live(() => get(path, { after: starts.at(-1) }), (/** @type {{items: T[], next?: string}} */ { items, next }) => card(title,
    (Boolean(next) || starts.length > 0) && h('div', { class: 'row' },
      step(`${id}-back`, 'Previous', starts.length > 0 && (() => { starts.pop(); region.refresh(); })),
      step(`${id}-on`, 'Next', next !== undefined && (() => { if (starts.at(-1) !== next) starts.push(next); region.refresh(); }))),
    view(items)));
  return region.element;
}
