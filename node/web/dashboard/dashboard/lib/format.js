// Words for numbers, times and keys.

const numbers = new Intl.NumberFormat('en');

/** @param {number} n */
export const count = (n) => numbers.format(n);

/** @param {number} n @param {string} one @param {string} [many] */
export const plural = (n, one, many = `${one}s`) => `${count(n)} ${n === 1 ? one : many}`;

/** @param {number} n */
export const signed = (n) => (n < 0 ? `−${count(-n)}` : `+${count(n)}`);

/** @param {number} seconds Unix */
export const dateTime = (seconds) => new Date(seconds * 1000).toLocaleString([], { dateStyle: 'medium', timeStyle: 'medium' });

/** @param {number} seconds Unix */
export function ago(seconds) {
  const age = Math.max(0, Math.floor(Date.now() / 1000 - seconds));
  if (age < 60) return `${age} s ago`;
  if (age < 3600) return `${Math.floor(age / 60)} min ago`;
  return age < 86400 ? `${Math.floor(age / 3600)} h ago` : `${plural(Math.floor(age / 86400), 'day')} ago`;
}

/** Keeps both ends of a key or a hash. @param {string} text */
export function short(text) {
  const bare = text.replace(/^did:key:/, '');
  return bare.length > 18 ? `${bare.slice(0, 9)}…${bare.slice(-6)}` : bare;
}

/** Dresses one of the node's messages, which begin in lower case. @param {string} text */
export function sentence(text) {
  const begun = /^[a-z]+[ ,]/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return /[.!?]$/.test(begun) ? begun : `${begun}.`;
}

const eventNames = new Map([
  ['identity_register', 'Registration'],
  ['presence', 'Presence'],
  ['rep_challenge', 'Challenge'],
  ['reputation_mine', 'Solution'],
  ['reputation_ignore', 'Missed challenge'],
]);

/** @param {string} type */
export const eventName = (type) => eventNames.get(type) ?? type.replaceAll('_', ' ').replace(/^./, (first) => first.toUpperCase());
