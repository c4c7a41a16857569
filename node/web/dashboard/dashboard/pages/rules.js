// Rulesets: the constants in force, and proposing and signing the next ones.

import { act, nameLink } from '../lib/acts.js';
import { get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, brief, card, copyable, eventLink, facts, hint, link, note, table } from '../lib/parts.js';

/** @typedef {{id: string, hash: string, status: string, validFrom?: string, expires_at?: number, signed: number}} Version */
/** @typedef {{changes: {field: string, from: string, to: string}[], cancels?: string}} Effect */
/** @typedef {{did: string, classes: string[], weight: number}} Issuer */
/** @typedef {{issuers?: Issuer[], pools?: {name: string, weight: number}[]}} Accredited */
/** @typedef {Version & Effect & {document: Accredited, needed: number, signatures: {signer: import('../lib/acts.js').Name, cid: string}[]}} Ruleset */
/** @typedef {{signers: number, needed: number, can_sign: boolean, versions: Version[], template: string}} Rulesets */

const maxText = 32 << 10;

/** @param {Version} version */
const statusBadge = ({ status }) => badge(status, status === 'active' ? 'good' : ['proposed', 'locked'].includes(status) ? 'warn' : 'plain');

/** @param {Version} version */
function term({ validFrom, expires_at }) {
  if (validFrom) return `Valid from ${dateTime(Date.parse(validFrom) / 1000)}`;
  return expires_at ? `Open until ${dateTime(expires_at)}` : 'Never in force';
}

/** @param {Effect} effect */
const changes = (effect) => [
  table(effect.changes, (c) => c.field, {
    Field: (c) => c.field, 'In force': (c) => c.from || 'None', New: (c) => c.to || 'Removed',
  }, 'Nothing changes.'),
  effect.cancels && note('warn', `Adopting it cancels ${effect.cancels}, which is waiting out its time lock.`),
];

/** @param {object} section @returns {string} its constants on one line */
const constants = (section) => Object.entries(section)
  .map(([name, value]) => (typeof value === 'object' ? `${name} (${constants(value)})` : `${name} ${value}`)).join(', ');

/** @param {Accredited} document */
const contents = ({ issuers = [], pools = [], ...rest }) => [
  card('Constants', null, facts(...Object.entries(rest).filter(([name]) => name !== 'id').map(
    ([name, value]) => /** @type {[string, string]} */ ([name, value instanceof Object ? constants(value) : String(value)])))),
  card('Accredited', null,
    table(issuers, (i) => i.did, {
      Issuer: (i) => (i.did.startsWith('did:web:') ? h('code', {}, i.did) : brief(i.did)),
      Classes: (i) => i.classes.join(', '),
      Weight: (i) => String(i.weight),
    }, 'No issuer is accredited.'),
    table(pools, (p) => p.name, { Pool: (p) => link('pools', p.name, p.name), Weight: (p) => String(p.weight) }, 'No pool is accredited.')),
];

/** @param {Ruleset} r @param {boolean} canSign */
const details = (r, canSign) => card(`Ruleset ${r.id}`, statusBadge(r),
  facts(
    ['Hash', copyable(r.hash, 'the hash')],
    ['Term', term(r)],
    r.status === 'proposed' && ['Signatures', `${count(r.signed)} of ${count(r.needed)}`]),
  table(r.signatures, (s) => s.cid, { Signer: (s) => nameLink(s.signer), Event: (s) => eventLink(s.cid) }, 'It is part of the genesis, so it needs no signature.'),
  r.changes.length > 0 && changes(r),
  // The key ties the button to the text that is shown.
  canSign && r.status === 'proposed' && h('div', { class: 'stack', 'data-key': r.hash },
    hint('A signature can’t be taken back.'),
    form({ id: 'ruleset-sign', button: 'Sign these changes', look: 'danger', submit: () => act('v1/ruleset/sign', { id: r.id, hash: r.hash }, 'Signed.') })));

/** @param {string} template */
const proposal = (template) => card('Propose a ruleset', null, form({
  id: 'ruleset-propose',
  button: 'Show the changes…',
  layout: 'column',
  fields: field('The ruleset, as JSON', 'text', { required: true, rows: 14, maxlength: maxText }, template),
  async submit({ text }) {
    /** @type {Effect & {id: string, withdraws?: string}} */
    const preview = await send('POST', 'v1/ruleset/preview', { text });
    return [
      changes(preview),
      preview.withdraws && note('warn', `It replaces your proposal ${preview.withdraws}, whose signatures are lost.`),
      form({ id: 'ruleset-propose-confirm', button: `Propose and sign ${preview.id}`, look: 'danger', submit: () => act('v1/ruleset/propose', { text }, 'Proposed.') }),
    ];
  },
}));

/** @param {{all: Rulesets, shown: Ruleset}} loaded */
const view = ({ all, shown }) => [
  card('Versions', null,
    hint(all.signers > 0
      ? `A proposal needs ${count(all.needed)} of ${plural(all.signers, 'signer')}, and then waits out a time lock.`
      : 'This network has no signers, so its ruleset can’t change.'),
    table(all.versions, (r) => r.id, {
      Ruleset: (r) => link('rules', r.id, r.id), Status: statusBadge, Signatures: (r) => count(r.signed), Term: term,
    }, 'No rulesets.')),
  details(shown, all.can_sign),
  contents(shown.document),
  // An adoption renews the form, whose old text would undo it.
  all.can_sign && h('div', { 'data-key': all.versions.find((r) => r.validFrom)?.hash }, proposal(all.template)),
];

/** @param {import('../lib/visit.js').Visit} visit */
export default function rules(visit) {
  const id = visit.args[0] || 'active';
  return visit.live(async () => ({ all: await get('v1/rules'), shown: await get(`v1/rules/${segment(id)}`) }), view, 2000).element;
}
