// An invitation code: the one-time key that it holds, and that key's word for a newcomer.

import { fromBase64, fromHex, toBase58, toBase64URL, toHex } from "./encoding.js";

/** @typedef {{secret: CryptoKey, did: string}} Invitation */

const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const CODE_CHARS = 32;
const SECRET_BYTES = 16;
const ACCOUNT_BYTES = 20;
const ED25519_MULTICODEC = [0xed, 0x01];
const ED25519_PKCS8_HEADER = fromHex("302e020100300506032b657004220420");

/** @param {string} text */
const utf8 = (text) => new TextEncoder().encode(text);

/** @param {...number} bytes */
const sha256 = async (...bytes) => new Uint8Array(await crypto.subtle.digest("SHA-256", Uint8Array.from(bytes)));

/**
 * Reads a code in any letter case and spacing. The code itself never leaves the page.
 * @param {string} code
 * @returns {Promise<Invitation>}
 */
export async function readInvitation(code) {
  const typo = new Error("The invitation code has a typing error. Compare it with the one that you were given.");
  const plain = code.replace(/[\s\p{Pd}\p{Cf}]/gu, "").toUpperCase().replaceAll("O", "0").replace(/[IL]/g, "1");
  const digits = Array.from(plain, (c) => ALPHABET.indexOf(c));
  if (digits.length !== CODE_CHARS || digits.includes(-1)) throw typo;
  const number = digits.reduce((n, digit) => n * 32n + BigInt(digit), 0n);
  const sealed = fromHex(number.toString(16).padStart((CODE_CHARS * 5) / 4, "0"));
  const content = sealed.subarray(0, SECRET_BYTES);
  if (!toHex(await sha256(...content)).startsWith(toHex(sealed.subarray(SECRET_BYTES)))) throw typo;

  const der = Uint8Array.of(...ED25519_PKCS8_HEADER, ...(await sha256(...utf8("repute-invitation\n"), ...content)));
  const secret = await crypto.subtle.importKey("pkcs8", der, "Ed25519", true, ["sign"]).catch((cause) => {
    throw new Error("This browser is too old to use an invitation. Update it, or redeem the code with a node.", { cause });
  });
  const { x = "" } = await crypto.subtle.exportKey("jwk", secret);
  return { secret, did: "did:key:z" + toBase58(Uint8Array.of(...ED25519_MULTICODEC, ...fromBase64(x))) };
}

/**
 * Returns the body of the event by which one key, and no other, redeems the invitation.
 * @param {Invitation} invitation
 * @param {string} network
 * @param {Uint8Array} newcomer The public key behind its multicodec.
 */
export async function redemption(invitation, network, newcomer) {
  const account = toHex((await sha256(...newcomer)).subarray(0, ACCOUNT_BYTES));
  const statement = utf8(`repute-statement:${network}\nsponsor_redeem\n${account}`);
  return { key: invitation.did, proof: toBase64URL(new Uint8Array(await crypto.subtle.sign("Ed25519", invitation.secret, statement))) };
}
