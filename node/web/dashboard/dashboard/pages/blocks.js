// The block explorer: the latest blocks, one block, and one event.

import { get, segment } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, eventName, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, brief, card, copyable, eventLink, facts, identityLink, link, Pager, step, table, when } from '../lib/parts.js';
import { light } from '../pages.js';

/** @typedef {import('../lib/visit.js').Visit} Visit */

const pageSize = 15;
/** Events' CIDs name the JSON codec, and so begin alike. */
const eventCID = /^bagaaiera/i;

/** @param {Visit} visit */
export default function blocks(visit) {
  const [ref, cid] = visit.args;
  if (ref === 'event') return visit.live(() => get(`v1/events/${segment(cid ?? '')}`), (status) => eventView(cid, status)).element;
  return ref ? blockView(visit, ref) : latest(visit);
}

/** @param {string} account */
const miner = (account) => (/^0+$/.test(account) ? 'Nobody' : h('a', { href: `#/identities?q=${encodeURIComponent(account)}` }, brief(account)));

/** @param {Visit} visit */
function latest(visit) {
  /** The height above each older page that has been opened. @type {number[]} */
  let pages = [];
  /** @param {number[]} to */
  const go = (to) => () => { pages = to; region.refresh(); };
  const region = visit.live(async () => {
    const at = pages;
    /** @type {import('../lib/types.js').BlockSummary[]} */
    const list = await get('v1/blocks', { before: at.at(-1), limit: pageSize });
    return { at, list, lowest: list.at(-1)?.height ?? 0 };
  }, ({ at, list, lowest }) => [
    table(list, (b) => b.hash, {
      Height: (b) => link('blocks', b.height, count(b.height)),
      Mined: (b) => when(b.time / 1000),
      Events: (b) => (b.pruned ? 'Pruned' : count(b.events)),
      Miner: (b) => h('span', { class: 'row' }, miner(b.miner), b.mine && badge('You', 'good')),
      Hash: (b) => brief(b.hash),
    }, 'No blocks here.'),
    h('div', { class: 'pager' }, step('previous', 'Newer', at.length > 0 && go(at.slice(0, -1))), step('next', 'Older', lowest > 0 && go([...at, lowest]))),
  ]);
  return card('Chain', null,
    form({
      id: 'find',
      button: 'Find',
      fields: field('A block’s height, hash or CID, or an event’s CID', 'ref', { required: true, type: 'search' }),
      async submit({ ref }) {
        location.hash = `#/blocks/${eventCID.test(ref) ? 'event/' : ''}${encodeURIComponent(ref.replaceAll(',', ''))}`;
        return null;
      },
    }),
    region.element);
}

/** @param {Visit} visit @param {string} ref */
function blockView(visit, ref) {
  const pager = new Pager();
  const region = visit.live(() => get(`v1/blocks/${segment(ref)}`), (/** @type {import('../lib/types.js').Block} */ block) => [
    card(`Block ${count(block.height)}`, block.main_chain ? badge('Main chain', 'good') : badge('Losing fork', 'warn'),
      facts(
        ['Mined', dateTime(block.time / 1000)],
        ['Miner', miner(block.miner)],
        ['Difficulty', `${count(block.difficulty)} hashes`],
        block.height > 0 && ['Parent', link('blocks', block.parent, brief(block.parent))],
        ['Hash', copyable(block.hash, 'the hash')],
        ['CID', copyable(block.cid, 'the CID')],
        ['State root', copyable(block.state_root, 'the state root')])),
    card('Events', null, pager.show(block.events.map((event, i) => ({ ...event, cid: block.event_cids[i] })), (events) => table(events, (e) => e.cid, {
      Type: (e) => eventName(e.type),
      From: (e) => identityLink(e.from),
      To: (e) => e.to && identityLink(e.to),
      Event: (e) => eventLink(e.cid),
    }, 'This block holds no events.'), region.redraw)),
  ], Infinity);
  return region.element;
}

/** @param {string} cid @param {import('../lib/types.js').EventStatus} status */
export function eventView(cid, { status, height, reason, event }) {
  return card(event ? eventName(event.type) : 'Event',
    badge(status[0].toUpperCase() + status.slice(1), status === 'pending' ? 'warn' : status === 'dropped' ? 'bad' : 'good'),
    facts(
      height !== null && [light ? 'Final by block' : 'Block', link('blocks', height, count(height))],
      reason !== null && ['Why it was dropped', sentence(reason)],
      event && ['From', identityLink(event.from)],
      event?.to ? ['To', identityLink(event.to)] : null,
      ['CID', copyable(cid, 'the CID')]),
    event && h('pre', {}, JSON.stringify(event, null, 2)));
}
