// The web of trust: where an identity stands, and declaring, certifying, renewing and leaving.

import { act, nameLink } from '../lib/acts.js';
import { get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { neighbourhood, roleOf } from '../lib/neighbourhood.js';
import { badge, card, eventLink, facts, hint, link, note, step, table } from '../lib/parts.js';
import { light } from '../pages.js';

/** @typedef {import('../lib/neighbourhood.js').WotName} WotName */
/** @typedef {WotName & {expires_at: number}} Certification */
/** @typedef {WotName & {turn_at: number, dies_at: number, in_time: boolean}} Waiting */
/**
 * @typedef {WotName & {state: 'undeclared' | 'candidate' | 'member' | 'former', renewing: boolean, missing: string[], warning?: string,
 *   expires_at?: number, certified_until?: number, certifications: number, needed: number,
 *   distance: {sentries: number, reached_sentries: number, needed_sentries: number, steps: number, passes: boolean, senior: boolean},
 *   helpers: (WotName & {gain: number, next_turn_at?: number})[], stock: number, max_stock: number, next_turn_at?: number,
 *   received: Certification[], issued: Certification[], incoming: Waiting[], queue: Waiting[]}} Status
 */
/** @typedef {{total: number, members: (Certification & {received: number, issued: number})[], next: string | null}} Members */

const states = { undeclared: 'Not declared', candidate: 'Candidate', member: 'Member', former: 'Former member' };
const anyName = { required: true, placeholder: 'Pseudonym, four words or did:key:…' };

/** @param {WotName} n */
const person = (n) => [link('wot', n.words, h('bdi', {}, n.pseudonym || n.words)), n.pseudonym && h('div', { class: 'muted' }, n.words)];

/** @param {number} [at] */
const turn = (at) => (at ? dateTime(at) : 'Now');

/** @param {string} who @returns {Promise<Status>} */
const statusOf = (who) => get(`v1/wot/identities/${segment(who)}`);

/** @param {Status} s */
const standing = (s) => card('Standing', h('span', { id: 'wot-state' }, badge(s.sentry ? 'Member and sentry' : states[s.state], s.member ? 'good' : 'warn')),
  s.warning && note('warn', sentence(s.warning)),
  s.missing.length > 0 && note('warn', h('h3', {}, 'Missing'), h('ul', {}, s.missing.map((lack) => h('li', {}, sentence(lack))))),
  facts(
    ['Pseudonym', s.pseudonym ? h('bdi', {}, s.pseudonym) : 'None'],
    ['Identity', nameLink(s)],
    ['Certifications', `${count(s.certifications)}; a member needs ${count(s.needed)}`],
    !light && ['Distance', `Reached by ${count(s.distance.reached_sentries)} of ${s.distance.senior ? plural(s.distance.sentries, 'senior sentry', 'senior sentries') : plural(s.distance.sentries, 'sentry', 'sentries')} `
      + `within ${plural(s.distance.steps, 'step')}; a member needs ${count(s.distance.needed_sentries)}`],
    !!s.expires_at && [s.member ? 'Membership ends' : 'Request ends', dateTime(s.expires_at)],
    !!s.certified_until && ['Certified until', dateTime(s.certified_until)],
    s.member && ['Stock', `${count(s.stock)} of ${count(s.max_stock)} left`],
    s.member && ['Next turn', turn(s.next_turn_at)]));

/** @param {string} title @param {Certification[]} list */
const inForce = (title, list) => list.length > 0 && card(title, null,
  table(list, (c) => c.words, { Identity: person, 'Who is': roleOf, Expires: (c) => dateTime(c.expires_at) }, ''));

/** @param {string} title @param {Waiting[]} list */
const waiting = (title, list) => list.length > 0 && card(title, null, table(list, (c) => c.words, {
  Identity: person, Turn: (c) => (c.in_time ? dateTime(c.turn_at) : badge('Dies before its turn', 'bad')), Dies: (c) => dateTime(c.dies_at),
}, ''));

/** @param {Status} s */
const helpers = (s) => s.helpers.length > 0 && card('Members who could help', null,
  hint('Ask only those who know you.'),
  table(s.helpers, (m) => m.words, { Member: person, 'More sentries': (m) => count(m.gain), 'Next turn': (m) => turn(m.next_turn_at) }, ''));

const declareCard = () => card('Declare yourself', null,
  hint('The pseudonym is public, and no other may look like it.'),
  form({
    id: 'wot-declare',
    button: 'Declare',
    fields: field('Pseudonym', 'pseudonym', { required: true }),
    submit: ({ pseudonym }) => act('v1/wot/declare', { pseudonym }, 'You are declared.'),
  }));

/** @param {Status} to */
const confirmCertifying = (to) => [
  facts(['Pseudonym', h('bdi', {}, to.pseudonym || 'None')], ['Words', h('strong', {}, to.words)]),
  note('warn', 'By certifying you assert, in public, that:', h('ul', {},
    ['you know this person;', 'they hold the key with these words;', 'it is their only member identity.'].map((claim) => h('li', {}, claim))),
  'A certification can’t be withdrawn.'),
  form({
    id: 'wot-certify-confirm',
    button: 'I assert this: certify',
    async submit() {
      // By key, as a pseudonym may pass to someone else while the question is open.
      /** @type {{cid: string, waiting?: Waiting}} */
      const { cid, waiting: w } = await send('POST', 'v1/wot/certify', { to: to.did });
      const wait = w && (w.in_time ? `It waits its turn until about ${dateTime(w.turn_at)}. ` : `It dies at ${dateTime(w.dies_at)}, before its turn comes. `);
      return note(w && !w.in_time ? 'warn' : 'good', `You have certified ${to.words}. `, wait, eventLink(cid, 'Follow the event'));
    },
  }),
];

/** @param {string} chosen */
const certifyCard = (chosen) => card('Certify a person', null,
  hint('Certifying someone again renews your certification.'),
  form({
    id: 'wot-certify',
    button: 'Review',
    fields: field('Identity', 'to', anyName, chosen),
    async submit({ to }) {
      const found = await statusOf(to);
      return found.state !== 'undeclared' ? confirmCertifying(found) : note('bad', `${found.words} has not declared itself yet.`);
    },
  }));

/** @param {Status} s */
const membershipCard = (s) => card('Your membership', null,
  s.member && hint(light ? 'A light node never renews it by itself.' : 'Your node renews it by itself while it runs.'),
  !s.renewing && s.state !== 'candidate' && form({ id: s.member ? 'wot-renew' : 'wot-return', button: s.member ? 'Renew now' : 'Ask to come back', look: 'secondary', submit: () => act('v1/wot/renew', {}, 'The renewal is sent.') }),
  !!s.expires_at && form({
    id: 'wot-leave',
    button: 'Leave…',
    look: 'secondary',
    submit: async () => [
      note('warn', 'Leaving ends your membership and your dividend. You can no longer certify, sites that require membership refuse you, and your node stops renewing.'),
      form({ id: 'wot-leave-confirm', button: 'Leave the web of trust', look: 'danger', submit: () => act('v1/wot/leave', {}, 'You are leaving.') }),
    ],
  }));

/** @param {import('../lib/visit.js').Visit} visit */
function members(visit) {
  /** Where each page shown so far began, so that one can go back. @type {string[]} */
  const starts = [];
  const region = visit.live(() => get('v1/wot/members', { limit: 25, after: starts.at(-1) }), (/** @type {Members} */ { total, members: list, next }) => card('Members',
    h('div', { class: 'row' }, plural(total, 'member'), (next !== null || starts.length > 0) && [
      step('members-back', 'Previous', starts.length > 0 && (() => { starts.pop(); region.refresh(); })),
      step('members-on', 'Next', next !== null && (() => { if (starts.at(-1) !== next) starts.push(next); region.refresh(); })),
    ]),
    table(list, (m) => m.words, {
      Member: person, 'Who is': roleOf, Received: (m) => count(m.received), Issued: (m) => count(m.issued), 'Membership ends': (m) => dateTime(m.expires_at),
    }, 'The web of trust has no members.')), 5000);
  return region.element;
}

/** @param {import('../lib/visit.js').Visit} visit */
export default function wot(visit) {
  const other = visit.args[0] ?? '';
  const region = visit.live(() => statusOf(other || 'me'), (s) => [
    standing(s),
    !other && !s.pseudonym && declareCard(),
    !light && s.state !== 'undeclared' && card('Neighbourhood', null, neighbourhood(s)),
    (other ? s.state !== 'undeclared' : s.member) && certifyCard(other),
    helpers(s),
    inForce('Certifications received', s.received), waiting('Certifications on their way', s.incoming),
    inForce('Certifications issued', s.issued), waiting('Queue', s.queue),
    !other && s.state !== 'undeclared' && membershipCard(s),
  ]);
  return [
    region.element,
    card('Look up an identity', null, form({
      id: 'wot-lookup',
      button: 'Show',
      look: 'secondary',
      fields: field('Identity', 'who', anyName),
      async submit({ who }) {
        location.hash = `#/wot/${encodeURIComponent(who)}`;
        return null;
      },
    })),
    light ? hint('A light node can’t list members or certifications, or work out the distance.') : members(visit),
  ];
}
