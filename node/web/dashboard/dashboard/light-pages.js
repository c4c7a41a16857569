// The menu of a light node, which serves this file as pages.js.

export const light = true;

/** @type {{name: string, title: string, group: string}[]} */
export const pages = [
  { name: 'overview', title: 'Light node', group: 'You' },
  { name: 'signin', title: 'Approve a sign-in', group: 'You' },
  { name: 'anonymous', title: 'Anonymous proofs', group: 'You' },
  { name: 'keys', title: 'Keys and devices', group: 'You' },
  { name: 'credits', title: 'Credits', group: 'You' },
  { name: 'wallet', title: 'Credentials', group: 'You' },
  { name: 'event', title: 'Follow an event', group: 'You' },
  { name: 'vouches', title: 'Vouches', group: 'Evidence' },
  { name: 'trust', title: 'Trust', group: 'Evidence' },
  { name: 'wot', title: 'Web of trust', group: 'Evidence' },
  { name: 'apps', title: 'Applications', group: 'Gatekeeping' },
  { name: 'tokens', title: 'Blind tokens', group: 'Gatekeeping' },
  { name: 'policy', title: 'Policy checker', group: 'Gatekeeping' },
  { name: 'logs', title: 'Logs', group: 'Node' },
];
