// Connected peers, and how to get more.

import { nameLink } from '../lib/acts.js';
import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { field, form } from '../lib/forms.js';
import { brief, card, copyable, empty, facts, hint, note, Pager, table } from '../lib/parts.js';

/** @param {import('../lib/types.js').Peer} peer */
function identityOf({ identity, on_chain: onChain }) {
  if (!identity) return h('span', { class: 'muted' }, 'Not proved');
  return onChain ? nameLink(identity) : `${identity.words} (free)`;
}

/** @param {import('../lib/types.js').Peer} peer */
function honeypotsOf({ honeypots: { sent, answered, penalty } }) {
  if (answered) return h('strong', {}, `Answered ${answered} of ${sent}, score −${penalty.toFixed(0)}`);
  return sent ? `${sent} sent, none answered` : '–';
}

/** @param {import('../lib/visit.js').Visit} visit */
export default function peers(visit) {
  const pager = new Pager();
  const region = visit.live(() => get('v1/peers'), (/** @type {import('../lib/types.js').Neighbourhood} */ around) => [
    card('Connected', null,
      pager.show(around.peers, (list) => table(list, (p) => p.id, {
        Address: (p) => h('code', {}, p.address),
        'Peer ID': (p) => brief(p.id),
        Identity: identityOf,
        Trust: (p) => p.trust.toFixed(3),
        Capabilities: (p) => p.capabilities.join(', ') || '–',
        Honeypots: honeypotsOf,
      }, 'No peers yet. Connect to one, or share the join string.'), region.redraw),
      form({
        id: 'sync',
        button: 'Sync now',
        look: 'secondary',
        async submit() {
          await send('POST', 'api/sync');
          return note('good', 'The node is comparing chains with its peers.');
        },
      })),
    card('Let others join', null,
      hint('With this join string, a new node fetches the network’s genesis from this one: ', h('code', {}, 'repute run --join STRING')),
      h('div', { id: 'join' }, around.join ? copyable(around.join, 'the join string') : empty('This node has no address to offer.')),
      facts(['Addresses', around.addresses.map((address) => h('div', {}, h('code', {}, address)))])),
  ]);
  return [
    card('Connect to a peer', null, form({
      id: 'connect',
      button: 'Connect',
      fields: field('Address', 'address', { required: true, placeholder: 'host:port or a multiaddr' }),
      async submit({ address }) {
        const answer = await send('POST', 'api/connect', { address });
        region.refresh();
        return note('good', 'Connected to ', brief(answer.peer), '.');
      },
    })),
    region.element,
    card('Test a peer', null,
      hint('A honeypot is a challenge that a conforming node refuses. An answer lowers the peer’s score at this node, and never its balance.'),
      form({
        id: 'probe',
        button: 'Send a honeypot',
        look: 'secondary',
        fields: field('Peer', 'peer', { required: true, placeholder: 'its address, peer ID or four words' }),
        async submit({ peer }) {
          const sent = await send('POST', 'v1/peers/probe', { peer });
          region.refresh();
          const reply = sent.taken ? ' claims to have accepted it.' : ' refused it, as it should.';
          return note(sent.taken ? 'bad' : 'good', brief(sent.peer), reply, ' If it answers, the list will show that.');
        },
      })),
  ];
}
