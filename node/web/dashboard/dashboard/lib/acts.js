// What the pages of the kinds of evidence share: names, and events that the node sends.

import { light } from '../pages.js';
import { send } from './api.js';
import { eventLink, link, note } from './parts.js';

/** @typedef {{words: string, did: string}} Name */
/** @typedef {{cid: string}} Submission */

/** @param {Name} name */
export const nameLink = (name) => link('identities', name.words, name.words);

/**
 * Has the node send an event, and returns the answer for a form to show.
 * @param {string} path @param {object} body @param {string} what a sentence on what was sent
 */
export async function act(path, body, what) {
  /** @type {Submission} */
  const sent = await send('POST', path, body);
  return note('good', `${what} ${light ? 'It shows here once it is final.' : 'It counts from the next block.'} `, eventLink(sent.cid, 'Follow the event'));
}
