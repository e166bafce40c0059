// Teaches the chosen model a correction or a term, for everyone who uses it, and undoes the last of these.
import { postJson } from './api.js';
import { byId, showNotice } from './dom.js';
import { modelRoute } from './models.js';
import { translate } from './translation.js';

// The number of the last change that this page made, or null if there is none to undo.
let undoableChange = null;

/** Teaches each line of the correction as the translation of the same line of the text. */
export function teachCorrection() {
  const sources = linesOf('source');
  const targets = linesOf('correction');
  if (sources.length !== targets.length) {
    throw new Error('Give the correction as many lines as the text has.');
  }

  const pairs = sources.map((source, index) => ({ source, target: targets[index] }));
  return sendChange({ pairs });
}

export function teachTerm() {
  const term = { source: byId('term').value, target: byId('term-target').value };
  return sendChange({ terms: [term] });
}

export function undo() {
  return sendChange({ undo: undoableChange });
}

/** The lines of a text field that are not blank. */
function linesOf(id) {
  return byId(id).value.split('\n').filter(line => line.trim());
}

async function sendChange(request) {
  showNotice('Learning…');
  const { change, report } = await postJson(modelRoute('changes'), request);
  undoableChange = request.undo ? null : change;
  byId('undo').hidden = !undoableChange;
  byId('undo').textContent = `Undo change ${change}`;
  await translate();
  showNotice(report[0]);
}
