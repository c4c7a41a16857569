// An identity's score, factor by factor, with its vouches and the form that vouches.

import { nameLink } from '../lib/acts.js';
import { get, segment, send } from '../lib/api.js';
import { h, svg } from '../lib/dom.js';
import { count, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, card, choice, eventLink, facts, hint, link, note, table, when } from '../lib/parts.js';

/** @typedef {import('../lib/acts.js').Name} Name */
/** @typedef {'K' | 'A' | 'V' | 'R' | 'T'} Factor */
/** @typedef {{factor: Factor, what: string, cid: string | null, from: Name | null, weight: number, why: string | null}} Item */
/**
 * @typedef {Name & {ctx: string, score: number, reason: string | null, flags: string[], ruleset: {id: string},
 *   factors: Record<Factor, number>, points: Record<Factor, number>, max_points: Record<Factor, number>,
 *   table: {height: number, next_from: number}, evidence: Item[], pending: Item[], changes: string[], truncated: string[]}} Score
 */
/** @typedef {Name & {ctx: string, cid: string, at: number}} Vouch */
/** @typedef {{ctx: string, total: number, left: number, obstacle: string | null}} Budget */
/** @typedef {{epoch: string, bond: string, budgets: Budget[], given: Vouch[], received: Vouch[], truncated: boolean}} Vouches */

const contexts = ['general', 'commerce', 'hiring'];

/** @type {Record<Factor, string>} */
const factorNames = { K: 'Personhood', A: 'Credentials', V: 'Vouches', R: 'Verdicts', T: 'Time' };

/** @param {import('../lib/visit.js').Visit} visit */
export default function score(visit) {
  const who = visit.args[0] || 'me';
  let ctx = contexts[0];

  const region = visit.live(async () => ({
    /** @type {Score} */
    record: await get('v1/scores', { did: who, ctx }),
    /** @type {Vouches} */
    vouches: await get(`v1/vouches/${segment(who)}`),
  }), ({ record, vouches }) => [
    card('Score', choice('Context', contexts, record.ctx, (name) => { ctx = name; region.refresh(); }), summary(record), breakdown(record)),
    card('Behind the score', null, items(record.evidence, 'Nothing counts yet.'),
      record.truncated.length > 0 && hint(`There is more behind ${record.truncated.join(' and ')} than is listed.`)),
    record.pending.length + record.changes.length > 0 && card('Since the table', null,
      record.changes.map((change) => hint(change)), record.pending.length > 0 && items(record.pending, '')),
    budgets(vouches),
    vouchList('Vouches received', vouches.received, 'Nobody vouches for this identity.'),
    vouchList('Vouches given', vouches.given, 'This identity vouches for nobody.'),
    vouches.truncated && hint('There are more vouches than are listed.'),
  ]);

  return [region.element, vouchForm(visit.args[0] ?? ''), card('Look up an identity', null, form({
    id: 'score-lookup',
    button: 'Show',
    look: 'secondary',
    fields: field('Identity', 'who', { required: true, placeholder: 'Four words or did:key:…' }),
    async submit(values) {
      location.hash = `#/score/${encodeURIComponent(values.who)}`;
      return null;
    },
  }))];
}

/** @param {Vouches} vouches */
export const budgets = (vouches) => card(`Budget for ${vouches.epoch}`, null, table(vouches.budgets, (b) => b.ctx, {
  Context: (b) => b.ctx,
  Left: (b) => `${b.left} of ${b.total}`,
  Note: (b) => b.obstacle ? sentence(b.obstacle) : '',
}, ''), hint(vouches.bond));

/** @param {Score} s */
const summary = (s) => facts(
  ['Identity', nameLink(s)],
  // Rounded down, so that too little never reads as enough.
  ['Score', [h('strong', { id: 'score-value' }, (Math.floor(s.score * 100 + 1e-6) / 100).toFixed(2)), ` of 100 in ${s.ctx}`]],
  s.reason !== null && ['Why 0', sentence(s.reason)],
  s.flags.length > 0 && ['Flagged', h('span', { class: 'row' }, s.flags.map((flag) => badge(flag.replace('_', ' '), 'bad')))],
  ['Table', `As of block ${count(s.table.height)}, under ruleset ${s.ruleset.id}. The next is in force from block ${count(s.table.next_from)}.`],
);

/** All bars share a scale, and each track is as long as its factor's cap allows. @param {Score} s */
function breakdown(s) {
  const longest = Math.max(...Object.values(s.max_points).map(Math.abs), 1);
  /** @param {number} points @param {string} colour */
  const bar = (points, colour) => svg('rect', { width: 200 * Math.abs(points) / longest, height: 12, rx: 2, fill: `var(--${colour})` });
  return table(/** @type {Factor[]} */ (Object.keys(factorNames)), (f) => f, {
    Factor: (f) => `${f} · ${factorNames[f]}`,
    Share: (f) => svg('svg', { width: 200, height: 12, 'aria-hidden': 'true' }, bar(s.max_points[f], 'line'), bar(s.points[f], f === 'R' ? 'bad' : 'accent')),
    Points: (f) => `${s.points[f].toFixed(2)} of ${s.max_points[f]}`,
    Value: (f) => s.factors[f].toFixed(3),
  }, '');
}

/** @param {Item[]} list @param {string} none */
const items = (list, none) => table(list, (i) => `${i.factor} ${i.cid} ${i.what}`, {
  Factor: (i) => factorNames[i.factor],
  What: (i) => i.from ? link('score', i.from.words, i.what) : i.what,
  Weight: (i) => i.weight.toFixed(4),
  Event: (i) => i.cid ? eventLink(i.cid) : '',
  Note: (i) => i.why ?? '',
}, none);

/** @param {string} title @param {Vouch[]} list @param {string} none */
const vouchList = (title, list, none) => card(title, null, table(list, (u) => u.cid, {
  Identity: (u) => link('score', u.words, u.words),
  Context: (u) => u.ctx,
  When: (u) => when(u.at),
  Event: (u) => eventLink(u.cid),
}, none));

/** @param {string} to */
export const vouchForm = (to) => card('Vouch for an identity', null,
  hint('A vouch is public and can’t be withdrawn. Part of your own score is its bond, which you lose if a jury convicts the identity.'),
  form({
    id: 'vouch',
    button: 'Vouch',
    fields: [
      field('Identity', 'to', { required: true, placeholder: 'Four words or did:key:…' }, to),
      h('label', { class: 'field' }, h('span', {}, 'Context'), h('select', { name: 'ctx' }, contexts.map((name) => h('option', { value: name }, name)))),
    ],
    async submit(values) {
      /** @type {{cid: string, to: Name, ctx: string, counts_from: number}} */
      const sent = await send('POST', 'v1/vouches', { to: values.to, ctx: values.ctx });
      return note('good', `Vouched for ${sent.to.words} in ${sent.ctx}. The score follows at about block ${count(sent.counts_from)}. `, eventLink(sent.cid, 'Follow the event'));
    },
  }));
