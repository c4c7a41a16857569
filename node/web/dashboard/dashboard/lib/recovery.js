// The warning of a recovery, which the overview shows as well as the keys page.

import { act } from './acts.js';
import { h } from './dom.js';
import { dateTime, plural } from './format.js';
import { form } from './forms.js';
import { card, note } from './parts.js';

/** @typedef {import('./acts.js').Name} Name */
/** @typedef {{threshold: number, members: Name[]}} Guardians */
/** @typedef {{name: string, fingerprint: string, role: string, endpoint: string, storage_bytes: number, build_digest: string}} Device */
/**
 * @typedef {object} Custody
 * @property {Name} identity
 * @property {string} key_type
 * @property {string} fingerprint
 * @property {number} key_since
 * @property {'main' | 'active' | 'headless' | 'frozen'} role
 * @property {boolean} retired
 * @property {Device[]} devices
 * @property {number} quorum
 * @property {Guardians} guardians
 * @property {Guardians | null} next_guardians
 * @property {number} next_guardians_at
 * @property {{guardian: Name, fingerprint: string}[]} votes
 * @property {{fingerprint: string, due_at: number} | null} recovery
 */

/** @param {Custody | null} held */
export const recoveryAlarm = (held) => held !== null && held.votes.length > 0 && card('Your identity is being recovered', null,
  h('div', { role: 'alert' }, note('bad',
    held.recovery
      ? ['On ', h('strong', {}, dateTime(held.recovery.due_at)), ' it passes to the key with the fingerprint ', h('code', {}, held.recovery.fingerprint), '.']
      : `${plural(held.votes.length, 'guardian has', 'guardians have')} approved a new key; it takes ${held.guardians.threshold}.`,
    ` Approved by ${held.votes.map((vote) => vote.guardian.words).join(', ')}. If you did not ask for this, object now with the main key.`)),
  held.role === 'main' && form({
    id: 'object', button: 'Object', look: 'danger',
    submit: () => act('v1/recovery/object', {}, 'The objection is sent.'),
  }));
