// The node's own identity, and the network at a glance.

import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, sentence, signed } from '../lib/format.js';
import { form } from '../lib/forms.js';
import { badge, card, choice, copyable, empty, facts, hint, keyRole, link, note, standing, stat, table, when } from '../lib/parts.js';
import { plot } from '../lib/plot.js';
import { recoveryAlarm } from '../lib/recovery.js';

/** @typedef {import('../lib/types.js').MyIdentity} MyIdentity */
/** @typedef {import('../lib/types.js').BalancePoint} Point */

/** @type {Record<string, number>} */
const ranges = { Hour: 3600, Day: 86400, Week: 7 * 86400, All: Infinity };

/** @param {import('../lib/visit.js').Visit} visit */
export default function overview(visit) {
  let range = 'All';
  /** @type {number | undefined} */
  let pointedAt;

  /** @param {Point[]} points */
  const history = (points) => card('Balance over time',
    choice('Period', Object.keys(ranges), range, (name) => { range = name; region.redraw(); }),
    points.length === 0
      ? empty('The plot begins when this identity is registered.')
      : plot(points, ranges[range], pointedAt, (time) => { pointedAt = time; region.redraw(); }));

  const region = visit.live(
    async () => {
      const [me, status, points] = await Promise.all([get('api/my-identity'), get('api/status'), get('v1/history/balance')]);
      return [me, status, points, me.registered ? await get('v1/identities/me/custody') : null];
    },
    ([me, status, points, held]) => [
      recoveryAlarm(held),
      me.revoked && !held?.retired && note('bad', 'This identity is revoked. ', link('jury', '', 'Ask a jury to reinstate it')),
      h('div', { class: 'split', 'data-key': 'me' }, me.registered ? registered(me) : unregistered(me), history(points)),
      glance(status),
      points.length > 0 && changes(points),
    ]);
  return region.element;
}

/** @param {MyIdentity} me */
const registered = (me) => card('My identity', standing(me),
  h('p', { class: 'figure' }, h('strong', { id: 'balance' }, count(me.balance)), ' balance'),
  copyable(me.did, 'my DID'),
  copyable(me.words, 'my four words'),
  facts(...keyRole(me), ['Solved', count(me.solved)], ['Missed', count(me.ignored)], ['Registered', dateTime(me.registered_at)]));

/** @param {MyIdentity} me */
const unregistered = (me) => card('My identity', badge('Not registered', 'warn'),
  copyable(me.did, 'my DID'),
  copyable(me.words, 'my four words'),
  hint('Registering costs a short proof of work. The node then earns balance by answering challenges while it runs.'),
  form({
    id: 'register',
    button: 'Register',
    async submit() {
      const answer = await send('POST', 'api/register');
      return note('good', answer.started ? 'Registration has started, and shows here once a block holds it.' : 'This identity is registered already.');
    },
  }));

/** @param {import('../lib/types.js').Status} status */
const glance = (status) => h('div', { class: 'stats', 'data-key': 'glance' },
  stat('Height', status.height, `network ${status.network.slice(0, 12)}`, 'blocks'),
  stat('Identities', status.identities, `${count(status.rev_count)} of them revoked`, 'identities'),
  stat('Peers', status.peers, 'connected now', 'peers'),
  stat('Mempool', status.mempool, 'waiting for a block', 'mempool'));

/** @param {Point[]} points */
const changes = (points) => card('Latest changes', h('a', { href: '#/challenges' }, 'All challenges'),
  table(points.slice(-5).reverse(), (p) => `${p.height} ${p.balance}`, {
    When: (p) => when(p.at),
    Change: (p) => p.change !== 0 && h('span', { class: p.change > 0 ? 'up' : 'down' }, signed(p.change)),
    Balance: (p) => count(p.balance),
    Reason: (p) => sentence(p.reason),
    Block: (p) => link('blocks', p.height, count(p.height)),
  }, ''));
