// Credits: the balance, where it comes from, and paying others.

import { act } from '../lib/acts.js';
import { get } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural } from '../lib/format.js';
import { checkbox, field, form } from '../lib/forms.js';
import { badge, card, empty, facts, hint, note } from '../lib/parts.js';

/**
 * Amounts are decimal strings, and stay so: a number would round a large one.
 * @typedef {object} Credits
 * @property {string} balance
 * @property {string} spendable
 * @property {string} maturing
 * @property {boolean} drawing
 * @property {string} dividend
 * @property {number} dividend_seconds
 * @property {number} next_dividend_at
 * @property {number} members
 * @property {string} supply
 * @property {string} escrowed
 * @property {string} block_reward
 * @property {number} reward_delay_blocks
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

const transferForm = () => form({
  id: 'transfer',
  button: 'Pay',
  layout: 'column',
  fields: [
    field('The receiver’s words or key', 'to', { required: true }),
    field('Credits', 'amount', { required: true, inputmode: 'decimal', maxlength: 40 }),
    checkbox('I know that a transfer can’t be taken back', 'sure'),
  ],
  async submit({ to, amount, sure }, element) {
    if (!sure) return note('warn', 'Nothing was sent. Check the receiver and the amount, then tick the box.');
    const answer = await act('v1/transfers', { to, amount }, `A transfer of ${inCredits(amount)} is sent.`);
    element.reset(); // so that a second click can't pay twice
    return answer;
  },
});

/** @param {Credits} c */
const describe = (c) => [
  card('Your credits', c.drawing ? badge('Drawing the dividend', 'good') : badge('No dividend', 'warn'),
    facts(
      ['Balance', inCredits(c.balance)],
      ['Spendable', inCredits(c.spendable)],
      ['Maturing', inCredits(c.maturing)],
      c.drawing && ['Next dividend', dateTime(c.next_dividend_at)]),
    hint('Every member of the ', h('a', { href: '#/wot' }, 'web of trust'), ' draws the same dividend. Credits are apart from reputation.')),
  card('Pay someone', null, transferForm()),
  card('On this network', null,
    facts(
      ['Dividend', `${inCredits(c.dividend)} every ${interval(c.dividend_seconds)}`],
      ['Members', count(c.members)],
      ['Block reward', `${inCredits(c.block_reward)}, spendable after ${plural(c.reward_delay_blocks, 'block')}`],
      ['Supply', inCredits(c.supply)],
      ['Held by pools', inCredits(c.escrowed)])),
];

const unregistered = () => card('Your credits', null, empty('This node’s key is not registered yet, so it can’t spend or receive credits. What it mines is kept for it.'));

/** @param {import('../lib/visit.js').Visit} visit */
export default function credits(visit) {
  return visit.live(load, ({ record }) => (record ? describe(record) : unregistered()), 2000).element;
}
