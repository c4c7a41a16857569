// Which keys speak for this identity: devices, rotation, guardians and revocation.

import { act, nameLink } from '../lib/acts.js';
import { get } from '../lib/api.js';
import { codeReader, issue } from '../lib/codes.js';
import { h } from '../lib/dom.js';
import { count, dateTime } from '../lib/format.js';
import { checkbox, field, form } from '../lib/forms.js';
import { badge, brief, card, eventLink, facts, hint, link, note, table } from '../lib/parts.js';
import { recoveryAlarm } from '../lib/recovery.js';
import { light } from '../pages.js';

/** @typedef {import('../lib/recovery.js').Custody} Custody */
/** @typedef {{number: number, old: string, new: string, how: string, height: number, event: string}} KeyLink */

const gigabyte = 1e9;

/** @returns {Promise<{held: Custody | null, links: KeyLink[]}>} */
async function load() {
  if (!(await get('api/my-identity')).registered) return { held: null, links: [] };
  const [held, links] = await Promise.all([get('v1/identities/me/custody'), light ? [] : get('v1/identities/me/keys')]);
  return { held, links };
}

/** @param {import('../lib/visit.js').Visit} visit */
export default function keys(visit) {
  return visit.live(load, ({ held, links }) => {
    if (held === null) return [joinAsDevice(), recoverIdentity(), codeReader()];
    const main = held.role === 'main' && !held.retired;
    return [
      recoveryAlarm(held), mainKey(held, main), devices(held, main), codeReader(), guardians(held, main),
      (held.role === 'active' || held.role === 'headless') && joinAsDevice(held.identity.words),
      links.length > 0 && history(links), main && revocation(),
    ];
  }).element;
}

/** @param {string} label @param {string} name @param {Record<string, string>} options labels by value */
const menu = (label, name, options) => h('label', { class: 'field' }, h('span', {}, label),
  h('select', { name }, Object.entries(options).map(([value, text]) => h('option', { value }, text))));

/** @param {Custody} held @param {boolean} main */
const mainKey = (held, main) => card('Main key', badge(`This node’s key: ${held.role}`, held.role === 'frozen' ? 'bad' : 'plain'),
  held.retired && note('bad', 'This identity has revoked itself.'),
  facts(['Identity', nameLink(held.identity)], ['Key', [brief(held.identity.did), ` ${held.key_type}`]],
    ['Fingerprint', h('code', {}, held.fingerprint)], ['In use since', dateTime(held.key_since)]),
  main && !light && form({
    id: 'rotate', button: 'Rotate the key', look: 'secondary', layout: 'column',
    fields: [
      menu('Type of the new key', 'keytype', { '': 'As now', p256: 'P-256', ed25519: 'Ed25519', 'ml-dsa-65': 'ML-DSA-65 (post-quantum)' }),
      h('label', { class: 'check' }, h('input', { type: 'checkbox', name: 'sure', required: true }), 'Freeze the present key for good'),
    ],
    submit: ({ keytype }) => act('v1/key/rotate', { type: keytype }, 'The rotation is sent. Back up the new key, and prepare a new revocation statement.'),
  }));

/** @param {Custody} held @param {boolean} main */
const devices = (held, main) => card('Devices', held.quorum > 0 && badge(`${held.quorum} must approve`, 'plain'),
  table(held.devices, (d) => d.fingerprint, {
    Name: (d) => d.name,
    Role: (d) => d.role,
    Fingerprint: (d) => brief(d.fingerprint),
    Endpoint: (d) => d.endpoint,
    Storage: (d) => `${count(d.storage_bytes / gigabyte)} GB`,
    'Reported build': (d) => brief(d.build_digest),
  }, 'No devices. On a node started with --no-register, make a code on this page, and paste it below.'),
  main && held.devices.length > 0 && [
    form({
      id: 'remove', button: 'Remove', look: 'danger',
      fields: field('Name or fingerprint of a device to freeze for good', 'device', { required: true }),
      submit: ({ device }) => act('v1/devices/remove', { device }, 'The removal is sent.'),
    }),
    form({
      id: 'quorum', button: 'Set', look: 'secondary',
      fields: field('Active devices that must approve a high-value act', 'quorum', { type: 'number', min: 0, required: true }),
      submit: ({ quorum }) => act('v1/devices/quorum', { quorum: Number(quorum) }, 'The quorum is sent.'),
    }),
    hint('If fewer active devices are left than must approve, only guardians can change this identity’s keys again.'),
  ]);

/** @param {import('../lib/recovery.js').Guardians} circle */
const members = (circle) => (circle.members.length === 0
  ? 'None'
  : [`Any ${circle.threshold} of`, circle.members.map((name) => h('div', {}, nameLink(name)))]);

/** @param {Custody} held @param {boolean} main */
const guardians = (held, main) => card('Guardians', null,
  hint('Guardians can replace a lost key, after a delay in which it can object. A change of guardians waits too; naming the present ones calls it off.'),
  facts(['Now', members(held.guardians)], held.next_guardians && [`From ${dateTime(held.next_guardians_at)}`, members(held.next_guardians)]),
  main && form({
    id: 'guardians', button: 'Name guardians', look: 'secondary', layout: 'column',
    fields: [
      field('Guardians by words or key, one to a line', 'guardians', { rows: 3, maxlength: 60000 }),
      field('How many must approve (0 with no guardians)', 'threshold', { type: 'number', min: 0, required: true }),
    ],
    submit: (values) => act('v1/recovery/guardians', {
      guardians: values.guardians.split('\n').filter((line) => line.trim()), threshold: Number(values.threshold),
    }, 'The guardians are sent.'),
  }),
  form({
    id: 'withdraw', button: 'Withdraw', look: 'secondary',
    fields: field('As a guardian, take back your approval of the recovery of', 'identity', { required: true }),
    submit: ({ identity }) => act('v1/recovery/withdraw', { identity }, 'The withdrawal is sent.'),
  }));

/** @param {string} [own] the identity whose device this node is already */
const joinAsDevice = (own = '') => card(own ? 'Update this device' : 'Make this node a device', null, form({
  id: 'request', button: 'Make a code', layout: 'column',
  fields: [
    field('The identity’s words or key', 'identity', { required: true }, own),
    field('Public name of this device', 'label', { maxlength: 64 }),
    field('Public endpoint', 'endpoint', { maxlength: 200, placeholder: 'node.example.org:6000' }),
    field('Storage offered, in GB', 'storage', { type: 'number', min: 0, max: 1e6, step: 'any' }),
    !own && checkbox('Active: it may sign in and act, and not only answer challenges', 'active'),
  ],
  submit: (values) => issue('v1/devices/request', {
    identity: values.identity, name: values.label, endpoint: values.endpoint,
    role: 'active' in values ? 'active' : '', storage_bytes: Math.round(Number(values.storage) * gigabyte),
  }, 'Use this code at the main key.'),
}));

const recoverIdentity = () => card('Recover an identity with this key', null, form({
  id: 'recover', button: 'Make a code',
  fields: field('The lost identity’s words or key', 'identity', { required: true }),
  submit: ({ identity }) => issue('v1/recovery/request', { identity }, 'Send this code to your guardians, and read them the fingerprint. Don’t register this key meanwhile.'),
}));

/** @param {KeyLink[]} links */
const history = (links) => card('Earlier keys', null, table(links, (l) => l.number, {
  'Old key': (l) => brief(l.old),
  'New key': (l) => brief(l.new),
  By: (l) => l.how,
  Block: (l) => link('blocks', l.height, count(l.height)),
  Event: (l) => eventLink(l.event),
}, ''));

const revocation = () => card('Revocation statement', null,
  hint('Whoever has the statement can end this identity for good, from any node. Preparing it sends nothing.'),
  form({
    id: 'revocation', button: 'Prepare', look: 'secondary',
    submit: () => issue('v1/revocation/prepare', {}, 'Keep this secret and away from this computer. It counts until the key changes.'),
  }));
