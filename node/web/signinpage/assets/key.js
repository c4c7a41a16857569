// A visitor's P-256 key: its name, its signatures and its PEM file.

import { canonical, fromBase64, fromHex, toBase58, toBase64, toBase64URL, toBigInt } from "./encoding.js";

/**
 * @typedef {object} Key
 * @property {CryptoKey} secret
 * @property {Uint8Array} point The compressed public key.
 * @property {string} did
 */

const CURVE = { name: "ECDSA", namedCurve: "P-256" };
const ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
const MULTICODEC = [0x80, 0x24];
const MAX_FILE_BYTES = 16 << 10;

/** @returns {Promise<Key>} */
export async function generateKey() {
  const pair = await crypto.subtle.generateKey(CURVE, true, ["sign", "verify"]);
  return describe(pair.privateKey);
}

/**
 * @param {Uint8Array} der PKCS#8.
 * @returns {Promise<Key>}
 */
export async function fromPKCS8(der) {
  return describe(await crypto.subtle.importKey("pkcs8", der, CURVE, true, ["sign"]));
}

/** Returns the public key as the chain hashes it. @param {Key} key */
export const toBinary = (key) => Uint8Array.of(...MULTICODEC, ...key.point);

/** @param {Key} key */
export async function toPKCS8(key) {
  return new Uint8Array(await crypto.subtle.exportKey("pkcs8", key.secret));
}

/**
 * @param {CryptoKey} secret
 * @returns {Promise<Key>}
 */
async function describe(secret) {
  const { x = "", y = "" } = await crypto.subtle.exportKey("jwk", secret);
  const point = Uint8Array.of(2 | (fromBase64(y)[31] & 1), ...fromBase64(x));
  return { secret, point, did: "did:key:z" + toBase58(Uint8Array.of(...MULTICODEC, ...point)) };
}

/**
 * Returns fields with `from` and `sig`. The domain keeps a signature made for
 * one purpose or network from serving another.
 * @param {Key} key
 * @param {string} domain
 * @param {{[name: string]: import("./encoding.js").Signable}} fields
 */
export async function sign(key, domain, fields) {
  const unsigned = { ...fields, from: key.did };
  const message = new TextEncoder().encode(`${domain}\n${canonical(unsigned)}`);
  const sig = new Uint8Array(await crypto.subtle.sign({ name: "ECDSA", hash: "SHA-256" }, key.secret, message));
  // WebCrypto gives either of the two valid values of s. Nodes accept only the lower.
  const s = toBigInt(sig.subarray(32));
  if (s > ORDER / 2n) sig.set(fromHex((ORDER - s).toString(16).padStart(64, "0")), 32);
  return { ...unsigned, sig: toBase64URL(sig) };
}

/** @param {Key} key */
export async function toPEM(key) {
  const lines = toBase64(await toPKCS8(key)).replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN PRIVATE KEY-----\n${lines}-----END PRIVATE KEY-----\n`;
}

/**
 * @param {Blob} file
 * @returns {Promise<Key>}
 */
export async function readKeyFile(file) {
  const advice = "Choose a file that you saved from a page like this one.";
  if (file.size > MAX_FILE_BYTES) throw new Error(`That file is too large to be a key. ${advice}`);
  const body = /-----BEGIN PRIVATE KEY-----([^-]+)-----END PRIVATE KEY-----/.exec(await file.text())?.[1];
  if (!body) throw new Error(`That file holds no unencrypted PKCS#8 key. ${advice}`);
  try {
    return await fromPKCS8(fromBase64(body));
  } catch (cause) {
    throw new Error(`That key is damaged, or is not a P-256 key. ${advice}`, { cause });
  }
}
