// The lists from which the user chooses a model and one of its systems.
import { getJson } from './api.js';
import { byId, showNotice } from './dom.js';

// In the order of the list on the page.
let models = [];

/** Undefined until the cluster has a model that can translate. */
export function chosenModel() {
  return models[byId('model').selectedIndex];
}

/** Null leaves the choice to the node, which takes the model's best system. */
export function chosenSystem() {
  return byId('system').value || null;
}

/** A route under the chosen model. */
export function modelRoute(rest) {
  return `models/${byId('model').value}/${rest}`;
}

export async function loadModels() {
  const pushed = await getJson('models');
  models = pushed.filter(model => model.systems.length > 0);
  const options = models.map(({ name, from, to }) => new Option(`${name} (${from} → ${to})`, name));
  byId('model').replaceChildren(...options);
  showNotice(models.length > 0 ? '' : 'There is no model yet. Add one with: mtc model push DIR --cluster URL');
}

/** Offers the chosen model's systems, and tells the browser the languages of the two texts. */
export function showChosenModel() {
  const model = chosenModel();
  const systems = model.systems.map(system => new Option(system));
  byId('system').replaceChildren(new Option('best', ''), ...systems);
  byId('source').lang = model.from;
  byId('target').lang = model.to;
}
