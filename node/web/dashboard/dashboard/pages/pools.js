// Identity pools: running one, getting a place in one, and earning its bounty.

import { act, nameLink } from '../lib/acts.js';
import { get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { card, copyButton, empty, facts, hint, note, table, when } from '../lib/parts.js';
import { askFirst, credits, destroyedShare, ownPlaces, pagedCard, placeState, poolLink } from '../lib/pools.js';
import { proofTable, proofView } from '../lib/proofs.js';

/** @typedef {import('../lib/pools.js').Pool} Pool */
/** @typedef {import('../lib/pools.js').Place} Place */
/** @typedef {import('../lib/pools.js').Places} Places */
/** @typedef {import('../lib/pools.js').PoolRequest} PoolRequest */
/** @typedef {import('../lib/visit.js').Visit} Visit */

const maxCode = 15 << 10;

/** @param {string} words */
const slug = (words) => words.replaceAll(' ', '-');

/** @param {Pool[]} list */
const poolTable = (list) => table(list, (p) => p.name, {
  Pool: (p) => poolLink(p.name), Members: (p) => count(p.members), Fee: (p) => p.fee, Fund: (p) => p.fund, Proofs: (p) => count(p.proofs), Destroyed: destroyedShare,
}, 'There is no pool yet.');

/** @param {PoolRequest} r */
const withdrawForm = ({ pool }) => form({ id: `withdraw-${pool}`, button: 'Withdraw', look: 'secondary', submit: () => act('v1/pool/withdraw', { pool }, 'Withdrawn, with a full refund.') });

/** @param {string} path @param {object} body */
async function makeConsent(path, body) {
  /** @type {{code: string, with: import('../lib/acts.js').Name, expires_at: number}} */
  const consent = await send('POST', path, body);
  return [
    note('good', 'Give this code to ', nameLink(consent.with), ` before ${dateTime(consent.expires_at)}.`),
    field('Link code', 'made', { rows: 4, readonly: true, maxlength: maxCode }, consent.code),
    h('div', {}, copyButton(consent.code, 'the link code')),
  ];
}

/** @param {Places} own */
const ownCards = (own) => [
  card('Your places', null,
    table(own.places, (p) => p.pool, {
      Pool: (p) => poolLink(p.pool), Identifier: (p) => h('code', {}, p.identifier), Since: (p) => when(p.issued_at), State: placeState,
    }, 'You have no place. Choose a pool to ask for one.')),
  own.requests.length > 0 && card('Your requests', null,
    table(own.requests, (r) => r.pool, { Pool: (r) => poolLink(r.pool), 'Refunded at': (r) => dateTime(r.expires_at), Withdraw: withdrawForm }, '')),
  card('Links', null,
    hint('A link joins two identities of yours, and their places, in public. One side makes a code, and the other enters it.'),
    table(own.links, (l) => l.words, {
      'Linked to': nameLink,
      'With places in': (l) => h('span', { class: 'row' }, l.pools.map(poolLink)),
      Undo: (l) => form({ id: `unlink-${slug(l.words)}`, button: 'Unlink', look: 'secondary', submit: () => act('v1/pool/unlink', { identity: l.words }, 'Unlinked.') }),
    }, 'You have no link.'),
    askFirst({ action: 'consent', button: 'Make a code', agree: 'Agree to the link', look: 'secondary', fields: field('The other identity’s words or key', 'identity', { required: true }), take: makeConsent }),
    askFirst({ action: 'link', button: 'Link', agree: 'Make the link', look: 'secondary', fields: field('The other identity’s code', 'code', { required: true, maxlength: maxCode }) })),
  card('Run a pool', null,
    hint('You decide who gets a place. What you don’t keep of each fee pays whoever proves that they got several.'),
    askFirst({
      action: 'create',
      button: 'Create',
      agree: 'Create the pool',
      fields: [
        field('Name', 'name', { required: true, maxlength: 32 }),
        field('Fee, in credits', 'fee', { required: true, inputmode: 'decimal' }),
        field('Your share, in percent', 'share', { inputmode: 'decimal', placeholder: '0' }),
      ],
    })),
];

const unregistered = () => card('Your places', null, empty('This node’s key is not registered yet, so it can only look.'));

/** @param {Pool} p @param {Places} own */
function ownPlace(p, own) {
  const place = own.places.find(({ pool }) => pool === p.name), request = own.requests.find(({ pool }) => pool === p.name);
  return card('Your place', place && placeState(place),
    place && facts(['Identifier', h('code', {}, place.identifier)]),
    request ? [hint(`Your request awaits the operator. Its fee comes back at ${dateTime(request.expires_at)} if there is no answer.`), withdrawForm(request)]
      : (!place || place.state === 'destroyed') && askFirst({ action: 'request', button: 'Ask for a place', agree: `Pay ${credits(p.fee)} and ask`, given: { pool: p.name } }));
}

/** @param {{pool: Pool, own: Places | null}} data */
const describe = ({ pool: p, own }) => [
  card(`Pool ${p.name}`, h('a', { href: '#/pools' }, 'All pools'),
    facts(
      ['Operator', nameLink(p.operator)],
      ['Fee', `${credits(p.fee)}, of which the operator gets ${p.share}%`],
      ['Members', count(p.members)],
      ['Fund', credits(p.fund)],
      ['Successful proofs', count(p.proofs)],
      ['Destroyed', `${plural(p.destroyed, 'place')}, ${destroyedShare(p)} of those issued`])),
  own ? ownPlace(p, own) : unregistered(),
  own && card('Bounty', null,
    hint(`If you hold several places here, prove it. A proof of ${count(p.max_size)} now earns ${credits(p.reward)}, beside its deposits and fees.`),
    askFirst({ action: 'start', button: 'Start a proof', agree: `Pay ${credits(p.deposit)} and start`, look: 'secondary', given: { pool: p.name } })),
];

/** @param {PoolRequest} r */
function answerForms({ pool, from }) {
  const given = { pool, identity: from.words };
  return h('div', { class: 'stack' },
    askFirst({
      action: 'accept', id: `accept-${slug(from.words)}`, button: 'Accept', agree: 'Issue the place', given,
      fields: field('Public identifier, with no personal detail', 'identifier', { required: true, maxlength: 64 }),
    }),
    form({ id: `reject-${slug(from.words)}`, button: 'Reject', look: 'secondary', submit: () => act('v1/pool/reject', given, 'Rejected, with a full refund.') }));
}

/** @param {Place[]} list */
const memberTable = (list) => table(list, (p) => p.identifier, {
  Identifier: (p) => h('code', {}, p.identifier), Holder: (p) => nameLink(p.holder), Since: (p) => when(p.issued_at), State: placeState,
}, 'The pool has issued no place.');

/** @param {Visit} visit @param {string} name */
function poolView(visit, name) {
  const path = `v1/pools/${segment(name)}`;
  let operating = false;
  async function load() {
    /** @type {[Pool, Places | null]} */
    const [pool, own] = await Promise.all([get(path), ownPlaces()]);
    operating = pool.operator.words === own?.identity.words;
    return { pool, own };
  }
  return [
    visit.live(load, describe).element,
    pagedCard(visit, 'Requests', `${path}/requests`, (/** @type {PoolRequest[]} */ list) => table(list, (r) => r.from.words, {
      From: (r) => nameLink(r.from), 'Refunded at': (r) => dateTime(r.expires_at), ...(operating && { Answer: answerForms }),
    }, 'No request is open.')),
    pagedCard(visit, 'Proofs', `${path}/proofs`, proofTable),
    pagedCard(visit, 'Members', `${path}/members`, memberTable),
  ];
}

/** @param {Visit} visit */
export default function pools(visit) {
  const [name, proof] = visit.args;
  if (proof) return proofView(visit, proof);
  if (name) return poolView(visit, name);
  return [
    pagedCard(visit, 'Pools', 'v1/pools', poolTable),
    visit.live(async () => ({ own: await ownPlaces() }), ({ own }) => (own ? ownCards(own) : unregistered())).element,
  ];
}
