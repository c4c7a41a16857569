// The menu of a light node, which serves this file as pages.js.

/** @type {{name: string, title: string, group: string}[]} */
export const pages = [
  { name: 'overview', title: 'Light node', group: 'You' },
  { name: 'signin', title: 'Approve a sign-in', group: 'You' },
  { name: 'apps', title: 'Applications', group: 'Gatekeeping' },
  { name: 'policy', title: 'Policy checker', group: 'Gatekeeping' },
  { name: 'logs', title: 'Logs', group: 'Node' },
];
