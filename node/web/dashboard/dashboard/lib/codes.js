// Codes that people carry between nodes: making one, and using one after reading what it does.

import { act } from './acts.js';
import { send } from './api.js';
import { h } from './dom.js';
import { field, form } from './forms.js';
import { card, copyButton, hint, note } from './parts.js';

/** @typedef {{kind: 'device' | 'approval' | 'recovery' | 'revocation', summary: string, known: boolean}} Preview */

const uses = {
  device: { path: 'v1/devices/add', button: 'Add the device', done: 'The device is added.' },
  update: { path: 'v1/devices/update', button: 'Update the device', done: 'The update is sent.' },
  approval: { path: 'v1/devices/approve', button: 'Approve', done: 'Approved; now try again where it was refused.' },
  recovery: { path: 'v1/recovery/approve', button: 'Approve the recovery', done: 'The approval is sent.' },
  revocation: { path: 'v1/revocation/publish', button: 'Revoke for good', done: 'The revocation is sent.' },
};

/**
 * Has the node's key sign a code, and shows it.
 * @param {string} path @param {object} body @param {string} next what to do with the code
 */
export async function issue(path, body, next) {
  /** @type {{code: string, fingerprint: string}} */
  const { code, fingerprint } = await send('POST', path, body);
  return [
    note('good', next, ' This key’s fingerprint is ', h('code', {}, fingerprint), '.'),
    field('Code', 'issued', { rows: 3, readonly: true, maxlength: null }, code),
    h('div', {}, copyButton(code, 'the code')),
  ];
}

export const codeReader = () => card('Use a code', null,
  hint('Paste a device’s request, an act to approve, a friend’s recovery or a revocation statement. You see what it does before anything is sent.'),
  form({
    id: 'code', button: 'Read', layout: 'column',
    fields: field('Code', 'code', { rows: 3, required: true, maxlength: 32768 }),
    async submit({ code }) {
      /** @type {Preview} */
      const preview = await send('POST', 'v1/custody/preview', { code });
      const use = uses[preview.known ? 'update' : preview.kind];
      return [note('warn', preview.summary), form({
        id: 'use', button: use.button, look: preview.kind === 'revocation' ? 'danger' : 'primary',
        submit: () => act(use.path, { code }, use.done),
      })];
    },
  }));
