// The registered identities: a search, a list in pages, and one in detail.

import { download, get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { card, copyable, eventLink, facts, hint, identityLink, keyRole, link, note, standing, step, table, when } from '../lib/parts.js';

/** @typedef {import('../lib/types.js').IdentitySearch} Search */
/** @typedef {import('../lib/visit.js').Visit} Visit */

const pageSize = 25;
/** The node examines 10,000 identities a call. A page is at most this many calls. */
const maxCalls = 10;

/** @param {Visit} visit */
export default function identities(visit) {
  if (visit.args[0]) return visit.live(() => get(`v1/identities/${segment(visit.args[0])}`), detail).element;
  return [directory(visit), authenticator()];
}

/** @param {string} q @param {string | null} after @param {AbortSignal} signal @returns {Promise<Search>} */
async function search(q, after, signal) {
  /** @type {Search} */
  const found = { identities: [], examined: 0, next: after };
  for (let call = 0; call < maxCalls && found.identities.length < pageSize && !signal.aborted; call++) {
    /** @type {Search} */
    const more = await get('v1/identities', { q, after: found.next, limit: pageSize - found.identities.length });
    found.identities.push(...more.identities);
    found.examined += more.examined;
    found.next = more.next;
    if (!found.next) break;
  }
  return found;
}

/** @param {Visit} visit */
function directory(visit) {
  /** @typedef {{q: string, starts: (string | null)[]}} Place the search, and where each page so far began */
  /** @type {Place} */
  let place = { q: visit.query.get('q') ?? '', starts: [null] };
  /** @type {(Search & Place & {place: Place}) | undefined} */
  let shown;
  /** @param {Place} to */
  const go = (to) => { place = to; region.refresh(); };

  const region = visit.live(async () => {
    const asked = place;
    // A long search is too dear to repeat unasked.
    if (shown?.place !== asked || shown.examined <= 1000) {
      shown = { ...await search(asked.q, asked.starts.at(-1) ?? null, visit.signal), ...asked, place: asked };
    }
    return shown;
  }, ({ identities: list, examined, next, q, starts }) => [
    table(list, (id) => id.did, {
      Words: (id) => link('identities', id.words, id.words),
      Key: (id) => identityLink(id.did),
      Standing: standing,
      Balance: (id) => count(id.balance),
      Solved: (id) => count(id.solved),
      Missed: (id) => count(id.ignored),
      Registered: (id) => when(id.registered_at),
    }, !q ? 'Nobody is registered yet.' : next ? `No match among these ${count(examined)} identities; Next searches further.` : `No identity matches “${q}”.`),
    (next || starts.length > 1) && h('div', { class: 'pager' },
      h('span', {}, `Page ${starts.length}`, q && `, ${plural(examined, 'identity', 'identities')} searched`),
      step('previous', 'Previous', starts.length > 1 && (() => go({ q, starts: starts.slice(0, -1) }))),
      step('next', 'Next', next !== null && (() => go({ q, starts: [...starts, next] })))),
  ], 4000);

  return card('Directory', null,
    form({
      id: 'search',
      button: 'Search',
      fields: field('Any part of four words, a DID or a key in hex', 'q', { type: 'search' }, place.q),
      async submit({ q }) {
        history.replaceState(null, '', q ? `#/identities?${new URLSearchParams({ q })}` : '#/identities');
        go({ q, starts: [null] });
        return null;
      },
    }),
    region.element);
}

const authenticator = () => card('Authenticate a key', null,
  hint('This says whether a key is in good standing. It does not show that anyone holds it.'),
  form({
    id: 'authenticate',
    button: 'Authenticate',
    look: 'secondary',
    fields: field('Key', 'pubkey', { required: true, placeholder: 'Four words, did:key:… or a key in hex' }),
    async submit({ pubkey }) {
      const answer = await send('POST', 'api/authenticate', { pubkey });
      if (answer.authenticated) return note('good', `Authenticated, with a balance of ${count(answer.balance)}.`);
      return note('bad', `Not authenticated: that key is ${!answer.registered ? 'not registered' : answer.revoked ? 'revoked' : answer.role}.`);
    },
  }));

/** @param {import('../lib/types.js').IdentityDetail} id */
const detail = (id) => card('Identity', standing(id),
  h('p', { class: 'figure' }, h('strong', {}, count(id.balance)), ' balance'),
  facts(
    ['Words', copyable(id.words, 'the words')],
    ['DID', copyable(id.did, 'the DID')],
    ['Key in hex', copyable(id.pubkey, 'the key')],
    ...keyRole(id),
    ['Solved', count(id.solved)],
    ['Missed', count(id.ignored)],
    ['Registered', dateTime(id.registered_at)],
    ['Open challenge', id.challenge ? [eventLink(id.challenge.cid), ' from ', identityLink(id.challenge.issuer)] : 'None']),
  h('div', { class: 'row' },
    h('a', { id: 'to-challenge', class: 'button', href: `#/challenges?${new URLSearchParams({ target: id.main_key })}` }, 'Challenge…'),
    h('a', { id: 'to-policy', class: 'button', href: `#/policy?${new URLSearchParams({ id: id.did })}` }, 'Check a policy…')),
  bundleDownload(id));

/** @param {import('../lib/types.js').IdentityDetail} id */
const bundleDownload = (id) => form({
  id: 'bundle',
  button: 'Download proofs',
  look: 'secondary',
  async submit() {
    const name = `${id.words.replaceAll(/\W+/g, '-')}.bundle.json`;
    await download(`v1/proofs/identity?${new URLSearchParams({ id: id.did })}`, name);
    return note('good', 'Saved its record and scores at the final checkpoint. Anyone with the genesis can check them: ', h('code', {}, `repute verify ${name}`));
  },
});
