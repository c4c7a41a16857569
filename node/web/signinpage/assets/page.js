// Follows one sign-in attempt until it is approved or expires, and answers it
// with the browser's key if asked to.

import { element, sentence, setList, setText, show } from "./dom.js";
import { readInvitation } from "./invitation.js";
import { generateKey, sign } from "./key.js";
import { showKey, startKeyPanel } from "./keypanel.js";
import { keepFirstKey } from "./keystore.js";
import { call, Failure, now, pause } from "./provider.js";
import { isRegistered, redeem, register } from "./register.js";

/**
 * @typedef {{did: string, reasons: string[] | null, help: string[] | null}} Verdict
 * @typedef {object} Attempt
 * @property {string} app
 * @property {string} origin
 * @property {string} network
 * @property {string} nonce
 * @property {string} policy
 * @property {number} expires_at
 * @property {"waiting" | "denied" | "approved" | "expired"} status
 * @property {Verdict | null} [verdict]
 * @property {{keys: string}} [anonymous] Present if only a node's threshold proof can answer.
 */

const POLL_MS = 1000;
const PROOF_SECONDS = 120;
const EXPIRED = "This sign-in has expired. Go back to the site and begin again.";

const address = location.origin + location.pathname;
let ended = false;
/** Each denial brings a new nonce, which tells it from the one on show. */
let deniedNonce = "";
/** @type {AbortController | null} */
let answering = null;

/** @param {Attempt} attempt */
function render(attempt) {
  if (ended) return;
  setText("origin", attempt.origin);
  setText("app", attempt.app);
  setText("policy", attempt.policy);
  show("anonymous", Boolean(attempt.anonymous));
  show("browser-key", !attempt.anonymous);
  if (attempt.anonymous) setText("learns", "sees your network address, but not which identity you are. Your node says so too before it asks; if it does not, decline");
  for (const id of ["site", "request", "ways", "provider-note"]) show(id, true);
  if (attempt.status === "expired") {
    end("problem", EXPIRED);
  } else if (attempt.status === "approved") {
    end("status", "Approved. Taking you back to the site…");
    location.replace(`${address}/finish`);
  } else if (attempt.status === "denied" && attempt.verdict && attempt.nonce !== deniedNonce) {
    deniedNonce = attempt.nonce;
    showDenial(attempt.verdict);
  }
}

/** @param {Verdict} verdict */
function showDenial({ did, reasons, help }) {
  setText("denied-did", did);
  setList("reasons", reasons ?? []);
  setList("help", help ?? []);
  show("advice", Boolean(help?.length));
  show("denial", true);
  element("denial").focus();
}

/**
 * @param {"status" | "problem"} place
 * @param {string} lastWords
 */
function end(place, lastWords) {
  ended = true;
  answering?.abort();
  for (const id of ["ways", "denial", "provider-note"]) show(id, false);
  for (const id of ["status", "problem"]) setText(id, id === place ? lastWords : "");
}

async function follow() {
  while (!ended) {
    try {
      render(await call(`${address}/state`));
      if (!ended) setText("status", "");
    } catch (error) {
      if (ended) return;
      if (error instanceof Failure && error.passing) setText("status", `${sentence(error)} Trying again…`);
      else end("problem", error instanceof Failure && error.status === 404 ? EXPIRED : sentence(error));
    }
    await pause(POLL_MS);
  }
}

/** @param {AbortSignal} signal */
async function answerWithKey(signal) {
  if (!crypto.subtle) throw new Error("A browser makes keys only on pages served over HTTPS. Sign in with a node.");
  const code = /** @type {HTMLInputElement} */ (element("invitation")).value.trim();
  const invitation = code ? await readInvitation(code) : null;
  const fresh = await generateKey();
  const key = await keepFirstKey(fresh);
  showKey(key);
  if (key === fresh || !(await isRegistered(key, signal))) {
    await (invitation ? redeem(key, invitation, signal, showProgress) : register(key, signal, showProgress));
  }

  /** @type {Attempt} */
  const attempt = await call(`${address}/state`);
  render(attempt);
  signal.throwIfAborted();
  if (attempt.anonymous) throw new Error("This sign-in is anonymous, and needs a node.");
  const statement = await sign(key, `repute-signin:${attempt.network}`, {
    network: attempt.network,
    origin: attempt.origin,
    provider: location.origin,
    nonce: attempt.nonce,
    expiresAt: Math.min(attempt.expires_at, Math.floor(now() / 1000) + PROOF_SECONDS),
  });
  render(await call(`${address}/proof`, statement));
}

/** @param {import("./register.js").Progress} progress */
function showProgress(progress) {
  const working = progress.stage === "working";
  setText("stage", working ? "Working to register your key…" : "Waiting for the network to record your key…");
  setText("effort", working ? `${(progress.hashes / 1e6).toFixed(1)} million hashes tried` : "This takes until the next block.");
  if (working) element("progress").setAttribute("value", String(progress.chance));
  else element("progress").removeAttribute("value");
  show("work", true);
}

/** @param {boolean} busy */
function setBusy(busy) {
  for (const id of ["use-key", "invitation", "import", "forget"]) element(id).toggleAttribute("disabled", busy);
  const stopHadFocus = document.activeElement === element("cancel");
  show("cancel", busy);
  show("work", false);
  if (busy) element("cancel").focus();
  else if (stopHadFocus) element("use-key").focus();
}

async function useKey() {
  const { signal } = (answering = new AbortController());
  setText("problem", "");
  show("denial", false);
  setBusy(true);
  try {
    await answerWithKey(signal);
  } catch (error) {
    if (!signal.aborted) {
      setText("problem", sentence(error));
      element("problem").scrollIntoView({ block: "nearest" });
    }
  }
  setBusy(false);
}

async function copyCommand() {
  getSelection()?.selectAllChildren(element("command"));
  try {
    await navigator.clipboard.writeText(element("command").textContent ?? "");
    setText("copy", "Copied");
  } catch {
    setText("copy", "Selected"); // the browser refused, so the person copies it
  }
  await pause(2000);
  setText("copy", "Copy");
}

/**
 * A link's author chooses the address, and it is about to be pasted into a shell.
 * @param {string} word
 */
const shellWord = (word) => (/^[\w:/.-]+$/.test(word) ? word : `'${word.replaceAll("'", "%27")}'`);

setText("command", `repute login ${shellWord(address)}`);
setText("provider", location.origin);
element("copy").onclick = copyCommand;
element("use-key").onclick = useKey;
element("invitation").onkeydown = ({ key }) => {
  if (key === "Enter") useKey();
};
element("cancel").onclick = () => answering?.abort();
if (navigator.cookieEnabled) {
  startKeyPanel();
  follow();
} else {
  end("problem", "Signing in needs cookies. Allow them for this site, go back and begin again.");
}
