// The applications that sign people in through this node.

import { get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { checkbox, field, form } from '../lib/forms.js';
import { badge, card, copyable, empty, facts, hint, note } from '../lib/parts.js';

/** @typedef {import('../lib/types.js').App} App */

/** @param {string} text */
const words = (text) => text.split(/\s+/).filter(Boolean);

/** @param {string[]} urls */
const lines = (urls) => urls.map((url) => h('div', {}, h('code', {}, url)));

/** @param {import('../lib/visit.js').Visit} visit */
export default function apps(visit) {
  /** The application whose removal awaits a second click. */
  let doomed = '';
  /** @param {string} id */
  const doom = (id) => () => { doomed = id; region.redraw(); };

  /** @param {App} app */
  const describe = (app) => h('section', { class: 'card app', 'data-key': app.client_id },
    h('div', { class: 'card-head' },
      h('div', { class: 'row' }, h('h2', {}, app.name), app.public && badge('Public client', 'plain'), app.anonymous && badge('Anonymous', 'plain')),
      doomed === app.client_id
        ? h('button', { class: 'quiet', onclick: doom('') }, 'Keep')
        : h('button', { class: 'quiet', 'aria-label': `Remove ${app.name}`, onclick: doom(app.client_id) }, 'Remove…')),
    doomed === app.client_id && form({
      id: 'remove',
      button: 'Remove',
      look: 'danger',
      layout: 'column',
      fields: note('warn', 'Nobody will be able to sign in to this application through this node.'),
      async submit() {
        await send('DELETE', `v1/apps/${segment(app.client_id)}`);
        doomed = '';
        region.refresh();
        return note('good', 'Removed.');
      },
    }),
    facts(
      ['Policy', h('a', { href: `#/policy?${new URLSearchParams({ policy: app.policy })}` }, h('code', {}, app.policy))],
      ['Client ID', h('code', {}, app.client_id)],
      app.anonymous && ['Keys', app.keys ? h('code', {}, app.keys) : 'The network’s'],
      app.redirect_uris.length > 0 && ['Redirect URIs', lines(app.redirect_uris)],
      app.origins.length > 0 && ['Guarded origins', lines(app.origins)]));

  const region = visit.live(() => get('v1/apps'), (/** @type {App[]} */ list) => (list.length > 0
    ? list.map(describe)
    : card('Registered', null, empty('No application signs people in through this node yet.'))), 5000);

  return [region.element, card('Add an application', null,
    hint('Give redirect URIs for OpenID Connect, or origins for a proxy’s forward auth.'),
    form({
      id: 'add',
      button: 'Add',
      layout: 'column',
      fields: [
        field('Name, shown to people who sign in', 'label', { required: true, placeholder: 'Garden forum' }),
        field('Policy', 'policy', { placeholder: 'authenticated' }),
        field('Redirect URIs, one to a line', 'redirects', { rows: 2, placeholder: 'https://forum.example.org/callback' }),
        field('Guarded origins, one to a line', 'origins', { rows: 2, placeholder: 'https://wiki.example.org' }),
        checkbox('Public client: it can keep no secret, and uses PKCE', 'public'),
        checkbox('Anonymous: people prove the policy, and this node never learns who they are', 'anonymous'),
        field('Keys of an anonymous application, if not the network’s', 'setup', { placeholder: 'bafkrei…' }),
      ],
      async submit(values, element) {
        /** @type {App} */
        const app = await send('POST', 'v1/apps', {
          name: values.label, policy: values.policy, public: 'public' in values,
          anonymous: 'anonymous' in values, keys: values.setup,
          redirect_uris: words(values.redirects), origins: words(values.origins),
        });
        element.reset();
        region.refresh();
        return credentials(app);
      },
    }))];
}

/** @param {App} app */
const credentials = (app) => [
  note('good', 'Added ', h('strong', {}, app.name), '.', app.client_secret && ' Copy the secret now; it is shown only once.'),
  app.warning && note('warn', `Warning: ${app.warning}.`),
  !app.issuer && note('warn', 'Nobody can sign in until the node has a public listener. Start it with ', h('code', {}, '--public'), '.'),
  facts(
    app.issuer !== '' && ['Issuer', copyable(app.issuer, 'the issuer')],
    ['Client ID', copyable(app.client_id, 'the client ID')],
    app.client_secret ? ['Client secret', copyable(app.client_secret, 'the client secret')] : null),
];
