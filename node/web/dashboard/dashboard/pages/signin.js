// Answers a sign-in page by name or anonymously, after showing which site asks for what.

import { send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { dateTime } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { card, facts, hint, identityLink, note } from '../lib/parts.js';
import { verdictView } from '../lib/verdict.js';

/** The address is never taken from a link: the owner must bring it from a page of their own. */
export default function signin() {
  return card('Sign in to a site as this identity', null,
    hint('Paste the address of the sign-in page that is open in your browser. Nothing is signed until you approve.'),
    form({
      id: 'preview',
      button: 'Look up',
      fields: field('Address of the sign-in page', 'url', { required: true, placeholder: 'https://…/signin/…' }),
      submit: async ({ url }) => question(url, await send('POST', 'v1/login/preview', { url })),
    }));
}

/** @param {string} url @param {import('../lib/types.js').LoginPreview} asks */
function question(url, asks) {
  const { crowd } = asks;
  return h('div', { class: 'question stack' },
    h('div', {}, hint('This site asks you to sign in:'), h('p', { id: 'asker' }, asks.origin)),
    facts(
      ['It calls itself', asks.app],
      ['It requires', h('code', {}, asks.policy)],
      ['Your proof goes to', h('code', {}, asks.provider)],
      ['This sign-in', crowd
        ? 'Is anonymous: it reveals that you meet the requirement, and your one name at this site.'
        : 'Names you: the provider learns your identity.'],
      crowd ? ['Identities that meet it', String(crowd.size)] : ['You sign in as', identityLink(asks.did ?? '')],
      asks.anonymous ? ['Keys', h('code', {}, asks.anonymous.keys)] : null,
      ['Open until', dateTime(asks.expires_at)]),
    (crowd?.warnings ?? []).map((warning) => note('warn', `Warning: ${warning}`)),
    crowd && !crowd.meets ? shortfall(crowd.reasons) : approval(url, asks));
}

/** @param {string[] | null | undefined} reasons */
const shortfall = (reasons) => note('bad', 'This identity can’t sign in here.',
  h('ul', {}, (reasons ?? []).map((reason) => h('li', {}, reason))));

/** @param {string} url @param {import('../lib/types.js').LoginPreview} asks */
function approval(url, asks) {
  return [
    note('warn', 'Approve only if you began this sign-in yourself, on that site. If someone sent you the address, approving signs them in as you.'),
    form({
      id: 'approve',
      button: asks.anonymous ? 'Approve anonymously' : 'Approve',
      async submit(_, element) {
        const attempt = await send('POST', 'v1/login/approve', { url, origin: asks.origin, anonymous: asks.anonymous });
        if (attempt.status !== 'approved' && asks.anonymous) return shortfall(attempt.verdict?.reasons);
        if (attempt.status !== 'approved') return attempt.verdict ? verdictView(attempt.verdict) : note('bad', 'The site did not let this identity in.');
        element.hidden = true;
        return note('good', 'Approved. The sign-in page goes on by itself.');
      },
    }),
  ];
}
