// One event on a light node, which has no block explorer.

import { get, segment } from '../lib/api.js';
import { field, form } from '../lib/forms.js';
import { card, hint } from '../lib/parts.js';
import { eventView } from './blocks.js';

/** @param {import('../lib/visit.js').Visit} visit */
export default function event(visit) {
  const [cid] = visit.args;
  return [
    cid && visit.live(() => get(`v1/events/${segment(cid)}`), (status) => eventView(cid, status)).element,
    card('Look up an event', null,
      hint('An event stays pending here until a checkpoint has made it final. The node keeps sending its own, after a restart too.'),
      form({
        id: 'event-lookup',
        button: 'Show',
        look: 'secondary',
        fields: field('CID', 'ref', { required: true }),
        async submit({ ref }) {
          location.hash = `#/event/${encodeURIComponent(ref)}`;
          return null;
        },
      })),
  ];
}
