// An identity's trust and the ratings behind it, and the form that rates.

import { nameLink } from '../lib/acts.js';
import { get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, signed } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, card, eventLink, facts, hint, link, note, step, table } from '../lib/parts.js';
import { light } from '../pages.js';

/** @typedef {import('../lib/acts.js').Name} Name */
/** @typedef {{name: string, needs: number, has: boolean}} Capability */
/**
 * @typedef {Name & {trust: number, reason: string | null, distrusted: boolean, founder: boolean, mature: boolean, mature_from: number,
 *   capabilities: Capability[], ratings_saved: number, table: {height: number, next_from: number, counts_from: number}}} Trust
 */
/** @typedef {{ratings: (Name & {value: number, trust: number})[], next: string | null}} Ratings */

/** @param {import('../lib/visit.js').Visit} visit */
export default function trust(visit) {
  const path = `v1/trust/${segment(visit.args[0] || 'me')}`;
  /** Where each page shown so far began, so that one can go back. @type {Record<string, string[]>} */
  const starts = { received: [], given: [] };
  /** @param {string} direction @returns {Promise<Ratings>} */
  const page = (direction) => get(`${path}/ratings`, { direction, limit: 25, after: starts[direction].at(-1) });

  const region = visit.live(async () => {
    /** @type {Trust} */
    const subject = await get(path);
    if (light) return { subject };
    return { subject, received: await page('received'), given: await page('given') };
  }, ({ subject, received, given }) => [
    standing(subject),
    received && ratings('Ratings received', 'received', received, 'Nobody has rated this identity.'),
    given && ratings('Ratings given', 'given', given, 'This identity has rated nobody.'),
  ]);

  /** @param {string} title @param {string} direction @param {Ratings} list @param {string} none */
  function ratings(title, direction, { ratings: list, next }, none) {
    const seen = starts[direction];
    return card(title, (next !== null || seen.length > 0) && h('div', { class: 'row' },
      step(`${direction}-back`, 'Previous', seen.length > 0 && (() => { seen.pop(); region.refresh(); })),
      step(`${direction}-on`, 'Next', next !== null && (() => { if (seen.at(-1) !== next) seen.push(next); region.refresh(); }))),
    table(list, (r) => r.words, {
      Identity: (r) => link('trust', r.words, r.words),
      Rating: (r) => badge(signed(r.value), r.value > 0 ? 'good' : 'bad'),
      'Their trust': (r) => String(r.trust),
    }, none));
  }

  return [
    card('Rate an identity', null,
      hint('Ratings are public. They run from −10 to 10, and 0 withdraws one. All that you give share your trust.'),
      form({
        id: 'rate',
        button: 'Rate',
        fields: [
          field('Identity', 'to', { required: true, placeholder: 'Four words or did:key:…' }, visit.args[0] ?? ''),
          field('Rating', 'value', { required: true, type: 'number', min: -10, max: 10, step: 1 }),
        ],
        async submit({ to, value }) {
          /** @type {{cid: string, to: Name, counts_from: number}} */
          const sent = await send('POST', 'v1/ratings', { to, value: Number(value) });
          const what = Number(value) ? `Rated ${sent.to.words} ${signed(Number(value))}` : `Withdrew the rating of ${sent.to.words}`;
          return note('good', `${what}. Trust follows at about block ${count(sent.counts_from)}. `, eventLink(sent.cid, 'Follow the event'));
        },
      })),
    region.element,
    card('Look up an identity', null, form({
      id: 'trust-lookup',
      button: 'Show',
      look: 'secondary',
      fields: field('Identity', 'who', { required: true, placeholder: 'Four words or did:key:…' }),
      async submit({ who }) {
        location.hash = `#/trust/${encodeURIComponent(who)}`;
        return null;
      },
    })),
  ];
}

/** @param {Trust} t */
const standing = (t) => card('Standing', t.distrusted ? badge('Distrusted', 'bad') : t.founder && badge('Founder', 'good'),
  facts(
    ['Identity', nameLink(t)],
    ['Trust', h('strong', { id: 'trust-value' }, String(t.trust))],
    t.reason !== null && ['Why 0', `Because ${t.reason}.`],
    ['Capabilities', h('span', { class: 'row' }, t.capabilities.map((c) => badge(c.has ? c.name : `${c.name}: needs ${c.needs}`, c.has ? 'good' : 'plain')))],
    ['May rate', t.mature ? `${count(t.ratings_saved)} at once` : `From block ${count(t.mature_from)}, when it is mature`],
    ['Table', light ? 'As of the final checkpoint. A light node can’t list ratings.' : `As of block ${count(t.table.height)}. The next is in force from block ${count(t.table.next_from)}.`],
  ));
