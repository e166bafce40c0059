// The page's entry point. It connects the controls with the other modules, and keeps the view of the cluster fresh.
import { useKey } from './api.js';
import { showCluster } from './cluster.js';
import { translateFile } from './documents.js';
import { byId, on, showingErrors } from './dom.js';
import { chosenModel, loadModels, showChosenModel } from './models.js';
import { teachCorrection, teachTerm, undo } from './teaching.js';
import { translate } from './translation.js';

const REFRESH_MILLISECONDS = 2000;

function switchModel() {
  showChosenModel();

  // The last change was made to another model.
  byId('undo').hidden = true;
  return translate();
}

/** Looks for models until the cluster has one, and shows its nodes and jobs. */
async function refresh() {
  if (!chosenModel()) {
    await loadModels();
    if (chosenModel()) {
      await switchModel();
    }
  }

  await showCluster();
}

function connectControls() {
  on(byId('source'), 'input', translate);
  on(byId('system'), 'change', translate);
  on(byId('model'), 'change', switchModel);
  on(byId('correct-form'), 'submit', teachCorrection);
  on(byId('term-form'), 'submit', teachTerm);
  on(byId('undo'), 'click', undo);
  on(byId('file'), 'change', event => translateFile(event.target.files[0]));
  on(byId('key-form'), 'submit', () => {
    useKey(byId('key').value.trim());
    return refresh();
  });
}

/** A file may be dropped anywhere on the page, and the box for documents lights up meanwhile. */
function acceptDroppedFiles() {
  const box = byId('drop');
  document.addEventListener('dragover', event => {
    // This is how a page says that it takes the drop.
    event.preventDefault();
    box.classList.add('over');
  });
  document.addEventListener('dragleave', () => box.classList.remove('over'));
  on(document, 'drop', event => {
    box.classList.remove('over');
    return translateFile(event.dataTransfer.files[0]);
  });
}

connectControls();
acceptDroppedFiles();
while (true) {
  if (!document.hidden) {
    await showingErrors(refresh);
  }

  await new Promise(resolve => setTimeout(resolve, REFRESH_MILLISECONDS));
}
