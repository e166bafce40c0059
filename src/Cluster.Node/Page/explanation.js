// Draws a translation's word links and its derivation.
import { element } from './shared.js';

/** Two rows of words. Each row is one stop for Tab, and the arrow keys move along it. */
export function drawAlignment(line) {
  const rows = [line.source_words, line.target_words].map(words => words.map((word, place) => element('span', { tabIndex: place ? -1 : 0 }, word)));
  rows.forEach((row, side) => row.forEach((word, place) => {
    const linked = [word, ...line.links.filter(link => link[side] === place).map(link => rows[1 - side][link[1 - side]])];
    const mark = on => () => linked.forEach(other => other?.classList.toggle('linked', on));
    Object.assign(word, { onmouseenter: mark(true), onfocus: mark(true), onmouseleave: mark(false), onblur: mark(false) });
    word.onkeydown = ({ key }) => row[place + { ArrowLeft: -1, ArrowRight: 1 }[key]]?.focus();
  }));
  return rows.map(row => element('p', { className: 'words', dir: 'auto' }, ...row));
}

/** Nested boxes. Only the innermost show their words, which the outer ones would repeat. */
export function drawDerivation({ steps }) {
  const levels = [element('div', { className: 'steps' })];
  steps.forEach((step, index) => {
    const inner = steps[index + 1]?.depth > step.depth && element('div', { className: 'steps' });
    const words = [element('span', { className: inner ? 'hint' : '' }, step.source || '∅'), ...inner ? [inner] : [element('b', {}, step.target || '∅')]];
    levels[step.depth].append(element('div', { className: 'step' }, element('span', { className: 'hint' }, step.kind), ...words));
    levels[step.depth + 1] = inner;
  });
  return levels[0];
}
