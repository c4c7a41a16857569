// Proving standing without a name: the commitment, the crowd and the proof.

import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, brief, card, copyable, facts, hint, note } from '../lib/parts.js';

/**
 * @typedef {{state: 'none' | 'published' | 'replacing', commitment?: string, since?: number, has_secret: boolean, why: string}} Commitment
 * @typedef {{bar: string, size: number, meets: boolean, reasons: string[], warnings: string[], height: number}} Crowd
 * @typedef {{ctx?: string, threshold?: number, policy: string, keys: string}} Terms
 */

const states = { none: 'Not published', published: 'Published', replacing: 'Being replaced' };

/** @param {Commitment} own */
const commitmentView = (own) => [
  facts(
    ['State', badge(states[own.state], own.state === 'published' && own.has_secret ? 'good' : 'warn')],
    own.commitment ? ['Commitment', brief(own.commitment)] : null,
    own.since ? ['Age counts from', dateTime(own.since)] : null),
  hint(sentence(own.why)),
];

/** @param {Crowd} crowd */
const crowdView = (crowd) => [
  facts(
    ['A proof reveals', h('code', {}, crowd.bar)],
    ['Identities that meet this', `${count(crowd.size)} at block ${count(crowd.height)}`],
    ['Yours', crowd.meets ? badge('Is among them', 'good') : badge('Can’t prove this', 'bad')]),
  crowd.reasons.map((reason) => note('bad', sentence(reason))),
  crowd.warnings.map((warning) => note('warn', sentence(warning))),
];

/** @param {Terms} terms */
const proveForm = (terms) => form({
  id: 'prove',
  button: 'Make and download a proof',
  layout: 'column',
  fields: [
    field('The site’s origin', 'audience', { required: true, placeholder: 'https://forum.example' }),
    field('The site’s nonce', 'nonce', { required: true, maxlength: 256 }),
  ],
  async submit({ audience, nonce }) {
    /** @type {{audience: string, nullifier: string}} */
    const proof = await send('POST', 'v1/threshold-proof', { ...terms, audience, nonce });
    const href = URL.createObjectURL(new Blob([JSON.stringify(proof), '\n'], { type: 'application/json' }));
    h('a', { href, download: 'threshold-proof.json' }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    return [
      note('good', `Nothing was sent. Give the file to ${proof.audience}, which checks it with `, h('code', {}, 'repute verify'), ' and will know you as:'),
      copyable(proof.nullifier, 'the nullifier'),
    ];
  },
});

/** The proof's form comes with the crowd, so that none is made before its warnings are shown. */
const crowdForm = () => form({
  id: 'crowd',
  button: 'Count the crowd',
  layout: 'column',
  fields: [
    field('Context: general, commerce or hiring', 'ctx', { placeholder: 'general' }),
    field('Least score', 'threshold', { type: 'number', min: 0, max: 100, step: 1, placeholder: '0' }),
    field('Further policy (optional)', 'policy', { placeholder: 'trust >= 0.2 && wot.member' }),
    field('CID of the site’s keys (optional)', 'keys', { placeholder: 'The network’s' }),
  ],
  async submit({ ctx, threshold, policy, keys }) {
    const terms = { ctx, threshold: Number(threshold), policy, keys };
    /** @type {Crowd} */
    const crowd = await send('POST', 'v1/threshold-proof/preview', terms);
    return [crowdView(crowd), crowd.meets && proveForm(terms)];
  },
});

/** @param {import('../lib/visit.js').Visit} visit */
export default function anonymous(visit) {
  return [
    card('Your commitment', null, visit.live(() => get('v1/anon/status'), commitmentView).element),
    card('Prove your standing without your name', null,
      hint('A proof says that some identity meets a bar, and gives it one name at one site. It hides you only among the others that meet the same bar.'),
      crowdForm()),
  ];
}
