// The frame around every page: menu, heading and the node's pulse.

import { closeSession, connection, get } from './lib/api.js';
import { h, render } from './lib/dom.js';
import { count, plural } from './lib/format.js';
import { badge, empty } from './lib/parts.js';
import { poll, Visit } from './lib/visit.js';

/** @typedef {{name: string, title: string, group: string, view: (visit: Visit) => import('./lib/dom.js').Content}} Page */

export class Shell {
  #open = new AbortController();
  /** @type {AbortController | undefined} */
  #visit;
  #pages;
  #menu = h('nav', { 'aria-label': 'Pages', onclick: () => { this.#toggle.ariaExpanded = 'false'; } });
  #toggle = h('button', { id: 'menu', onclick: () => { this.#toggle.ariaExpanded = String(this.#toggle.ariaExpanded !== 'true'); } }, 'Menu');
  #heading = h('h1', { tabindex: -1 });
  #pulse = h('div', { id: 'pulse' });
  #banner = h('div', { id: 'banner', role: 'status' });
  #page = h('div', { id: 'page', class: 'stack' });

  /** @param {Page[]} pages @param {() => void} signedOut */
  constructor(pages, signedOut) {
    this.#pages = pages;
    const { signal } = this.#open;
    const signOut = async () => {
      this.close();
      await closeSession();
      signedOut();
    };
    this.element = h('div', { class: 'shell' },
      h('button', { class: 'skip', onclick: () => this.#heading.focus() }, 'Skip to the page'),
      h('header', { class: 'side' },
        h('a', { class: 'brand', href: '#/overview' }, h('img', { src: 'dashboard/icon.svg', alt: '', width: 28, height: 28 }), 'Repute'),
        this.#toggle,
        this.#menu,
        h('button', { id: 'sign-out', class: 'quiet', onclick: signOut }, 'Sign out')),
      h('main', {}, h('div', { class: 'top' }, this.#heading, this.#pulse), this.#banner, this.#page));

    connection.addEventListener('reached', () => render(this.#banner), { signal });
    connection.addEventListener('unreachable', () => {
      render(this.#pulse, badge('Unreachable', 'warn'));
      render(this.#banner, h('p', { class: 'note warn' },
        'The node is not answering, so this page may be out of date. It keeps trying. If the node has stopped, start it with ',
        h('code', {}, 'repute run'), '.'));
    }, { signal });
    poll(signal, 2000, async () => {
      // On loopback, reads need no session, so they would never reveal its end.
      await get('v1/dashboard/session');
      render(this.#pulse, pulse(await get('api/status')));
    });
  }

  /** @param {string} hash such as #/blocks/12?x=y */
  show(hash) {
    const [, path, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(hash) ?? [];
    const [name, ...args] = path.split('/');
    const page = this.#pages.find((p) => p.name === (name || 'overview'));
    const first = !this.#visit;
    this.#visit?.abort();
    this.#visit = new AbortController();

    render(this.#menu, [...new Set(this.#pages.map((p) => p.group))].map((group) => h('div', { class: 'group' },
      h('span', {}, group),
      this.#pages.filter((p) => p.group === group).map((p) => h('a', { href: `#/${p.name}`, 'aria-current': p === page && 'page' }, p.title)))));
    this.#heading.textContent = page?.title ?? 'No such page';
    document.title = `${this.#heading.textContent} · Repute`;
    this.#page.replaceChildren();
    render(this.#page, page ? page.view(new Visit(args, new URLSearchParams(query), this.#visit.signal)) : empty('Choose a page from the menu.'));

    this.#toggle.ariaExpanded = 'false';
    if (!first) this.#heading.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  close() {
    this.#open.abort();
    this.#visit?.abort();
  }
}

/** @param {import('./lib/types.js').Status} status */
function pulse(status) {
  return [
    h('span', {}, `Block ${count(status.height)} · ${plural(status.peers, 'peer')}`),
    !status.integrity ? badge('State damaged', 'bad')
      : status.ready ? badge(status.peers ? 'In sync' : 'Alone', status.peers ? 'good' : 'plain')
        : badge(status.snapshot ? 'Joining by snapshot' : status.behind ? 'Catching up' : 'Not ready', 'warn'),
  ];
}
