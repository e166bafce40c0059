// Translates the user's text, and shows the result with its alternatives and its explanation.
import { postJson } from './api.js';
import { byId, clearError, element } from './dom.js';
import { drawAlignment, drawDerivation } from './explanation.js';
import { chosenModel, chosenSystem, modelRoute } from './models.js';

const ALTERNATIVES = 4;

let latestRequest;

/** Runs at every key press, so it aborts the request before, whose answer could otherwise arrive after its own. */
export async function translate() {
  latestRequest?.abort();
  latestRequest = new AbortController();

  const text = byId('source').value;
  let lines = [];
  if (text.trim() && chosenModel()) {
    const request = { text, alternatives: ALTERNATIVES, system: chosenSystem() };
    lines = await postJson(modelRoute('explain'), request, latestRequest.signal);
  }

  show(lines);
  clearError();
}

/** Shows the node's explanation of each line of the text. */
function show(lines) {
  const best = lines.map(line => line.translation).join('\n');
  byId('target').textContent = best;
  byId('correction').value = best;
  byId('details').hidden = lines.length === 0;
  byId('alignment').replaceChildren(...lines.flatMap(drawAlignment));
  byId('derivation').replaceChildren(...lines.map(drawDerivation));

  const alternatives = wholeAlternatives(lines).filter(text => text !== best);
  byId('alternatives').replaceChildren(...alternatives.map(drawAlternative));
}

/** For each rank, the whole text with every line's alternative of that rank. A line that has too few gives its best. */
function wholeAlternatives(lines) {
  const texts = [];
  for (let rank = 0; rank < ALTERNATIVES; rank++) {
    texts.push(lines.map(line => line.alternatives[rank] ?? line.translation).join('\n'));
  }

  return texts;
}

/** A button that copies the alternative into the field for a correction. */
function drawAlternative(text) {
  const button = element('button', { type: 'button', dir: 'auto' }, text);
  button.addEventListener('click', () => {
    byId('correction').value = text;
    byId('correction').focus();
  });
  return element('li', {}, button);
}
