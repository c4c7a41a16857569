// The holder's wallet: credentials, consent to each claim, and checking others' presentations.

import { act } from '../lib/acts.js';
import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { dateTime, sentence } from '../lib/format.js';
import { checkbox, field, form } from '../lib/forms.js';
import { badge, brief, card, copyButton, empty, eventLink, facts, hint, note, table } from '../lib/parts.js';

/** @typedef {{name: string, text: string, optional: boolean}} Claim */
/**
 * @typedef {object} Facts
 * @property {string} issuer
 * @property {string} [issuer_words]
 * @property {boolean} accredited
 * @property {string} holder_words
 * @property {string} [class]
 * @property {number} [expires_at]
 * @property {Claim[]} claims
 * @property {{state: keyof tones, detail: string}} status
 */
/** @typedef {{issuer: string, class: string, commitment: string, status_reference: string, expires_at: number}} Terms */
/** @typedef {Facts & {id: string, obstacle?: string, anchor?: Terms, anchored_by?: string}} Held */

const maxCredential = 128 << 10;
const tones = /** @type {const} */ ({ none: 'good', good: 'good', stale: 'warn', unknown: 'warn', suspended: 'bad', revoked: 'bad' });

/** @param {string} did */
const issuerName = (did) => (did.startsWith('did:key:') ? brief(did) : h('code', {}, did));

/** @param {Facts} c */
const summary = (c) => facts(
  ['Issuer', [issuerName(c.issuer), ` ${c.issuer_words ?? ''} `, c.accredited ? badge('Accredited', 'good') : badge('Not accredited', 'warn')]],
  ['Class', c.class ?? 'None'],
  ['Expires', c.expires_at ? dateTime(c.expires_at) : 'Never'],
  ['Status', [badge(c.status.state, tones[c.status.state]), ` ${sentence(c.status.detail)}`]]);

/** @param {Claim[]} claims */
const claimTable = (claims) => table(claims, (c) => c.name, { Claim: (c) => c.name, Value: (c) => c.text }, 'No claim is shown.');

const bindingFields = () => [
  field('The verifier’s audience', 'audience', { required: true, maxlength: 512 }),
  field('The verifier’s nonce', 'nonce', { required: true, maxlength: 512 }),
];

/** @param {Held} held */
const presentForm = ({ id, claims }) => form({
  id: `present-${id}`,
  button: 'Make a presentation',
  layout: 'column',
  fields: [
    hint('Tick each claim that this verifier may see. It always sees the issuer, class, dates, status reference and your key.'),
    claims.map((c, i) => (c.optional ? checkbox(`${c.name}: ${c.text}`, `claim${i}`) : hint(`Always shown. ${c.name}: ${c.text}`))),
    bindingFields(),
  ],
  async submit(values, element) {
    const disclose = claims.filter((_, i) => values[`claim${i}`]).map((c) => c.name);
    /** @type {{presentation: string, claims: Claim[], expires_at: number}} */
    const made = await send('POST', 'v1/wallet/present', { id, disclose, audience: values.audience, nonce: values.nonce });
    element.reset(); // consent to one verifier must not carry over to the next
    return [
      note('good', `Give this to ${values.audience} before ${dateTime(made.expires_at)}.`),
      claimTable(made.claims),
      field('Presentation', 'made', { rows: 4, readonly: true, maxlength: maxCredential }, made.presentation),
      h('div', {}, copyButton(made.presentation, 'the presentation')),
    ];
  },
});

/** @param {string} label */
const consent = (label) => h('label', { class: 'check' }, h('input', { type: 'checkbox', name: 'agree', required: true }), label);

/** @param {string} id @param {Terms} terms */
const anchorForm = (id, terms) => form({
  id: `anchor-${id}`,
  button: 'Anchor',
  layout: 'column',
  look: 'secondary',
  fields: [
    hint('An anchor lets the credential count for your score. These five things, signed by the issuer, go on the chain under your identity. No claim does.'),
    facts(
      ['Issuer', issuerName(terms.issuer)], ['Class', terms.class], ['Commitment', brief(terms.commitment)],
      ['Status reference', h('code', {}, terms.status_reference)], ['Expires', dateTime(terms.expires_at)]),
    consent('Publish them, for good'),
  ],
  submit: () => act('v1/wallet/anchor', { id }, 'The anchor is sent.'),
});

/** @param {string} id */
const removeForm = (id) => form({
  id: `remove-${id}`,
  button: 'Remove',
  look: 'danger',
  fields: consent('Forget this credential; an anchor stays'),
  async submit() {
    await send('POST', 'v1/wallet/remove', { id });
    return note('good', 'Removed.');
  },
});

/** @param {Held} held */
const heldCard = (held) => card(`Credential ${held.id.slice(0, 12)}`, held.anchored_by && eventLink(held.anchored_by, 'Anchored'),
  summary(held),
  held.obstacle ? [note('warn', sentence(held.obstacle)), claimTable(held.claims)] : presentForm(held),
  held.anchor && !held.anchored_by && held.status.state !== 'revoked' && anchorForm(held.id, held.anchor),
  removeForm(held.id));

const addCard = () => card('Add a credential', null,
  hint('Paste the file that its issuer gave you. It stays on this node and in its backups.'),
  form({
    id: 'wallet-add',
    button: 'Add',
    layout: 'column',
    fields: field('Credential', 'credential', { required: true, rows: 3, maxlength: maxCredential }),
    async submit({ credential }, element) {
      await send('POST', 'v1/wallet/add', { credential });
      element.reset();
      return note('good', 'It is in the wallet, and nothing is on the chain.');
    },
  }));

const verifyCard = () => card('Check a presentation', null,
  form({
    id: 'wallet-verify',
    button: 'Check',
    layout: 'column',
    fields: [field('Presentation', 'presentation', { required: true, rows: 3, maxlength: maxCredential }), bindingFields()],
    async submit(question) {
      /** @type {{reason?: string, credential?: Facts}} */
      const { reason, credential } = await send('POST', 'v1/presentations/verify', question);
      if (!credential) return note('bad', `Not valid: ${reason}.`);
      const { state } = credential.status;
      return [
        note(tones[state], `Valid, and held by ${credential.holder_words}.`,
          tones[state] === 'warn' && ` Its status is ${state}: it may have been revoked.`,
          !credential.accredited && ' Anyone can issue a credential, so make sure that you trust this issuer.'),
        summary(credential),
        claimTable(credential.claims),
      ];
    },
  }));

/** @returns {Promise<{credentials: Held[]}>} */
const load = () => get('v1/wallet');

/** @param {import('../lib/visit.js').Visit} visit */
export default function wallet(visit) {
  return visit.live(load, ({ credentials }) => [
    credentials.length ? credentials.map(heldCard) : card('Your credentials', null, empty('The wallet is empty.')),
    addCard(),
    verifyCard(),
  ], 2000).element;
}
