// How a jury's case is shown, and how one is opened.

import { nameLink } from './acts.js';
import { download, segment, send } from './api.js';
import { h } from './dom.js';
import { count, dateTime, signed } from './format.js';
import { form } from './forms.js';
import { badge, brief, card, facts, link, note, table, when } from './parts.js';

/** @typedef {import('./acts.js').Name} Name */
/** @typedef {import('./dom.js').Content} Content */
/** @typedef {{outcome: string, severity?: number}} Vote */
/** @typedef {{words: string, filled: boolean, committed: boolean, vote?: Vote, paid: number}} Seat */
/** @typedef {{opened_at: number, evidence?: string, size: number, quorum: number, seats: Seat[], verdict?: Vote}} Round */
/**
 * @typedef {{id: string, plea: boolean, reporter: Name, target: Name, ctx: string, reason?: string, stage: string, until?: number,
 *   until_height?: number, choices: string[], verdict?: Vote, may_appeal?: string, fine?: number, rounds: Round[]}} Case
 */

const maxEvidenceMiB = 8;

/** @type {Record<string, string>} */
const stages = {
  seeding: 'Awaiting the draw', drawing: 'Drawing the jury', committing: 'Voting', revealing: 'Revealing votes', appealable: 'Open to appeal', closed: 'Closed',
};

/** @param {string} code */
const spaced = (code) => code.replaceAll('_', ' ');

/** @param {Vote} [vote] */
export const voteText = (vote) => (vote ? spaced(vote.outcome) + (vote.severity ? ` (severity ${vote.severity} of 5)` : '') : 'none yet');

/** @param {Case} k */
const matter = (k) => (k.plea ? 'its revocation' : `${k.reason} in ${k.ctx}`);

/** @param {{id: string}} k */
export const caseLink = (k) => link('jury', k.id, brief(k.id));

/** Anyone may have written it, so it is saved and never shown. @param {string} [cid] */
const evidenceOf = (cid) => (!cid ? 'None' : form({
  id: `evidence-${cid}`,
  button: 'Download',
  look: 'secondary',
  async submit() {
    await download(`v1/blobs/${segment(cid)}`, cid);
    return note('warn', 'Saved as ', brief(cid), '. A party wrote it: open it as you would a stranger’s attachment.');
  },
}));

/** @param {Case} k */
export const caseFacts = (k) => facts(
  ['About', nameLink(k.target)], ['Matter', matter(k)], !k.plea && ['Reporter', nameLink(k.reporter)],
  ['Evidence', evidenceOf(k.rounds[0].evidence)], k.rounds.length > 1 && ['New evidence', evidenceOf(k.rounds[1].evidence)],
  ['Stage', stages[k.stage] + (k.until ? `, until ${dateTime(k.until)} and block ${count(k.until_height ?? 0)}` : '')],
  ['Verdict', voteText(k.verdict)], !!k.fine && ['Reporter’s fine', count(k.fine)], !!k.may_appeal && ['May appeal', k.may_appeal]);

/** @param {Case[]} cases @param {string} none */
export const caseTable = (cases, none) => table(cases, (k) => k.id, {
  Case: caseLink, About: (k) => nameLink(k.target), Matter: matter, Opened: (k) => when(k.rounds[0].opened_at),
  Stage: (k) => stages[k.stage], Verdict: (k) => voteText(k.verdict),
}, none);

/** @param {Round} round @param {number} number */
export const roundCard = (round, number) => card(`${number ? 'Appeal jury' : 'Jury'} of ${round.size}, with a quorum of ${round.quorum}`,
  round.verdict && badge(voteText(round.verdict), 'plain'),
  table(round.seats, (s) => s.words, {
    Juror: (s) => link('identities', s.words, s.words),
    'Seated by': (s) => (s.filled ? 'Being a founder' : 'Ticket'),
    Vote: (s) => (s.vote ? voteText(s.vote) : s.committed ? 'sealed' : 'none'),
    Balance: (s) => signed(s.paid),
  }, 'Nobody is seated.'));

/** @param {string} label @param {string} name @param {string[]} values @param {boolean} [deliberate] offers no default */
export const menu = (label, name, values, deliberate = false) => h('label', { class: 'field' }, h('span', {}, label),
  h('select', { name, required: deliberate }, deliberate && h('option', { value: '' }, 'Choose…'), values.map((value) => h('option', { value }, spaced(value)))));

/** @param {string} label */
export const evidenceField = (label) => h('label', { class: 'field' }, h('span', {}, `${label} (optional, public)`), h('input', { type: 'file' }));

/** @param {File} file @returns {Promise<string | undefined>} undefined if it can't be read */
const base64Of = (file) => new Promise((resolve) => {
  const reader = new FileReader();
  reader.onloadend = () => resolve(reader.result?.toString().split(',').at(-1));
  reader.readAsDataURL(file);
});

/**
 * A report or an appeal. The node checks it and says what it means; the evidence leaves the page only once that is confirmed.
 * @param {string} id @param {string} verb @param {string} path @param {Content} fields @param {object} [fixed] sent beside the fields
 */
export const filingForm = (id, verb, path, fields, fixed = {}) => form({
  id,
  button: `${verb}…`,
  fields,
  async submit(values, element) {
    const file = /** @type {HTMLInputElement} */ (element.querySelector('[type=file]')).files?.[0];
    if (file && (file.size === 0 || file.size > maxEvidenceMiB << 20)) return note('bad', `Evidence must be between 1 byte and ${maxEvidenceMiB} MiB.`);
    const evidence = file && await base64Of(file);
    if (file && !evidence) return note('bad', 'That file can’t be read; choose it again.');
    /** @type {{warnings: string[]}} */
    const { warnings } = await send('POST', path, { ...values, ...fixed, dry_run: true });
    return [
      note('warn', warnings.join(' '), file && [' The file ', h('bdi', {}, file.name), ' becomes public: anyone can read and copy it, and it can’t be taken back.']),
      form({
        id: `${id}-confirm`,
        button: verb,
        look: 'danger',
        async submit() {
          /** @type {{case: string}} */
          const filed = await send('POST', path, { ...values, ...fixed, evidence });
          return note('good', 'Sent. From the next block it is in case ', caseLink({ id: filed.case }), '.');
        },
      }),
    ];
  },
});
