// The node's health, with a remedy for each fault.

import { get, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, plural, sentence } from '../lib/format.js';
import { form } from '../lib/forms.js';
import { badge, card, hint, note, table } from '../lib/parts.js';

/** @type {Record<string, [string, import('../lib/parts.js').Tone]>} */
const verdicts = { ok: ['OK', 'good'], warn: ['Warning', 'warn'], fail: ['Failed', 'bad'], unknown: ['Unknown', 'plain'] };

/** @param {import('../lib/visit.js').Visit} visit */
export default function doctor(visit) {
  const region = visit.live(() => get('v1/doctor'), (/** @type {import('../lib/types.js').Diagnosis} */ { healthy, checks }) => card('Checks',
    healthy ? badge('Healthy', 'good') : badge('Needs attention', 'bad'),
    table(checks, (c) => c.name, {
      Check: (c) => h('span', { class: 'nowrap capital' }, c.name),
      Result: (c) => badge(...verdicts[c.verdict]),
      Finding: (c) => [sentence(c.finding), c.remedy && hint(sentence(c.remedy))],
    }, 'There is nothing to check.')), 10_000);
  return [
    region.element,
    card('Verify the chain', null,
      hint('This replays every block and compares the result with what is stored. A backup holds your private key, so only ', h('code', {}, 'repute backup'), ' makes one.'),
      form({
        id: 'verify',
        button: 'Verify',
        look: 'secondary',
        async submit() {
          /** @type {import('../lib/types.js').Verification} */
          const report = await send('POST', 'v1/chain/verify');
          return report.ok
            ? note('good', `The chain is sound up to block ${count(report.height)}, with ${plural(report.events, 'event')}.${report.pruned
              ? ` It was replayed from block ${count(report.pruned.replayed_after)}. Events before block ${count(report.pruned.oldest_block)} are pruned; ask an archive node.` : ''}`)
            : note('bad', `The chain is wrong from block ${report.bad_height}. ${sentence(report.problem ?? '')}`);
        },
      })),
  ];
}
