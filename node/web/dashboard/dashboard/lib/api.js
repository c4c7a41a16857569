// Calls the node, and keeps the session.

// Storage belongs to one origin. A cookie would go to every port of localhost.
const sessionKey = 'repute.session';
const readTimeout = 20_000;

/** Announces 'reached', 'unreachable' and 'unauthorized'. */
export const connection = new EventTarget();

/** The node answered with an error. */
export class Refusal extends Error {
  /** @param {string} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** Nothing answered, or not as a node does. */
export class Unreachable extends Error {
  constructor() {
    super('The node is not answering.');
  }
}

export const hasSession = () => localStorage.getItem(sessionKey) !== null;
export const forgetSession = () => localStorage.removeItem(sessionKey);

/** @param {string} code from the link that `repute open` made */
export async function openSession(code) {
  const session = await send('POST', 'v1/dashboard/session', { code });
  localStorage.setItem(sessionKey, session.credential);
}

/** Forgets the session even if the node can't be told. */
export async function closeSession() {
  await Promise.allSettled([send('DELETE', 'v1/dashboard/session')]);
  forgetSession();
}

/**
 * @template T
 * @param {string} path relative, so that a proxy may add a prefix
 * @param {Record<string, string | number | null | undefined>} [query] empty values are left out
 * @returns {Promise<T>}
 */
export function get(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value).map(([name, value]) => [name, String(value)]);
  return send('GET', given.length ? `${path}?${new URLSearchParams(given)}` : path);
}

/**
 * @template T
 * @param {'GET' | 'POST' | 'DELETE'} method @param {string} path @param {object} [body] sent as JSON, unless it is a file
 * @returns {Promise<T>}
 */
export async function send(method, path, body) {
  const session = localStorage.getItem(sessionKey);
  let response, answer;
  try {
    response = await fetch(path, {
      method,
      body: body instanceof Blob ? body : body && JSON.stringify(body),
      headers: { 'Content-Type': body instanceof Blob ? 'application/octet-stream' : 'application/json', ...(session && { Authorization: `Bearer ${session}` }) },
      credentials: 'same-origin',
      redirect: 'error',
      signal: method === 'GET' ? AbortSignal.timeout(readTimeout) : null,
    });
    answer = response.status === 204 ? {} : await response.json();
  } catch {
    connection.dispatchEvent(new Event('unreachable'));
    throw new Unreachable();
  }
  connection.dispatchEvent(new Event('reached'));
  // A late answer to an old session must not end a new one.
  if (response.status === 401 && session === localStorage.getItem(sessionKey)) connection.dispatchEvent(new Event('unauthorized'));
  if (!response.ok) throw new Refusal(answer.code, answer.error ?? `The answer had status ${response.status}.`);
  return answer;
}

/** Saves a file. A plain link carries no session, which a node off loopback asks for. @param {string} path @param {string} name */
export async function download(path, name) {
  let response, content;
  try {
    response = await fetch(path, { headers: { Authorization: `Bearer ${localStorage.getItem(sessionKey)}` }, redirect: 'error' });
    content = await (response.ok ? response.blob() : response.json());
  } catch {
    throw new Unreachable();
  }
  if (!response.ok) throw new Refusal(content.code, content.error);
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes text one segment of a path, even if it is "..". @param {string} text */
export const segment = (text) => encodeURIComponent(/^\.*$/.test(text) ? `${text} ` : text);
