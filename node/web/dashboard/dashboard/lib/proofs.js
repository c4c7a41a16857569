// Sybil proofs: a pool's list of them, and one proof with the steps that its stage allows.

import { nameLink } from './acts.js';
import { get, segment, send } from './api.js';
import { h } from './dom.js';
import { count, dateTime } from './format.js';
import { field, form } from './forms.js';
import { badge, card, copyable, facts, hint, note, table } from './parts.js';
import { askFirst, credits, pagedCard, poolLink, proofLink } from './pools.js';

/** @typedef {import('./acts.js').Name} Name */
/** @typedef {Name & {identifier: string, valid?: boolean, claim: number}} Participant */
/**
 * @typedef {object} Proof
 * @property {string} id
 * @property {string} pool
 * @property {number} number
 * @property {Name} initiator
 * @property {string} stage
 * @property {boolean} ended
 * @property {number} enrollment_ends_at
 * @property {number} until
 * @property {number} enrolled
 * @property {string} deposits
 * @property {string} fees
 * @property {string} reward
 * @property {number} claims
 * @property {string} payment
 * @property {Name} [payee]
 */

/** @type {Record<string, [string, import('./parts.js').Tone, string]>} */
const stages = {
  enrolling: ['Enrolling', 'warn', 'Members may enroll. Anyone who shows the secret now takes all deposits.'],
  closing: ['Closing', 'plain', 'Enrollment is over, and claims have not begun.'],
  revealing: ['Revealing', 'warn', 'A participant must claim before this stage ends, or the fund gets the deposits.'],
  waiting: ['Waiting', 'good', 'The proof succeeded. The claimer is paid when this stage ends, unless another participant replaces the claim.'],
  paid: ['Paid', 'good', 'The last claimer was paid.'],
  stolen: ['Stolen', 'bad', 'Someone showed the secret during enrollment, and took the deposits.'],
  failed: ['Failed', 'bad', 'Fewer than two participants were valid. The claimer took the deposits.'],
  abandoned: ['Abandoned', 'bad', 'Nobody claimed, and the fund took the deposits.'],
};

/** @param {Proof} p */
const stageBadge = (p) => badge(stages[p.stage][0], stages[p.stage][1]);

/** @param {Proof[]} proofs */
export const proofTable = (proofs) => table(proofs, (p) => p.id, {
  Proof: (p) => proofLink(p.pool, p.id, `${p.pool}:${p.number}`),
  Stage: stageBadge,
  Until: (p) => dateTime(p.until),
  Enrolled: (p) => count(p.enrolled),
  Payment: (p) => credits(p.payment),
}, 'Nobody has started a proof.');

const secretField = () => field('Secret, unless this node has it', 'secret', { type: 'password', maxlength: 128 });

/** @param {Proof} p */
const showSecret = (p) => form({
  id: 'pool-secret',
  button: 'Show the secret',
  look: 'secondary',
  async submit() {
    /** @type {{secret: string}} */
    const { secret } = await send('POST', 'v1/pool/secret', { proof: p.id });
    return [note('warn', 'Whoever knows this during enrollment can take all deposits. Give it only to identities that are yours.'), copyable(secret, 'the secret')];
  },
});

/** @param {Proof} p */
function steps(p) {
  const given = { proof: p.id };
  switch (p.stage) {
    case 'enrolling':
      return [
        askFirst({ action: 'enroll', button: 'Enroll', agree: 'Pay the deposit and enroll', fields: secretField(), given }),
        askFirst({ action: 'steal', button: 'Take the deposits', agree: 'Publish the secret and end the proof', fields: secretField(), given, look: 'secondary' }),
      ];
    case 'revealing':
      return askFirst({ action: 'claim', button: 'Reveal and claim', agree: 'Publish the secret and claim', fields: secretField(), given });
    case 'waiting':
      return askFirst({ action: 'claim', id: 'pool-replace', button: 'Replace the claim', agree: 'Cut the payment and claim it', given: { ...given, replace: true }, look: 'secondary' });
    default:
      return null;
  }
}

/** @param {Proof} p */
const describe = (p) => [
  card(`Proof ${p.pool}:${p.number}`, stageBadge(p),
    hint(stages[p.stage][2]),
    facts(
      ['Pool', poolLink(p.pool)],
      ['ID', copyable(p.id, 'the proof’s ID')],
      ['Started by', nameLink(p.initiator)],
      ['Enrollment until', dateTime(p.enrollment_ends_at)],
      [p.ended ? 'Ended' : 'Stage ends', dateTime(p.until)],
      ['At stake', `${p.deposits} of deposits, ${p.fees} of fees, a reward of ${p.reward}`],
      ['Claims', count(p.claims)],
      ['Payment', credits(p.payment)],
      p.payee && ['Payee', nameLink(p.payee)])),
  !p.ended && card('Your steps', null, steps(p), showSecret(p)),
];

/** @param {Participant[]} list */
const participants = (list) => table(list, (e) => e.words, {
  Participant: nameLink,
  Identifier: (e) => h('code', {}, e.identifier),
  Valid: (e) => (e.valid === undefined ? 'Not known yet' : e.valid ? 'Yes' : badge('Wrong hash', 'bad')),
  Claimed: (e) => (e.claim > 0 ? 'Yes' : 'No'),
}, 'Nobody has enrolled.');

/** @param {import('./visit.js').Visit} visit @param {string} id */
export function proofView(visit, id) {
  const path = `v1/proofs/${segment(id)}`;
  return [visit.live(() => get(path), describe).element, pagedCard(visit, 'Participants', `${path}/participants`, participants)];
}
