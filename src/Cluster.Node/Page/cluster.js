// The nodes, the jobs, and the latest tuning run's scores.
import { byId, element, get } from './shared.js';

let before;

function fill(table, columns, rows) {
  const row = (cell, texts) => element('tr', {}, ...texts.map(text => element(cell, {}, `${text}`)));
  table.replaceChildren(...rows.length ? [row('th', columns), ...rows.map(texts => row('td', texts))] : [row('td', ['None.'])]);
}

function shape(tag, attributes, text = '') {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(text);
  return made;
}

function plot(job) {
  byId('tuning').hidden = !job;
  if (!job) return;
  const { scores, total } = job.progress, low = Math.min(...scores), range = Math.max(0.01, Math.max(...scores) - low);
  const points = scores.map((score, round) => [25 + 370 * round / Math.max(1, total - 1), 120 - 100 * (score - low) / range]);
  byId('tuning').firstChild.replaceChildren(shape('polyline', { points: points.join(' ') }), ...points.map(([x, y], round) => shape('text', { x, y: y - 7 }, scores[round].toFixed(2))));
  byId('tuning-title').textContent = `The dev score of ${job.model} in each round of tuning`;
}

export async function showCluster() {
  const [{ members }, jobs] = await Promise.all([get('status'), get('jobs')]);
  const now = { time: performance.now(), words: new Map(members.map(member => [member.address, member.words_done])) };
  const words = members.reduce((sum, member) => sum + Math.max(0, member.words_done - (before?.words.get(member.address) ?? Infinity)), 0);
  byId('rate').textContent = `${Math.round(before ? 1000 * words / (now.time - before.time) : 0).toLocaleString()} words a second`;
  before = now;
  fill(byId('nodes'), ['Address', 'Roles', 'Status', 'Tasks'], members.map(member => [member.address, member.roles.join(', '), member.status, member.tasks_done]));
  fill(byId('jobs'), ['Job', 'Model', 'Status', 'Progress'], jobs.slice(0, 8).map(({ id, kind, model, status, progress }) =>
    [`${kind} ${id.slice(0, 6)}`, model, status, status === 'finished' ? 'all' : `${progress.done} of ${progress.total} ${progress.unit}`]));
  plot(jobs.find(job => job.progress.scores.length));
}
