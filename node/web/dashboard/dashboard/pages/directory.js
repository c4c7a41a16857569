// Looking identities up, and the node's own record.

import { get, segment, send } from '../lib/api.js';
import { nameLink } from '../lib/acts.js';
import { h } from '../lib/dom.js';
import { dateTime, plural, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, brief, card, copyable, copyButton, empty, facts, hint, note } from '../lib/parts.js';

/**
 * @typedef {{did: string, headless: boolean}} Device
 * @typedef {{name: string, sequence: number, expires_at: number}} SignedRecord
 * @typedef {{words: string, did: string, on_chain: boolean, authenticated: boolean, revoked: boolean, trust: number,
 *   devices: Device[], record?: SignedRecord, contested: boolean}} Entry
 * @typedef {{published: boolean, words: string, did: string, devices: Device[], record?: SignedRecord,
 *   holders: number, problem?: string}} OwnRecord
 */

/** @param {Entry | OwnRecord} subject */
const recordFacts = ({ did, record, devices }) => [
  ['Key', h('span', { class: 'row' }, brief(did), copyButton(did, 'the key'))],
  ['Calls itself', record?.name ? h('bdi', {}, record.name) : '–'],
  ['Devices', devices.length ? devices.map((d) => h('div', {}, brief(d.did), d.headless ? ' headless' : ' active')) : 'None'],
  ['Record', record ? `Valid until ${dateTime(record.expires_at)}` : 'None found'],
];

/** @param {Entry} entry */
const entryView = (entry) => [
  entry.contested && note('bad', 'Several keys claim these words. Ask the owner for the DID, and look that up.'),
  facts(
    ['Words', entry.on_chain ? nameLink(entry) : entry.words],
    ['Standing', h('span', { class: 'row' },
      entry.on_chain ? badge('On the chain', 'good') : badge('Free identity', 'plain'),
      entry.authenticated ? badge('Authenticated', 'good') : badge(entry.revoked ? 'Revoked' : 'Not authenticated', 'bad'))],
    ['Trust', String(entry.trust)],
    ...recordFacts(entry)),
];

/** @param {string} text @param {boolean} headless @returns {Device[]} */
const devicesIn = (text, headless) => text.split(/[\s,]+/).filter(Boolean).map((did) => ({ did, headless }));

/** @param {import('../lib/visit.js').Visit} visit */
export default function directory(visit) {
  const region = visit.live(() => get('v1/directory'), (/** @type {OwnRecord} */ own) => card('Your record', null,
    own.problem && note('bad', sentence(`it can’t be republished: ${own.problem}`)),
    own.published ? [
      h('div', { id: 'own-words' }, copyable(own.words, 'your words')),
      facts(...recordFacts(own), ['Held by', `This node and ${plural(own.holders, 'peer')}`]),
      form({
        id: 'withdraw',
        button: 'Withdraw',
        look: 'secondary',
        async submit() {
          await send('DELETE', 'v1/directory');
          region.refresh();
          return note('good', 'Withdrawn.');
        },
      }),
    ] : empty('Nothing is published.')));
  return [
    card('Look someone up', null, form({
      id: 'lookup',
      button: 'Look up',
      fields: field('Four words or a DID', 'subject', { required: true }),
      submit: async ({ subject }) => entryView(await get(`v1/directory/${segment(subject)}`)),
    })),
    region.element,
    card('Publish', null,
      hint('A record is free and public, and earns no trust. This replaces yours, and the node keeps it published. ',
        'List devices only while you are not registered: after that, the chain’s are shown.'),
      form({
        id: 'publish',
        button: 'Publish',
        layout: 'column',
        fields: [
          field('Name (optional)', 'display', { maxlength: 128 }),
          field('Active devices’ DIDs (optional)', 'active', { maxlength: 65536 }),
          field('Headless devices’ DIDs (optional)', 'headless', { maxlength: 65536 }),
        ],
        async submit({ display, active, headless }) {
          /** @type {OwnRecord} */
          const own = await send('POST', 'v1/directory', { name: display, devices: [...devicesIn(active, false), ...devicesIn(headless, true)] });
          region.refresh();
          return note('good', `Published. Others find you as ${own.words}.`);
        },
      })),
  ];
}
