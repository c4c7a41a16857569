// Vouching on a light node, which can't show what is behind a score.

import { get } from '../lib/api.js';
import { budgets, vouchForm } from './score.js';

/** @param {import('../lib/visit.js').Visit} visit */
export default function vouches(visit) {
  return [visit.live(() => get('v1/vouches/me'), budgets).element, vouchForm('')];
}
