// Shows the cluster: its nodes, how fast they translate, its jobs, and the scores of the latest tuning run.
import { getJson } from './api.js';
import { byId, element } from './dom.js';

const JOBS_SHOWN = 8;
const JOB_ID_DIGITS = 6;

// Where the tuning curve lies within the viewBox that index.html gives its picture.
const PLOT = { left: 25, width: 370, bottom: 120, height: 100, labelRise: 7 };

// Keeps the curve's scale finite while all its scores are equal.
const SMALLEST_SCORE_RANGE = 0.01;

// When the nodes were last asked, and how many words each had translated by then.
let lastCount;

export async function showCluster() {
  const [{ members }, jobs] = await Promise.all([getJson('status'), getJson('jobs')]);
  showSpeed(members);
  fillTable(byId('nodes'), ['Address', 'Roles', 'Status', 'Tasks'], members.map(memberCells));
  fillTable(byId('jobs'), ['Job', 'Model', 'Status', 'Progress'], jobs.slice(0, JOBS_SHOWN).map(jobCells));

  const tuningJob = jobs.find(job => job.progress.scores.length > 0);
  byId('tuning').hidden = !tuningJob;
  if (tuningJob) {
    plotScores(tuningJob);
  }
}

function showSpeed(members) {
  const wordsByNode = new Map(members.map(member => [member.address, member.words_done]));
  const count = { time: performance.now(), wordsByNode };
  const speed = lastCount ? wordsPerSecond(lastCount, count) : 0;
  byId('rate').textContent = `${Math.round(speed).toLocaleString()} words a second`;
  lastCount = count;
}

/** A node adds nothing if it is new, or if its count fell because it was restarted. */
function wordsPerSecond(before, after) {
  let words = 0;
  for (const [address, wordsDone] of after.wordsByNode) {
    if (before.wordsByNode.has(address)) {
      words += Math.max(0, wordsDone - before.wordsByNode.get(address));
    }
  }

  const seconds = (after.time - before.time) / 1000;
  return words / seconds;
}

function memberCells(member) {
  return [member.address, member.roles.join(', '), member.status, String(member.tasks_done)];
}

function jobCells({ id, kind, model, status, progress }) {
  const done = status === 'finished' ? 'all' : `${progress.done} of ${progress.total} ${progress.unit}`;
  return [`${kind} ${id.slice(0, JOB_ID_DIGITS)}`, model, status, done];
}

function fillTable(table, headings, rows) {
  if (rows.length === 0) {
    table.replaceChildren(tableRow('td', ['None.']));
  } else {
    table.replaceChildren(tableRow('th', headings), ...rows.map(cells => tableRow('td', cells)));
  }
}

function tableRow(cellTag, texts) {
  return element('tr', {}, ...texts.map(text => element(cellTag, {}, text)));
}

/** Draws the dev score of each round so far, and leaves room for the rounds to come. */
function plotScores(job) {
  const { scores, total: rounds } = job.progress;
  const lowest = Math.min(...scores);
  const range = Math.max(SMALLEST_SCORE_RANGE, Math.max(...scores) - lowest);
  const lastRound = Math.max(1, rounds - 1);
  const points = scores.map((score, round) => ({
    x: PLOT.left + (PLOT.width * round) / lastRound,
    y: PLOT.bottom - (PLOT.height * (score - lowest)) / range,
    score,
  }));

  const curve = svgElement('polyline', { points: points.map(({ x, y }) => `${x},${y}`).join(' ') });
  const labels = points.map(({ x, y, score }) => svgElement('text', { x, y: y - PLOT.labelRise }, score.toFixed(2)));
  byId('tuning').querySelector('svg').replaceChildren(curve, ...labels);
  byId('tuning-title').textContent = `The dev score of ${job.model} in each round of tuning`;
}

function svgElement(tag, attributes, text = '') {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, value);
  }

  made.append(text);
  return made;
}
