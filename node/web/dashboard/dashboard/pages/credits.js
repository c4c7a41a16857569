// Credits: the balance, and the dividend that members draw.

import { get } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural } from '../lib/format.js';
import { badge, card, empty, facts, hint } from '../lib/parts.js';

/**
 * Amounts are decimal strings, and stay so: a number would round a large one.
 * @typedef {object} Credits
 * @property {string} balance
 * @property {boolean} drawing
 * @property {string} dividend
 * @property {number} dividend_seconds
 * @property {number} next_dividend_at
 * @property {number} members
 * @property {string} supply
 */

const day = 24 * 60 * 60;

/** @param {string} amount */
const inCredits = (amount) => `${amount} ${amount === '1' ? 'credit' : 'credits'}`;

/** @param {number} seconds */
const interval = (seconds) => (seconds === day ? 'day' : plural(seconds, 'second'));

/** @returns {Promise<{record: Credits | null}>} with no record while the node's key is not on the chain */
async function load() {
  /** @type {{registered: boolean}} */
  const { registered } = await get('api/my-identity');
  return { record: registered ? await get('v1/credits/me') : null };
}

/** @param {Credits} c */
const describe = (c) => [
  card('Your credits', c.drawing ? badge('Drawing the dividend', 'good') : badge('No dividend', 'warn'),
    facts(['Balance', inCredits(c.balance)], c.drawing && ['Next dividend', dateTime(c.next_dividend_at)]),
    hint('Every member of the ', h('a', { href: '#/wot' }, 'web of trust'), ' draws the same dividend. Credits are apart from reputation.')),
  card('On this network', null,
    facts(
      ['Dividend', `${inCredits(c.dividend)} every ${interval(c.dividend_seconds)}`],
      ['Members', count(c.members)],
      ['Supply', inCredits(c.supply)])),
];

const unregistered = () => card('Your credits', null, empty('This node’s key is not registered yet, so it has no credits.'));

/** @param {import('../lib/visit.js').Visit} visit */
export default function credits(visit) {
  return visit.live(load, ({ record }) => (record ? describe(record) : unregistered()), 2000).element;
}
