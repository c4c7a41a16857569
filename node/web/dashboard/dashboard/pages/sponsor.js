// Sponsoring: coming in with no work, and bringing others in.

import { act, nameLink } from '../lib/acts.js';
import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, brief, card, copyButton, copyable, facts, hint, note, table, when } from '../lib/parts.js';

/** @typedef {import('../lib/acts.js').Name} Name */
/** @typedef {{id: string, expires_at: number}} Invitation */
/** @typedef {Name & {sponsored_at: number, invited: boolean, liable_until: number, abusive: boolean, cost: number}} Newcomer */
/**
 * @typedef {object} Sponsoring
 * @property {Name} [sponsored_by]
 * @property {string} [obstacle]
 * @property {number} trust
 * @property {number} trust_needed
 * @property {number} places
 * @property {number} max_places
 * @property {number} strikes
 * @property {number} cost
 * @property {number} sponsored
 * @property {Invitation[]} invitations
 * @property {Newcomer[]} newcomers
 */

const maxCode = 15 << 10;

/** @param {number} share */
const percent = (share) => `${Number((100 * share).toFixed(2))}%`;

/** @returns {Promise<{record: Sponsoring | null}>} with no record while the node's key is not on the chain */
async function load() {
  /** @type {{registered: boolean}} */
  const { registered } = await get('api/my-identity');
  return { record: registered ? await get('v1/identities/me/sponsoring') : null };
}

const asNewcomer = () => [
  card('Redeem an invitation', null,
    hint('A code from a trusted identity registers this node’s key with no work.'),
    form({
      id: 'redeem',
      button: 'Redeem',
      fields: field('Invitation code', 'code', { required: true }),
      submit: ({ code }) => act('v1/sponsor/redeem', { code }, 'The invitation is redeemed.'),
    })),
  card('Ask for a sponsor', null,
    hint('Make a code that lets one identity, and no other, bring this node’s key in.'),
    form({
      id: 'consent',
      button: 'Make a code',
      fields: field('The sponsor’s words or key', 'sponsor', { required: true }),
      async submit({ sponsor }) {
        /** @type {{code: string, sponsor: Name, expires_at: number}} */
        const consent = await send('POST', 'v1/sponsor/consent', { sponsor });
        return [
          note('good', 'Give this code to ', nameLink(consent.sponsor), ` before ${dateTime(consent.expires_at)}.`),
          field('Consent code', 'made', { rows: 4, readonly: true, maxlength: maxCode }, consent.code),
          h('div', {}, copyButton(consent.code, 'the consent code')),
        ];
      },
    })),
];

/** @param {Invitation} invitation */
const cancelForm = ({ id }) => form({
  id: `cancel-${id}`,
  button: 'Cancel',
  look: 'secondary',
  submit: () => act('v1/sponsor/cancel', { invitation: id }, 'Cancelled.'),
});

/** @param {Sponsoring} s */
const asSponsor = (s) => [
  card('Your standing', s.obstacle ? badge('Can’t sponsor', 'warn') : badge('Can sponsor', 'good'),
    s.obstacle && note('warn', sentence(s.obstacle)),
    facts(
      s.sponsored_by && ['Sponsored by', nameLink(s.sponsored_by)],
      ['Trust', `${s.trust.toFixed(3)}; a sponsor needs ${s.trust_needed.toFixed(3)}`],
      ['Budget', `${count(s.places)} of ${plural(s.max_places, 'place')}`],
      ['Sponsored', count(s.sponsored)],
      ['Cost', `${percent(s.cost)} of your trust, for ${plural(s.strikes, 'abusive newcomer')}`])),
  card('Invitations', null,
    hint('Each takes a place from your budget. A newcomer who proves abusive costs you trust.'),
    form({
      id: 'invite',
      button: 'Make an invitation',
      async submit() {
        /** @type {Invitation & {code: string}} */
        const made = await send('POST', 'v1/sponsor/invite', {});
        return [
          note('good', `Give this code to one person, in private. It is shown only now, and lasts until ${dateTime(made.expires_at)}.`),
          copyable(made.code, 'the invitation code'),
        ];
      },
    }),
    table(s.invitations, (i) => i.id, {
      Invitation: (i) => brief(i.id), Expires: (i) => dateTime(i.expires_at), Withdraw: cancelForm,
    }, 'No invitation is open.')),
  card('Newcomers', null,
    form({
      id: 'sponsor-add',
      button: 'Sponsor',
      layout: 'column',
      fields: field('A newcomer’s consent code', 'code', { required: true, rows: 3, maxlength: maxCode }),
      submit: ({ code }) => act('v1/sponsor/add', { code }, 'The newcomer is sponsored.'),
    }),
    table(s.newcomers, (n) => n.words, {
      Newcomer: nameLink,
      Since: (n) => when(n.sponsored_at),
      By: (n) => (n.invited ? 'Invitation' : 'Consent'),
      'You answer until': (n) => dateTime(n.liable_until),
      Cost: (n) => (n.abusive ? badge(`Abusive: ${percent(n.cost)}`, 'bad') : 'None'),
    }, 'You have sponsored nobody.')),
];

/** @param {import('../lib/visit.js').Visit} visit */
export default function sponsor(visit) {
  return visit.live(load, ({ record }) => (record ? asSponsor(record) : asNewcomer()), 2000).element;
}
