// The answers that the pages read, as package node/wire defines them.

/**
 * @typedef {{ready: boolean, behind: boolean, snapshot?: {stage: string, done: number, total: number},
 *   integrity: boolean, did: string, network: string, height: number,
 *   peers: number, mempool: number, identities: number, auth_count: number, rev_count: number}} Status
 * @typedef {{did: string, pubkey: string, words: string, balance: number, solved: number, ignored: number, authenticated: boolean,
 *   revoked: boolean, present: boolean, registered_at: number}} Identity
 * @typedef {{role: 'main' | 'active' | 'headless' | 'frozen', main_key: string}} KeyRole
 * @typedef {Identity & KeyRole & {registered: boolean}} MyIdentity
 * @typedef {Identity & KeyRole & {challenge: {cid: string, issuer: string} | null}} IdentityDetail
 * @typedef {{identities: Identity[], examined: number, next: string | null}} IdentitySearch
 * @typedef {{at: number, height: number, balance: number, change: number, reason: string}} BalancePoint
 * @typedef {{cid: string, incoming: boolean, issuer: string, target: string, issued_at: number, expires_at: number,
 *   status: 'pending' | 'solved' | 'ignored' | 'void', reason: string}} Challenge
 * @typedef {{type: string, from: string, to?: string, issuedAt: string}} SignedEvent
 * @typedef {{status: string, height: number | null, reason: string | null, event: SignedEvent | null}} EventStatus
 * @typedef {{uid: string, type_name: string, requester: string, timestamp: number}} PendingEvent
 * @typedef {{height: number, hash: string, time: number, miner: string, mine: boolean, events: number, pruned?: boolean}} BlockSummary
 * @typedef {{height: number, hash: string, cid: string, time: number, miner: string, parent: string, state_root: string,
 *   difficulty: number, main_chain: boolean, events: SignedEvent[], event_cids: string[]}} Block
 * @typedef {{id: string, address: string, identity?: {words: string, did: string}, on_chain: boolean, trust: number,
 *   capabilities: string[], favoured: string[], honeypots: {sent: number, answered: number, penalty: number}}} Peer
 * @typedef {{join: string, addresses: string[], bootstrap: string[], peers: Peer[]}} Neighbourhood
 * @typedef {{ts: string, msg: string, level: string}} LogEntry
 * @typedef {{healthy: boolean, checks: {name: string, verdict: string, finding: string, remedy?: string}[]}} Diagnosis
 * @typedef {{ok: boolean, height: number, events: number, bad_height: number | null, problem?: string,
 *   pruned?: {oldest_block: number, replayed_after: number}}} Verification
 * @typedef {{allowed: boolean, did: string, words?: string, policy: string, facts: Record<string, boolean | number>, reasons: string[],
 *   help: string[], height: number, current: boolean}} Verdict
 * @typedef {{client_id: string, client_secret?: string, issuer: string, name: string, policy: string,
 *   redirect_uris: string[], origins: string[], public: boolean, anonymous: boolean, keys?: string, warning?: string}} App
 * @typedef {{app: string, origin: string, provider: string, policy: string, did?: string, expires_at: number,
 *   anonymous?: {keys: string}, crowd?: {size: number, meets: boolean, reasons: string[] | null, warnings: string[] | null}}} LoginPreview
 */

export {};
