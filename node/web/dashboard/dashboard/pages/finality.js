// Finality: the newest final checkpoint, the committee, and this node's part in it.

import { nameLink } from '../lib/acts.js';
import { get, send } from '../lib/api.js';
import { count, dateTime, plural, sentence } from '../lib/format.js';
import { form } from '../lib/forms.js';
import { badge, brief, card, empty, eventLink, facts, hint, link, note, table, when } from '../lib/parts.js';

/** @typedef {import('../lib/acts.js').Name & {bls_key?: string, founder: boolean}} Seat */
/** @typedef {{open: boolean, at: number, tickets: number, volunteers: number}} Draw */
/** @typedef {{number: number, hash: string, since_height: number, quorum: number, seats: Seat[], draw: Draw}} Committee */
/** @typedef {{standing: 'in' | 'enrolling' | 'out' | 'unqualified' | 'elsewhere', why: string, seated: boolean}} Duty */
/** @typedef {{height: number, final_height: number, stale: boolean}} Network */
/**
 * @typedef {object} Checkpoint
 * @property {number} height
 * @property {number} time Unix milliseconds
 * @property {string} state_root
 * @property {string} log_root
 * @property {number} log_size
 * @property {string} scores_root
 * @property {string} ruleset
 * @property {number} committee
 * @property {number} seats
 * @property {number[]} signers
 */

/** @returns {Promise<{committee: Committee, duty: Duty, network: Network, checkpoint: Checkpoint | null}>} */
async function load() {
  const committee = await get('v1/committee');
  const [duty, network] = await Promise.all([get('v1/committee/duty'), get('v1/network')]);
  return { committee, duty, network, checkpoint: network.final_height > 0 ? await get('v1/checkpoints/latest') : null };
}

/** @param {Network} network @param {Checkpoint | null} c */
const checkpointCard = (network, c) => card('Newest final checkpoint',
  network.stale ? badge('Stale', 'warn') : c && badge('Current', 'good'),
  network.stale && note('warn', 'A newer checkpoint should be final by now. The chain goes on, and finality resumes once more than two thirds of the seats vote.'),
  c ? facts(
    ['Block', link('blocks', c.height, count(c.height))],
    ['Made', when(Math.floor(c.time / 1000))],
    ['Not final yet', plural(Math.max(network.height - c.height, 0), 'block')],
    ['Signed by', `${count(c.signers.length)} of ${plural(c.seats, 'seat')} of committee ${c.committee}`],
    ['State root', brief(c.state_root)],
    ['Log root', [brief(c.log_root), ` over ${plural(c.log_size, 'event')}`]],
    ['Scores’ root', brief(c.scores_root)],
    ['Ruleset', brief(c.ruleset)],
  ) : empty('No checkpoint is final yet.'));

/** @param {Committee} c @param {Checkpoint | null} checkpoint */
const committeeCard = (c, checkpoint) => card(`Committee ${c.number}`, null,
  checkpoint && checkpoint.committee < c.number && hint('It signs once the outgoing committee has handed over.'),
  facts(
    ['Named since', link('blocks', c.since_height, `block ${count(c.since_height)}`)],
    ['Quorum', `${count(c.quorum)} of ${plural(c.seats.length, 'seat')}`],
    ['Volunteers', count(c.draw.volunteers)],
    ['Draw', c.draw.open ? `Open until ${dateTime(c.draw.at)} at least, with ${plural(c.draw.tickets, 'ticket')}` : `Opens ${dateTime(c.draw.at)}`]),
  table(c.seats, (s) => s.words, {
    Member: nameLink,
    Founder: (s) => (s.founder ? 'Yes' : 'No'),
    'Voting key': (s) => (s.bls_key ? brief(s.bls_key) : badge('None yet', 'warn')),
  }, 'There are no seats.'));

/** @param {'join' | 'leave'} deed @param {string} button @param {string} done */
const dutyForm = (deed, button, done) => form({
  id: `committee-${deed}`,
  button,
  look: deed === 'leave' ? 'secondary' : undefined,
  async submit() {
    /** @type {{cid?: string}} */
    const { cid } = await send('POST', `v1/committee/${deed}`, {});
    return note('good', `${done} `, cid && eventLink(cid, 'Follow the event'));
  },
});

/** @param {Duty} duty */
const dutyCard = (duty) => card('Your part', duty.seated && badge('Seated', 'good'),
  hint(sentence(duty.why)),
  duty.seated && hint('Keep this node running: finality needs its votes until the next hand-over.'),
  duty.standing !== 'unqualified' && [
    dutyForm('join', 'Join the draws', 'This node enters later draws.'),
    dutyForm('leave', 'Leave the draws', 'This node stays out of later draws.'),
  ]);

/** @param {import('../lib/visit.js').Visit} visit */
export default function finality(visit) {
  return visit.live(load, ({ committee, duty, network, checkpoint }) => [
    checkpointCard(network, checkpoint), committeeCard(committee, checkpoint), dutyCard(duty),
  ]).element;
}
