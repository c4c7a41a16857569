// Draws a balance over time.

import { h, svg } from './dom.js';
import { count, dateTime, sentence } from './format.js';

/** @typedef {import('./types.js').BalancePoint} Point */

const width = 1000;
const height = 200;

/** Returns round, evenly spaced values that enclose low and high, highest first. @param {number} low @param {number} high */
function ticks(low, high) {
  const rough = Math.max(high - low, 20) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((m) => m * power >= rough) ?? 10);
  const bottom = Math.max(0, Math.ceil(low / gap) - 1);
  const top = Math.floor(high / gap) + 1;
  return Array.from({ length: top - bottom + 1 }, (_, i) => (top - i) * gap);
}

/** @param {number} time @param {number} span seconds on show */
function timeLabel(time, span) {
  const date = new Date(time * 1000);
  if (span > 2 * 86400) return date.toLocaleDateString([], { month: 'short', day: 'numeric' });
  return date.toLocaleTimeString([], { timeStyle: span < 600 ? 'medium' : 'short' });
}

/**
 * A balance holds until it changes, so the line is made of steps.
 * @param {Point[]} all oldest first; at least one
 * @param {number} seconds how far back to show
 * @param {number | undefined} pointedAt the time of the point to describe
 * @param {(time: number | undefined) => void} point hears the pointer and the arrow keys
 */
export function plot(all, seconds, pointedAt, point) {
  const end = Math.max(Date.now() / 1000, all[all.length - 1].at + 1);
  const start = Math.max(end - seconds, all[0].at);
  const points = all.slice(Math.max(0, all.findLastIndex((p) => p.at < start)));
  const balances = points.map((p) => p.balance);
  const [low, high] = [Math.min(...balances), Math.max(...balances)];
  const scale = ticks(low, high);
  /** @param {number} time */
  const x = (time) => (Math.max(0, time - start) / (end - start) * width).toFixed(1);
  /** @param {number} balance */
  const y = (balance) => ((scale[0] - balance) / (scale[0] - scale[scale.length - 1]) * height).toFixed(1);
  const line = `M0 ${y(balances[0])}${points.map((p) => `H${x(p.at)}V${y(p.balance)}`).join('')}H${width}`;
  const chosen = points.findLast((p) => p.at === pointedAt);

  /** @param {PointerEvent} event */
  function onpointermove(event) {
    const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
    const time = start + (event.clientX - box.left) / box.width * (end - start);
    point(points.findLast((p) => p.at <= time)?.at);
  }
  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const time = chosen?.at ?? Infinity;
    if (event.key === 'ArrowLeft') point((points.findLast((p) => p.at < time) ?? points[0]).at);
    if (event.key === 'ArrowRight') point(points.find((p) => p.at > time)?.at);
  }

  return h('figure', { class: 'plot' },
    h('div', { class: 'y', 'aria-hidden': 'true' }, scale.map((value) => h('span', {}, count(value)))),
    svg('svg', {
      viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: 'none', role: 'img', tabindex: 0,
      'aria-label': `Balance over time, between ${low} and ${high}. The arrow keys step through its changes.`,
      onpointermove, onkeydown, onpointerleave: () => point(undefined),
    },
    svg('path', { class: 'grid', d: scale.map((value) => `M0 ${y(value)}H${width}`).join('') }),
    svg('path', { class: 'area', d: `${line}V${height}H0Z` }),
    svg('path', { class: 'line', d: line }),
    svg('path', { class: 'dot', d: chosen ? `M${x(chosen.at)} ${y(chosen.balance)}h0` : `M${width} ${y(balances[balances.length - 1])}h0` })),
    h('div', { class: 'x', 'aria-hidden': 'true' },
      [start, (start + end) / 2].map((time) => h('span', {}, timeLabel(time, end - start))), h('span', {}, 'now')),
    h('figcaption', { 'aria-live': 'polite' }, chosen
      ? `${count(chosen.balance)} on ${dateTime(chosen.at)}. ${sentence(chosen.reason)}`
      : 'A balance shows work and uptime, not personhood.'));
}
