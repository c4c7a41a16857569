// Registers a key: pays the price in work or shows an invitation, submits the
// event, and follows it into a block.

import { fromHex, toBase64URL } from "./encoding.js";
import { redemption } from "./invitation.js";
import { sign, toBinary } from "./key.js";
import { call, Failure, find, now, pause } from "./provider.js";

/**
 * @typedef {import("./key.js").Key} Key
 * @typedef {{id: string, registration_bits: number, registration_seed: string}} Network
 * @typedef {{status: "pending" | "confirmed" | "final" | "dropped", reason: string | null}} EventStatus
 * @typedef {{stage: "working", hashes: number, chance: number} | {stage: "waiting"}} Progress
 *   chance is how likely this much work was to succeed: a search has no fixed end.
 */

const MAX_TRIES = 8;
const MAX_WORKERS = 8;
// Up to this price, one worker is done before several have started.
const ONE_WORKER_BITS = 22;
// The price and seed are read again this often. That wastes nothing, since
// every hash has the same chance.
const SHIFT_MS = 20_000;
const POLL_MS = 700;

/**
 * @param {Key} key
 * @param {AbortSignal} signal
 */
export async function isRegistered(key, signal) {
  return (await find(`../v1/identities/${key.did}`, signal)) !== null;
}

/**
 * Returns once the key is in the chain.
 * @param {Key} key
 * @param {AbortSignal} signal
 * @param {(progress: Progress) => void} report
 */
export async function register(key, signal, report) {
  let extraBits = 0;
  let setback = "";
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const event = await prepare(key, extraBits, signal, report);
    report({ stage: "waiting" });
    try {
      /** @type {{cid: string}} */
      const { cid } = await call("../v1/events", event);
      const outcome = await follow(cid, signal);
      if (outcome?.status === "confirmed" || outcome?.status === "final") return;
      setback = outcome?.reason ?? "the node lost the registration";
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error.code === "already_registered") return awaitRegistration(key, signal, report);
      // Registrations that wait for a block raise the price above the quoted one.
      if (error.code === "underpriced") extraBits++;
      else if (error.passing) await pause(1000 * (tries + 1));
      else if (error.code !== "stale_seed") throw error;
      setback = error.message;
    }
  }
  throw new Error(`The key could not be registered: ${setback}. It is kept, so you can try again later.`);
}

/**
 * Returns once the key is in the chain, with no work.
 * @param {Key} key
 * @param {import("./invitation.js").Invitation} invitation
 * @param {AbortSignal} signal
 * @param {(progress: Progress) => void} report
 */
export async function redeem(key, invitation, signal, report) {
  report({ stage: "waiting" });
  const network = await readNetwork(signal);
  const body = await redemption(invitation, network.id, toBinary(key));
  /** @type {{cid: string}} */
  const { cid } = await call("../v1/events", await signEvent(key, network, "sponsor_redeem", body));
  const outcome = await follow(cid, signal);
  if (outcome?.status !== "confirmed" && outcome?.status !== "final") throw new Error(`The invitation could not be redeemed: ${outcome?.reason ?? "the node lost the event"}`);
}

/** @param {AbortSignal} signal */
async function readNetwork(signal) {
  /** @type {Network | null} */
  const network = await find("../v1/network", signal);
  if (!network) throw new Error("This site does not pass registrations on to its node. Sign in with a node of your own.");
  return network;
}

/**
 * @param {Key} key
 * @param {Network} network
 * @param {string} type
 * @param {{[name: string]: string}} body
 */
function signEvent(key, network, type, body) {
  return sign(key, `repute:${network.id}`, {
    type,
    issuedAt: new Date(now()).toISOString().replace(/\.\d+Z$/, "Z"),
    nonce: toBase64URL(crypto.getRandomValues(new Uint8Array(12))),
    body,
  });
}

/**
 * Waits for a registration that another tab, or an earlier visit, submitted.
 * @param {Key} key
 * @param {AbortSignal} signal
 * @param {(progress: Progress) => void} report
 * @returns {Promise<void>}
 */
async function awaitRegistration(key, signal, report) {
  for (const end = Date.now() + 3 * SHIFT_MS; Date.now() < end; await pause(POLL_MS)) {
    if (await isRegistered(key, signal)) return;
  }
  return register(key, signal, report); // it may have been dropped
}

/**
 * @param {string} cid
 * @param {AbortSignal} signal
 * @returns {Promise<EventStatus | null>} Null if the node no longer knows the event.
 */
async function follow(cid, signal) {
  for (;;) {
    await pause(POLL_MS);
    /** @type {EventStatus | null} */
    const event = await find(`../v1/events/${encodeURIComponent(cid)}`, signal);
    if (event?.status !== "pending") return event;
  }
}

/**
 * Does the work, and returns the signed event.
 * @param {Key} key
 * @param {number} extraBits
 * @param {AbortSignal} signal
 * @param {(progress: Progress) => void} report
 */
async function prepare(key, extraBits, signal, report) {
  let hashes = 0;
  report({ stage: "working", hashes, chance: 0 });
  for (;;) {
    const network = await readNetwork(signal);
    const seed = network.registration_seed;
    const bits = Math.min(network.registration_bits + extraBits, 64);
    const input = new Uint8Array(await crypto.subtle.digest("SHA-256", Uint8Array.of(...key.point, ...fromHex(seed))));
    const solution = await workShift(input, bits, signal, (more) => {
      hashes += more;
      report({ stage: "working", hashes, chance: -Math.expm1(-hashes / 2 ** bits) });
    });
    if (solution === null) continue;
    return signEvent(key, network, "identity_register", { seed, pow_nonce: solution });
  }
}

/**
 * @param {Uint8Array} input
 * @param {number} bits
 * @param {AbortSignal} signal
 * @param {(hashes: number) => void} count
 * @returns {Promise<string | null>} Null if the shift ended with no solution.
 */
async function workShift(input, bits, signal, count) {
  signal.throwIfAborted();
  const spareCores = Math.max((navigator.hardwareConcurrency || 1) - 1, 1);
  const length = bits <= ONE_WORKER_BITS ? 1 : Math.min(spareCores, MAX_WORKERS);
  const workers = Array.from({ length }, () => new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      for (const worker of workers) {
        worker.onerror = () => reject(new Error("This browser could not start the work. Reload the page and try again."));
        /** @param {MessageEvent<import("./worker.js").Report>} message */
        worker.onmessage = ({ data }) => {
          count(data.hashes);
          if (data.nonce !== null) resolve(data.nonce);
        };
        worker.postMessage({ input, bits });
      }
      pause(SHIFT_MS).then(() => resolve(null));
    });
  } finally {
    for (const worker of workers) worker.terminate();
  }
}
