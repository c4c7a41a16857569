// Challenges from and to this node, each with the reason for its outcome.

import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { field, form } from '../lib/forms.js';
import { badge, card, choice, eventLink, hint, identityLink, note, Pager, table, when } from '../lib/parts.js';

/** @typedef {import('../lib/types.js').Challenge} Challenge */

/** @type {Record<string, (c: Challenge) => boolean>} */
const filters = { All: () => true, Incoming: (c) => c.incoming, Issued: (c) => !c.incoming, Missed: (c) => c.status === 'ignored' };

/** @type {Record<Challenge['status'], [string, import('../lib/parts.js').Tone]>} */
const outcomes = { pending: ['Pending', 'warn'], solved: ['Solved', 'good'], ignored: ['Missed', 'bad'], void: ['Void', 'plain'] };

/** @param {import('../lib/visit.js').Visit} visit */
export default function challenges(visit) {
  let filter = 'All';
  const pager = new Pager();
  const region = visit.live(() => get('v1/history/challenges'), (/** @type {Challenge[]} */ all) => card('History',
    choice('Show', Object.keys(filters), filter, (name) => { filter = name; pager.first = 0; region.redraw(); }),
    pager.show(all.filter(filters[filter]).reverse(), rows, region.redraw)));

  return [
    card('Challenge an identity', null,
      hint('The node issues and answers challenges by itself, and saves a few for you to aim. The target must be present.'),
      form({
        id: 'challenge',
        button: 'Challenge',
        fields: field('Target', 'target', { required: true, placeholder: 'Four words, did:key:… or a key in hex' }, visit.query.get('target') ?? ''),
        async submit({ target }) {
          const sent = await send('POST', 'api/challenge', { target_pubkey: target });
          region.refresh();
          return note('good', 'Sent challenge ', eventLink(sent.cid), '.');
        },
      })),
    region.element,
  ];
}

/** @param {Challenge[]} list */
const rows = (list) => table(list, (c) => c.cid, {
  Issued: (c) => eventLink(c.cid, when(c.issued_at)),
  With: (c) => h('span', { class: 'nowrap' }, c.incoming ? 'from ' : 'to ', identityLink(c.incoming ? c.issuer : c.target)),
  Outcome: (c) => badge(...outcomes[c.status]),
  Reason: (c) => c.reason,
}, 'No such challenges yet.');
