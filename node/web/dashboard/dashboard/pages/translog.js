// The transparency log, and proofs from it.

import { get } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { field, form } from '../lib/forms.js';
import { badge, card, copyable, eventLink, facts, hint, link, note } from '../lib/parts.js';

/**
 * @typedef {object} Log
 * @property {string} verifier_key
 * @property {number} tree_size
 * @property {string} root
 * @property {number} final_height
 * @property {number} final_size
 * @property {string} final_root
 * @property {'committee' | 'depth'} final_by
 * @property {number} missing
 */

/** @param {import('../lib/visit.js').Visit} visit */
export default function translog(visit) {
  return [
    card('Every confirmed event, in order', null, visit.live(() => get('v1/log'), summary).element),
    card('Is an event in the log?', null, form({
      id: 'inclusion',
      button: 'Get the proof',
      fields: [field('Event', 'cid', { required: true, placeholder: 'bagaaiera…' }, visit.query.get('cid') ?? '')],
      async submit({ cid }) {
        const proof = await get('v1/proofs/inclusion', { cid });
        return [
          facts(
            ['Event', eventLink(proof.cid)],
            ['Leaf', [`Index ${proof.leaf_index} in a tree of ${proof.tree_size} `, proof.final ? badge('Final', 'good') : '(not yet final)']],
            ['Root', copyable(proof.root, 'the root')],
            pathFact(proof.path)),
          checkWith(`repute log inclusion ${proof.cid}`),
        ];
      },
    })),
    card('Has the log only grown?', null, form({
      id: 'consistency',
      button: 'Get the proof',
      fields: [
        field('Earlier size', 'from', { required: true, type: 'number', min: 1 }),
        field('Later size', 'to', { required: true, type: 'number', min: 1 }),
      ],
      async submit({ from, to }) {
        const proof = await get('v1/proofs/consistency', { from, to });
        return [
          facts(
            ['Earlier root', copyable(proof.from_root, 'the earlier root')],
            ['Later root', copyable(proof.to_root, 'the later root')],
            pathFact(proof.path)),
          checkWith(`repute log consistency ${proof.from} ${proof.to}`),
        ];
      },
    })),
  ];
}

/** @param {Log} log */
const summary = (log) => [
  facts(
    ['Leaves', String(log.tree_size)],
    ['Root', copyable(log.root, 'the root')],
    ['Final leaves', [`${log.final_size}, up to `, link('blocks', log.final_height, `block ${log.final_height}`)]],
    ['Final root', copyable(log.final_root, 'the final root')],
    ['Verifier key', copyable(log.verifier_key, 'the verifier key')],
    log.missing > 0 && ['Still to fetch', `The first ${log.missing} leaves`]),
  log.final_by === 'depth' && note('warn', 'No committee has finalized a block here. Final means only deeply buried, and enough work could undo it.'),
  hint('Log clients read the final part as tiles under ', h('code', {}, '/v1/log/'), ', with the verifier key.'),
];

/** @param {string[]} path @returns {[string, import('../lib/dom.js').Content]} */
const pathFact = (path) => ['Path', path.length ? path.map((hash) => h('div', {}, h('code', {}, hash))) : 'Empty'];

/** @param {string} command */
const checkWith = (command) => hint('To verify it outside the node: ', h('code', {}, command));
