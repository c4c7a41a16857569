// Draws an identity between those who certify it and those whom it certifies.

import { h, svg } from './dom.js';
import { count } from './format.js';

/** @typedef {import('./acts.js').Name & {pseudonym: string, member: boolean, sentry: boolean}} WotName */
/** @typedef {WotName & {waits?: boolean}} Neighbour */

const width = 720, rowHeight = 34, top = 44, sideInset = 170;
const maxShown = 12, maxLabel = 16;

/** @param {WotName} n */
export const roleOf = (n) => (n.sentry ? 'sentry' : n.member ? 'member' : 'not a member');

/** Shapes tell the roles apart, so that colour need not. @param {WotName} n @param {number} x @param {number} y @param {number} r */
const mark = (n, x, y, r) => (n.sentry
  ? svg('path', { class: 'mark sentry', d: `M${x} ${y - 1.25 * r}l${1.25 * r} ${1.25 * r}l${-1.25 * r} ${1.25 * r}l${-1.25 * r} ${-1.25 * r}z` })
  : svg('circle', { class: n.member ? 'mark member' : 'mark', cx: x, cy: y, r }));

/** @param {WotName} n */
function label(n) {
  const letters = [...(n.pseudonym || n.words)];
  return letters.length > maxLabel ? `${letters.slice(0, maxLabel - 1).join('')}…` : letters.join('');
}

/** An arrow that runs from left to right. @param {number[]} from @param {number[]} to @param {boolean} [waits] */
function arrow([x1, y1], [x2, y2], waits) {
  const bend = (x1 + x2) / 2;
  return [
    svg('path', { class: waits ? 'edge waits' : 'edge', d: `M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${x2 - 8} ${y2}` }),
    svg('path', { class: 'head', d: `M${x2} ${y2}l-9 -4.5v9z` }),
  ];
}

/** @param {Neighbour[]} all @param {boolean} issuers whether they stand on the left @param {number} middle */
function side(all, issuers, middle) {
  const shown = all.slice(0, maxShown), rest = all.length - shown.length;
  const x = issuers ? sideInset : width - sideInset;
  const text = { x: issuers ? x - 18 : x + 18, 'text-anchor': issuers ? 'end' : 'start', dy: '.35em' };
  const rowAt = (/** @type {number} */ i) => middle + (i - (shown.length + Math.sign(rest) - 1) / 2) * rowHeight;
  return svg('g', { class: issuers ? 'issuers' : 'receivers' },
    svg('text', { class: 'caption', x, y: 16, 'text-anchor': 'middle' }, issuers ? 'Certified by' : 'Has certified'),
    all.length === 0 && svg('text', { class: 'caption', x, y: middle, dy: '.35em', 'text-anchor': 'middle' }, 'nobody'),
    shown.map((n, i) => {
      const y = rowAt(i), says = `${n.pseudonym ? `${n.pseudonym} (${n.words})` : n.words}, ${roleOf(n)}, ${issuers ? 'issuer' : 'receiver'}${n.waits ? ', waiting' : ''}`;
      return svg('g', { 'data-key': n.words },
        issuers ? arrow([x + 14, y], [width / 2 - 22, middle], n.waits) : arrow([width / 2 + 22, middle], [x - 14, y], n.waits),
        svg('a', { href: `#/wot/${encodeURIComponent(n.words)}`, 'aria-label': says },
          svg('title', {}, says), mark(n, x, y, 8), svg('text', { ...text, y }, label(n))));
    }),
    rest > 0 && svg('text', { ...text, class: 'caption', y: rowAt(shown.length) }, `and ${count(rest)} more`));
}

/** A renewal that waits adds no second arrow. @param {WotName[]} inForce @param {WotName[]} waiting @returns {Neighbour[]} */
const joined = (inForce, waiting) => [
  ...inForce, ...waiting.filter((w) => !inForce.some((n) => n.words === w.words)).map((w) => ({ ...w, waits: true })),
];

/** @param {WotName & {received: WotName[], incoming: WotName[], issued: WotName[], queue: WotName[]}} s */
export function neighbourhood(s) {
  const issuers = joined(s.received, s.incoming), receivers = joined(s.issued, s.queue);
  const rows = Math.min(Math.max(issuers.length, receivers.length, 2), maxShown + 1);
  const middle = top + (rows * rowHeight) / 2;
  return h('figure', { class: 'web' },
    h('div', {}, svg('svg', { viewBox: `0 0 ${width} ${top + rows * rowHeight + 8}`, role: 'group', 'aria-label': `The neighbourhood of ${s.pseudonym || s.words}` },
      side(issuers, true, middle), side(receivers, false, middle),
      mark(s, width / 2, middle, 14), svg('text', { class: 'own', x: width / 2, y: middle - 28, 'text-anchor': 'middle' }, label(s)))),
    h('figcaption', { class: 'muted' }, 'A diamond is a sentry, a disc a member, a ring neither. Arrows run from issuer to receiver; a dashed one still waits.'));
}
