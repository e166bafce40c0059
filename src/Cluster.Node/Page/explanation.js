// Draws the word links and the derivation of one translated line, as the route `explain` describes them.
import { element } from './dom.js';

// What stands for no words, such as the translation of a word that was dropped.
const NOTHING = '∅';
const ARROW_STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/** Two rows, of the source's words and the target's. Pointing at a word marks it and those that it is linked with. */
export function drawAlignment(line) {
  const sourceWords = drawWords(line.source_words);
  const targetWords = drawWords(line.target_words);
  const links = line.links.map(([source, target]) => ({ source: sourceWords[source], target: targetWords[target] }));
  for (const word of sourceWords) {
    markTogether(word, links.filter(link => link.source === word).map(link => link.target));
  }

  for (const word of targetWords) {
    markTogether(word, links.filter(link => link.target === word).map(link => link.source));
  }

  return [sourceWords, targetWords].map(words => element('p', { className: 'words', dir: 'auto' }, ...words));
}

/** The words of one row. The row is one stop for Tab, and the arrow keys move along it. */
function drawWords(texts) {
  const words = texts.map((text, place) => element('span', { tabIndex: place === 0 ? 0 : -1 }, text));
  for (const [place, word] of words.entries()) {
    word.addEventListener('keydown', event => {
      if (event.key in ARROW_STEPS) {
        words[place + ARROW_STEPS[event.key]]?.focus();
      }
    });
  }

  return words;
}

/** Marks a word and the words linked with it, for as long as it has the pointer or the focus. */
function markTogether(word, linkedWords) {
  function mark(isMarked) {
    for (const marked of [word, ...linkedWords]) {
      marked?.classList.toggle('linked', isMarked);
    }
  }

  word.addEventListener('mouseenter', () => mark(true));
  word.addEventListener('focus', () => mark(true));
  word.addEventListener('mouseleave', () => mark(false));
  word.addEventListener('blur', () => mark(false));
}

/**
 * The derivation as nested boxes. Its steps come as a flat list, in which each is followed by the deeper ones inside
 * it. Only the innermost boxes show their translations, which the outer ones would repeat.
 */
export function drawDerivation({ steps }) {
  // For each depth, the row that takes the next step of that depth.
  const rows = [element('div', { className: 'steps' })];
  for (const [index, step] of steps.entries()) {
    const hasInnerSteps = steps[index + 1]?.depth > step.depth;
    const source = step.source || NOTHING;
    const box = element('div', { className: 'step' }, element('span', { className: 'hint' }, step.kind));
    if (hasInnerSteps) {
      const innerRow = element('div', { className: 'steps' });
      box.append(element('span', { className: 'hint' }, source), innerRow);
      rows[step.depth + 1] = innerRow;
    } else {
      box.append(element('span', {}, source), element('b', {}, step.target || NOTHING));
    }

    rows[step.depth].append(box);
  }

  return rows[0];
}
