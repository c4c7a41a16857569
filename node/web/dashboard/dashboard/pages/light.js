// The overview of a light node, which serves this file as overview.js.

import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, sentence } from '../lib/format.js';
import { form } from '../lib/forms.js';
import { badge, card, copyable, facts, hint, note, when } from '../lib/parts.js';

/**
 * @typedef {{committee: number, checkpoint_at: number, max_age_seconds: number, doubt?: string}} Light
 * @typedef {import('../lib/types.js').Status & {light: Light}} Status
 */

/** @param {import('../lib/visit.js').Visit} visit */
export default function light(visit) {
  return visit.live(() => get('api/status'), (/** @type {Status} */ status) => [
    status.light.doubt && note('warn', sentence(status.light.doubt)),
    h('div', { class: 'split', 'data-key': 'me' }, identity(status), checkpoint(status)),
    card('What a light node can show', null,
      hint('It keeps no blocks and no state. It checks each answer against the newest final checkpoint, so a change shows here only once it is final.'),
      hint('It can register this key, pay, rate, vouch, certify, hold credentials, approve sign-ins, and judge policies for applications. It never claims presence, so it earns no balance.'),
      hint('Blocks, lists, history, challenges, juries, issuing and rotating a key need a full node.')),
  ]).element;
}

/** @param {Status} status */
const identity = (status) => card('My identity', standing(status),
  status.balance !== null && h('p', { class: 'figure' }, h('strong', { id: 'balance' }, count(status.balance)), ' balance'),
  copyable(status.did, 'my DID'),
  copyable(status.words, 'my four words'),
  status.ready && status.balance === null && form({
    id: 'register',
    button: 'Register',
    fields: [],
    async submit() {
      await send('POST', 'api/register', {});
      return note('good', 'Registering. It shows here once a checkpoint has made it final.');
    },
  }));

/** @param {Status} status */
function standing(status) {
  if (status.balance === null) return badge(status.ready ? 'Not registered' : 'Unknown', 'warn');
  return status.authenticated ? badge('Authenticated', 'good') : badge('Not authenticated', 'bad');
}

/** @param {Status} status */
const checkpoint = ({ height, peers, light: at }) => card('Final checkpoint', null, facts(
  ['Block', height > 0 ? count(height) : 'None yet'],
  ['Made', height > 0 ? when(at.checkpoint_at) : 'Not yet'],
  ['Too old after', `${count(Math.round(at.max_age_seconds / 60))} minutes`],
  ['Committee', at.committee === 0 ? 'The founders' : count(at.committee)],
  ['Full nodes to ask', count(peers)]));
