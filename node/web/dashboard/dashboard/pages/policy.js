// Tries a policy on an identity.

import { get } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { field, form } from '../lib/forms.js';
import { card, hint } from '../lib/parts.js';
import { verdictView } from '../lib/verdict.js';

const example = 'authenticated && balance >= 150 && age > duration("24h")';

/** @param {import('../lib/visit.js').Visit} visit */
export default function policy(visit) {
  return card('Would this identity get in?', null,
    hint('A policy is a CEL expression over an identity’s facts, such as ',
      ['authenticated', 'balance', 'solved'].map((fact) => [h('code', {}, fact), ', ']), 'and ', h('code', {}, 'age'), '. Or name one, from lenient to strict: ',
      ['anyone', 'lenient', 'moderate', 'strict'].map((name) => [h('code', {}, name), ', ']), 'or ', h('code', {}, 'strictest'), '.'),
    form({
      id: 'check',
      button: 'Check',
      layout: 'column',
      fields: [
        field('Identity', 'who', { placeholder: 'Four words, did:key:…, or empty for your own' }, visit.query.get('id') ?? ''),
        field('Policy', 'policy', { rows: 3, required: true }, visit.query.get('policy') ?? example),
      ],
      async submit({ who, policy: text }) {
        const id = who || (await get('api/my-identity')).did;
        return verdictView(await get('v1/verdict', { id, policy: text }));
      },
    }));
}
