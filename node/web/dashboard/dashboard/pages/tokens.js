// Blind tokens: those that this node holds, and those that it offers.

import { get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { dateTime, plural } from '../lib/format.js';
import { checkbox, field, form } from '../lib/forms.js';
import { badge, brief, card, copyable, facts, hint, note, table } from '../lib/parts.js';

/** @typedef {import('../lib/visit.js').Visit} Visit */
/** @typedef {{id: string, issuer: string, offer: string, key: string, fingerprint: string, state: string, expires_at: number}} Held */
/** @typedef {{name: string, policy: string, per_period: number, period_seconds: number, binding_periods: number}} Offer */
/** @typedef {{offer: string, bound: boolean, until?: number}} Binding */

const day = 86400;

/** @param {number} seconds */
const length = (seconds) => (seconds % day === 0 ? plural(seconds / day, 'day') : plural(seconds, 'second'));

/** @param {Binding} binding */
const describeBinding = ({ offer, bound, until = 0 }) => (bound
  ? note('good', `The key is bound under ${offer} until ${dateTime(until)}.`)
  : note('warn', `The key is not bound under ${offer}.`));

/** @param {Visit} visit */
export default (visit) => [holding(visit), offering(visit)].flat();

/** @param {Visit} visit */
function holding(visit) {
  const region = visit.live(() => get('v1/held-tokens'), (/** @type {Held[]} */ held) => card('Your tokens', null,
    table(held, (token) => token.id, {
      ID: (token) => h('code', {}, token.id),
      State: (token) => badge(token.state, token.state === 'ready' ? 'good' : 'plain'),
      Offer: (token) => `${token.offer} at ${token.issuer}`,
      Key: (token) => brief(token.key),
      Fingerprint: (token) => brief(token.fingerprint),
      Expires: (token) => dateTime(token.expires_at),
    }, 'This node holds no token.')), 5000);

  return [region.element, card('Get tokens', null,
    hint('The issuer learns who asks, but can’t tell later which tokens were yours.'),
    form({
      id: 'get',
      button: 'Get',
      layout: 'column',
      fields: [
        field('Issuer', 'issuer', { required: true, placeholder: 'https://id.example.org' }),
        field('Offer', 'offer', { required: true }),
        field('How many', 'count', { type: 'number', min: 1, max: 16, placeholder: '1' }),
        field('The key’s fingerprint, if others have told you it', 'fingerprint'),
      ],
      async submit(values) {
        /** @type {{tokens: Held[], left: number, resumed: boolean}} */
        const { tokens, left, resumed } = await send('POST', 'v1/held-tokens', { ...values, count: Number(values.count) });
        region.refresh();
        return [
          note('good', `Got ${plural(tokens.length, 'token')}; ${left} left in this period.`, resumed && ' That finishes an earlier request.'),
          facts(['Fingerprint to compare', copyable(tokens[0].fingerprint, 'the fingerprint')]),
        ];
      },
    })),
  card('Redeem a token', null,
    hint('To redeem from another machine, use ', h('code', {}, 'repute token export'), '. To use the bound key, ', h('code', {}, 'repute token key'), '.'),
    form({
      id: 'redeem',
      button: 'Redeem',
      layout: 'column',
      fields: [field('Token’s ID', 'token', { required: true }), checkbox('I accept that the issuer can link it to me by this node’s address', 'sure')],
      async submit(values) {
        if (!('sure' in values)) return note('warn', 'Nothing was sent. Tick the box, or export the token.');
        const binding = await send('POST', `v1/held-tokens/${segment(values.token)}/redeem`);
        region.refresh();
        return describeBinding(binding);
      },
    }))];
}

/** @param {Visit} visit */
function offering(visit) {
  const region = visit.live(() => get('v1/token-offers'), (/** @type {Offer[]} */ offers) => card('Your offers', null,
    table(offers, (offer) => offer.name, {
      Name: (offer) => offer.name,
      Gives: (offer) => `${plural(offer.per_period, 'token')} every ${length(offer.period_seconds)}`,
      'Binds for': (offer) => plural(offer.binding_periods, 'period'),
      Policy: (offer) => h('code', {}, offer.policy),
    }, 'This node offers no tokens.')), 5000);

  return [region.element, card('Make or change an offer', null, form({
    id: 'offer',
    button: 'Offer',
    layout: 'column',
    fields: [
      field('Name', 'label', { required: true, placeholder: 'forum' }),
      field('Policy', 'policy', { placeholder: 'authenticated' }),
      field('Tokens for each identity in a period', 'tokens', { type: 'number', min: 1, max: 100, placeholder: '1' }),
      field('Days in a period', 'days', { type: 'number', min: 1, max: 366, placeholder: '30' }),
      field('Periods for which a key stays bound', 'binding', { type: 'number', min: 1, max: 400, placeholder: '12' }),
    ],
    async submit(values) {
      /** @type {Offer} */
      const offer = await send('POST', 'v1/token-offers', {
        name: values.label, policy: values.policy, per_period: Number(values.tokens || 1),
        period_seconds: Number(values.days || 30) * day, binding_periods: Number(values.binding),
      });
      region.refresh();
      return note('good', `Offering ${offer.name}.`);
    },
  })), card('Check a key', null, form({
    id: 'bound',
    button: 'Check',
    fields: [field('Offer', 'offer', { required: true }), field('Key', 'key', { required: true, placeholder: 'did:key:…' })],
    submit: async ({ offer, key }) => describeBinding(await get('v1/tokens/binding', { offer, key })),
  }))];
}
