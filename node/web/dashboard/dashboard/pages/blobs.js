// The public files that the node holds.

import { download, get, segment, send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime, plural } from '../lib/format.js';
import { checkbox, field, form } from '../lib/forms.js';
import { brief, card, copyable, copyButton, hint, note, Pager, table } from '../lib/parts.js';

/**
 * @typedef {{cid: string, kind: string, bytes: number, since: number, kept_for?: string, keepers: number}} Held
 * @typedef {{kind: string, blobs: number, max_blobs: number, bytes: number, max_bytes: number}} Quota
 */

const maxMiB = 64;

/** @param {number} bytes */
const size = (bytes) => (bytes < 1 << 20 ? plural(bytes, 'byte') : `${count(Math.round(bytes / (1 << 20)))} MiB`);

/** @param {Held[]} blobs */
const blobTable = (blobs) => table(blobs, (b) => b.cid, {
  CID: (b) => h('span', { class: 'row' }, brief(b.cid), copyButton(b.cid, 'the CID')),
  Size: (b) => size(b.bytes),
  Kind: (b) => (b.kept_for ? `${b.kind} for ${b.kept_for}` : b.kind),
  Since: (b) => dateTime(b.since),
  Keepers: (b) => count(b.keepers),
}, 'This node holds no blob.');

/** @param {Quota[]} quotas */
const quotaTable = (quotas) => table(quotas, (q) => q.kind, {
  Kind: (q) => q.kind,
  Blobs: (q) => `${count(q.blobs)} of ${count(q.max_blobs)}`,
  Size: (q) => `${size(q.bytes)} of ${size(q.max_bytes)}`,
}, '');

const cidField = () => field('CID', 'cid', { required: true, placeholder: 'bafkrei…' });

/** @param {import('../lib/visit.js').Visit} visit */
export default function blobs(visit) {
  const pager = new Pager();
  const region = visit.live(() => get('v1/blobs'), (/** @type {{blobs: Held[], quotas: Quota[]}} */ all) => [
    card('Held here', null, pager.show(all.blobs, blobTable, () => region.redraw())),
    card('Quotas', null, quotaTable(all.quotas)),
  ], 5000);
  return [
    region.element,
    card('Add a file', null, form({
      id: 'add',
      button: 'Add',
      layout: 'column',
      fields: [
        h('label', { class: 'field' }, h('span', {}, 'File'), h('input', { type: 'file', required: true })),
        checkbox('Make it public: any peer can fetch it, and copies can’t be recalled', 'sure'),
      ],
      async submit(values, element) {
        const file = /** @type {HTMLInputElement} */ (element.querySelector('[type=file]')).files?.[0];
        if (!file || file.size === 0 || file.size > maxMiB << 20) return note('bad', `A blob must be between 1 byte and ${maxMiB} MiB.`);
        if (!('sure' in values)) return note('warn', 'Nothing was sent. Tick the box to make the file public.');
        /** @type {Held} */
        const added = await send('POST', 'v1/blobs', file);
        element.reset();
        region.refresh();
        return [note('good', 'Added.'), copyable(added.cid, 'the CID')];
      },
    })),
    card('Download', null, hint('The node fetches from its peers what it does not hold.'), form({
      id: 'fetch',
      button: 'Download',
      fields: cidField(),
      async submit({ cid }) {
        await download(`v1/blobs/${segment(cid)}`, cid);
        return note('good', 'Saved under its CID.');
      },
    })),
    card('Remove', null, form({
      id: 'remove',
      button: 'Remove',
      look: 'danger',
      fields: cidField(),
      async submit({ cid }) {
        await send('DELETE', `v1/blobs/${segment(cid)}`);
        region.refresh();
        return note('good', 'Removed from this node. Copies that others took remain.');
      },
    })),
  ];
}
