// The pages, in the menu's order. To add one, add a line here and a module
// pages/NAME.js whose default export takes a Visit and returns what to show.

/** Whether the node is a light one, which serves light-pages.js in this file's place. */
export const light = false;

/** @type {{name: string, title: string, group: string}[]} */
export const pages = [
  { name: 'overview', title: 'Overview', group: 'You' },
  { name: 'challenges', title: 'Challenges', group: 'You' },
  { name: 'signin', title: 'Approve a sign-in', group: 'You' },
  { name: 'anonymous', title: 'Anonymous proofs', group: 'You' },
  { name: 'keys', title: 'Keys and devices', group: 'You' },
  { name: 'credits', title: 'Credits', group: 'You' },
  { name: 'wallet', title: 'Credentials', group: 'You' },
  { name: 'jury', title: 'Reports and juries', group: 'You' },
  { name: 'score', title: 'Score and vouches', group: 'Evidence' },
  { name: 'trust', title: 'Trust', group: 'Evidence' },
  { name: 'wot', title: 'Web of trust', group: 'Evidence' },
  { name: 'pools', title: 'Pools', group: 'Evidence' },
  { name: 'sponsor', title: 'Sponsoring', group: 'Evidence' },
  { name: 'issuer', title: 'Issuing', group: 'Evidence' },
  { name: 'rules', title: 'Rulesets', group: 'Network' },
  { name: 'directory', title: 'Directory', group: 'Network' },
  { name: 'identities', title: 'Identities', group: 'Network' },
  { name: 'blocks', title: 'Blocks', group: 'Network' },
  { name: 'finality', title: 'Finality', group: 'Network' },
  { name: 'translog', title: 'Transparency log', group: 'Network' },
  { name: 'blobs', title: 'Blobs', group: 'Network' },
  { name: 'mempool', title: 'Mempool', group: 'Network' },
  { name: 'peers', title: 'Peers', group: 'Network' },
  { name: 'apps', title: 'Applications', group: 'Gatekeeping' },
  { name: 'tokens', title: 'Blind tokens', group: 'Gatekeeping' },
  { name: 'policy', title: 'Policy checker', group: 'Gatekeeping' },
  { name: 'logs', title: 'Logs', group: 'Node' },
  { name: 'doctor', title: 'Doctor', group: 'Node' },
];
