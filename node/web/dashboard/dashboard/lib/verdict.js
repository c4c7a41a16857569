// Shows a verdict: the answer, why, and what would help.

import { h } from './dom.js';
import { count, sentence } from './format.js';
import { facts, hint, identityLink, note } from './parts.js';

/** @param {string} title @param {string[] | null} lines */
const list = (title, lines) => Boolean(lines?.length) && h('div', {}, h('h3', {}, title), h('ul', {}, lines?.map((line) => h('li', {}, sentence(line)))));

/** @param {import('./types.js').Verdict} verdict */
export function verdictView(verdict) {
  const used = Object.entries(verdict.facts ?? {});
  return [
    note(verdict.allowed ? 'good' : 'bad', h('strong', {}, verdict.allowed ? 'Allowed' : 'Denied'), ' by ', h('code', {}, verdict.policy)),
    !verdict.current && note('warn', 'The node is behind or cut off, so it denies everyone for now.'),
    list('Why', verdict.reasons),
    list('What would help', verdict.help),
    used.length > 0 && h('div', {}, h('h3', {}, 'Facts used, with durations in seconds'), facts(...used.map(([name, value]) => [name, h('code', {}, String(value))]))),
    hint('For ', verdict.did ? identityLink(verdict.did) : verdict.words, `, at block ${count(verdict.height)}.`),
  ];
}
