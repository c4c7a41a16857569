// Issuing: signing credentials for others, and revoking them.

import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, card, copyButton, eventLink, hint, note, table } from '../lib/parts.js';

/** @typedef {{issuer: string, classes: string[], reputation: number, weight: number, epoch: number, stale: boolean}} Standing */
/** @typedef {{id: string, holder: string, class: string, expires_at: number, state: 'valid' | 'expired' | 'revoking' | 'revoked', anchored: boolean}} Issued */
/** @typedef {{issuers: Standing[], total: number, credentials: Issued[]}} Issuing */

const classes = ['personhood', 'kyc', 'education', 'employment', 'other'];
const tones = /** @type {const} */ ({ valid: 'good', expired: 'warn', revoking: 'warn', revoked: 'bad' });

/** @returns {Promise<{own: Issuing, accredited: Standing[]}>} */
async function load() {
  const [own, accredited] = await Promise.all([get('v1/issuer/credentials'), get('v1/issuers')]);
  return { own, accredited };
}

/** @param {string} label @param {string} name @param {string[]} options */
const menu = (label, name, options) => h('label', { class: 'field' }, h('span', {}, label),
  h('select', { name }, options.map((value) => h('option', { value }, value))));

/** @param {Record<string, string>} values */
async function issue({ holder, class: chosen, claims: text, days, as, status, url }) {
  const lines = text.split('\n').map((line) => line.trim()).filter(Boolean);
  const unclear = lines.findIndex((line) => !line.includes('='));
  if (unclear >= 0) return note('bad', `Claim ${unclear + 1} has no “=”. Write each as NAME=VALUE.`);
  const claims = lines.map((line) => ({ name: line.slice(0, line.indexOf('=')).trim(), value: line.slice(line.indexOf('=') + 1).trim() }));
  /** @type {Issued & {credential: string, warnings: string[]}} */
  const made = await send('POST', 'v1/issuer/credentials', { holder, class: chosen, claims, expires_seconds: Number(days) * 86400, as, status, url });
  return [
    note('good', `Credential ${made.id} is issued. Give it to ${made.holder} in private; it is shown only now.`),
    ...made.warnings.map((warning) => note('warn', sentence(warning))),
    field('The credential', 'made', { rows: 4, readonly: true, maxlength: 1 << 18 }, made.credential),
    h('div', {}, copyButton(made.credential, 'the credential')),
  ];
}

const issueForm = () => form({
  id: 'issue',
  button: 'Issue',
  layout: 'column',
  fields: [
    field('The holder’s words or key', 'holder', { required: true }),
    menu('Class', 'class', classes),
    field('Claims, one NAME=VALUE a line', 'claims', { rows: 3, maxlength: 32 << 10 }),
    field('Days until it expires', 'days', { type: 'number', min: 1, max: 36500, required: true }, '365'),
    field('As a did:web (optional)', 'as', { maxlength: 256 }),
    menu('Kind of status list', 'status', ['bitstring', '2021']),
    field('Origin that serves the status list (optional)', 'url', { maxlength: 200 }),
  ],
  submit: issue,
});

const revokeForm = () => form({
  id: 'revoke-credential',
  button: 'Revoke for good',
  look: 'danger',
  fields: field('The credential’s ID', 'id', { required: true, maxlength: 16 }),
  async submit({ id }) {
    /** @type {{id: string, cid?: string, warning?: string}} */
    const done = await send('POST', 'v1/issuer/revoke', { id });
    return [
      note('good', `Credential ${done.id} is revoked. `, done.cid && eventLink(done.cid, 'Follow the announcement')),
      done.warning && note('warn', sentence(done.warning)),
    ];
  },
});

/** @param {Standing} s */
function listState(s) {
  if (s.epoch === 0) return badge('Not announced', 'warn');
  return s.stale ? badge(`Epoch ${s.epoch}, stale`, 'warn') : badge(`Epoch ${s.epoch}`, 'good');
}

/** @param {Standing[]} issuers */
const standings = (issuers) => table(issuers, (s) => s.issuer, {
  Issuer: (s) => s.issuer,
  'Accredited for': (s) => s.classes.join(', ') || 'Nothing',
  Weight: (s) => s.weight.toFixed(3),
  Reputation: (s) => s.reputation.toFixed(3),
  'Status list': listState,
}, 'The ruleset accredits no issuer.');

/** @param {{own: Issuing, accredited: Standing[]}} data */
const show = ({ own, accredited }) => [
  card('Your standing', null, standings(own.issuers)),
  card('Issue a credential', null, hint('The claims go only into the credential. Neither this node nor the chain keeps them.'), issueForm()),
  card('Issued', null,
    revokeForm(),
    own.total > own.credentials.length && hint(`These are the newest of ${count(own.total)}.`),
    table(own.credentials, (c) => c.id, {
      ID: (c) => c.id,
      Holder: (c) => c.holder,
      Class: (c) => c.class,
      Expires: (c) => dateTime(c.expires_at),
      State: (c) => badge(c.state, tones[c.state]),
      Anchored: (c) => (c.anchored ? 'Yes' : 'No'),
    }, 'You have issued nothing.')),
  card('Accredited issuers', null, standings(accredited)),
];

/** @param {import('../lib/visit.js').Visit} visit */
export default function issuer(visit) {
  return visit.live(load, show, 3000).element;
}
