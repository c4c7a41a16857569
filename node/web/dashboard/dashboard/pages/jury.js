// Reports and juries: the owner's duty, the cases, and the forms that open one.

import { act } from '../lib/acts.js';
import { get, segment, send } from '../lib/api.js';
import { caseFacts, caseLink, caseTable, evidenceField, filingForm, menu, roundCard, voteText } from '../lib/cases.js';
import { h } from '../lib/dom.js';
import { dateTime, sentence } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { badge, card, hint, note, step } from '../lib/parts.js';

/** @typedef {import('../lib/cases.js').Case} Case */
/** @typedef {import('../lib/visit.js').Visit} Visit */
/** @typedef {{step: 'vote' | 'sealed' | 'sealed_elsewhere' | 'appeal', case: Case, vote?: import('../lib/cases.js').Vote}} Task */
/** @typedef {{draw: string, why: string, revoked: boolean, tasks: Task[], reasons: string[]}} Duty */

const severities = ['1', '2', '3', '4', '5'];

/** A form outlives a refresh while its id does, and an appeal is a new round. @param {Case} k */
const seatId = (k) => `${k.id}-${k.rounds.length}`;

/** @param {Case} k */
const voteForm = (k) => form({
  id: `vote-${seatId(k)}`,
  button: 'Seal my vote',
  fields: [menu('Verdict', 'outcome', k.choices, true), !k.plea && menu('Severity, if guilty (5 is gravest)', 'severity', severities)],
  submit: ({ outcome, severity }) =>
    act('v1/jury/vote', { case: k.id, outcome, severity: outcome === 'guilty' ? Number(severity) : 0 }, 'Your vote is sealed.'),
});

/** @param {Task} task */
function yourPart({ step: part, case: k, vote }) {
  switch (part) {
    case 'vote':
      return [note('warn', `Vote by ${dateTime(k.until ?? 0)}. A vote can’t be changed.`), voteForm(k)];
    case 'sealed':
      return note('good', `You voted ${voteText(vote)}. Keep this node running: it reveals the vote when voting ends.`);
    case 'appeal':
      return [note('warn', `The jury decided against you. You may appeal until ${dateTime(k.until ?? 0)}.`),
        filingForm(`appeal-${seatId(k)}`, 'Appeal', 'v1/jury/appeal', evidenceField('New evidence'), { case: k.id })];
    default:
      return note('warn', 'Another node sealed your vote. Keep that one running, so that it reveals the vote.');
  }
}

/** @param {Duty} duty */
function dutyCard({ draw, why, tasks }) {
  const joins = draw === 'out' || draw === 'elsewhere';
  return card('Jury duty', draw === 'in' ? badge('In the draw', 'good') : badge('Not in the draw', 'plain'),
    hint(sentence(why), tasks.length === 0 && ' No case waits for you.'),
    form({
      id: joins ? 'jury-join' : 'jury-leave',
      button: joins ? 'Enter draws from this node' : 'Stay out of draws',
      look: 'secondary',
      async submit() {
        await send('POST', joins ? 'v1/jury/join' : 'v1/jury/leave', {});
        return note('good', 'Done.');
      },
    }));
}

/** @param {string[]} reasons */
const reportCard = (reasons) => card('Report an identity', null,
  filingForm('report', 'Report', 'v1/jury/report', [
    field('Its words or key', 'target', { required: true }),
    menu('Reason', 'reason', reasons, true), menu('Context', 'ctx', ['general', 'commerce', 'hiring']), evidenceField('Evidence'),
  ]));

const pleaCard = () => card('Appeal your revocation', badge('Revoked', 'bad'),
  hint('A jury can reinstate this identity. Tell it what happened in a file.'),
  filingForm('plea', 'Appeal', 'v1/jury/appeal', evidenceField('Evidence')));

/** @param {Visit} visit @param {string} title @param {string} about @param {string} none */
function caseList(visit, title, about, none) {
  /** Where each page shown so far began, so that one can go back. @type {string[]} */
  const starts = [];
  const region = visit.live(
    async () => {
      const known = !about || (await get('api/my-identity')).registered;
      return known ? get('v1/jury/cases', { about, limit: 10, after: starts.at(-1) }) : { cases: [] };
    },
    (/** @type {{cases: Case[], next?: string}} */ { cases, next }) => card(title,
      (next || starts.length > 0) && h('div', { class: 'row' },
        step(`newer-${about}`, 'Newer', starts.length > 0 && (() => { starts.pop(); region.refresh(); })),
        step(`older-${about}`, 'Older', !!next && (() => { starts.push(next); region.refresh(); }))),
      caseTable(cases, none)));
  return region.element;
}

/** @param {Visit} visit @param {string} id */
const oneCase = (visit, id) => visit.live(() => get(`v1/jury/cases/${segment(id)}`),
  (/** @type {Case} */ k) => [card('Case', null, caseFacts(k)), k.rounds.map(roundCard)]).element;

/** @param {Visit} visit */
export default function jury(visit) {
  if (visit.args[0]) return oneCase(visit, visit.args[0]);
  // The lists wait for the first answer, so that a network without juries says so once.
  /** @type {HTMLElement[] | undefined} */
  let lists;
  return visit.live(() => get('v1/jury/duty'), (/** @type {Duty} */ duty) => [
    duty.revoked && pleaCard(),
    duty.tasks.map((task) => h('div', { 'data-key': task.case.id },
      card(task.step === 'appeal' ? 'A verdict against you' : 'You are on this jury', caseLink(task.case),
        caseFacts(task.case), yourPart(task)))),
    dutyCard(duty),
    !duty.revoked && reportCard(duty.reasons),
    lists ??= [
      caseList(visit, 'Your cases', 'me', 'You have been neither a party nor a juror.'),
      caseList(visit, 'Recent cases', '', 'Nobody has been reported.'),
    ],
  ]).element;
}
