// Translating as you type, teaching the model, and documents.
import { showCluster } from './cluster.js';
import { drawAlignment, drawDerivation } from './explanation.js';
import { byId, call, element, get, handler, say } from './shared.js';

const route = rest => `models/${byId('model').value}/${rest}`;
let models = [], pending, lastChange;

async function translate() {
  pending?.abort();
  pending = new AbortController();
  const text = byId('source').value, json = { text, alternatives: 4, system: byId('system').value || null };
  const lines = text.trim() && models.length ? await get(route('explain'), { json, signal: pending.signal }) : [];
  const whole = rank => lines.map(line => line.alternatives[rank] ?? line.translation).join('\n');
  byId('target').textContent = byId('correction').value = whole(-1);
  byId('details').hidden = !lines.length;
  byId('alignment').replaceChildren(...lines.flatMap(drawAlignment));
  byId('derivation').replaceChildren(...lines.map(drawDerivation));
  const choose = other => () => Object.assign(byId('correction'), { value: other }).focus();
  byId('alternatives').replaceChildren(...[0, 1, 2, 3].map(whole).filter(other => other !== whole(-1))
    .map(other => element('li', {}, element('button', { type: 'button', dir: 'auto', onclick: choose(other) }, other))));
  if (byId('notice').className) say('');
}

async function teach(json) {
  say('Learning…');
  const { change, report } = await get(route('changes'), { json });
  lastChange = json.undo ? null : change;
  Object.assign(byId('undo'), { hidden: !lastChange, textContent: `Undo change ${change}` });
  await translate();
  say(report[0]);
}

function correct() {
  const [sources, targets] = ['source', 'correction'].map(id => byId(id).value.split('\n').filter(line => line.trim()));
  if (sources.length !== targets.length) throw new Error('Give the correction as many lines as the text has.');
  return teach({ pairs: sources.map((source, line) => ({ source, target: targets[line] })) });
}

async function translateFile(file) {
  if (!file) return;
  say(`Translating ${file.name}…`);
  const response = await call(route(`document?file=${encodeURIComponent(file.name)}`), { method: 'PUT', body: file });
  const name = file.name.replace(/(\.[^.]*)?$/, `_${models[byId('model').selectedIndex].to}$1`);
  URL.revokeObjectURL(byId('download').href);
  Object.assign(byId('download'), { href: URL.createObjectURL(await response.blob()), download: name, textContent: `Download ${name}`, hidden: false }).focus();
  say(`Translated ${file.name}.`);
}

function chooseModel() {
  const model = models[byId('model').selectedIndex];
  byId('system').replaceChildren(new Option('best', ''), ...model.systems.map(system => new Option(system)));
  [byId('source').lang, byId('target').lang, byId('undo').hidden] = [model.from, model.to, true];
  return translate();
}

async function refresh() {
  if (!models.length) {
    models = (await get('models')).filter(model => model.systems.length);
    byId('model').replaceChildren(...models.map(({ name, from, to }) => new Option(`${name} (${from} → ${to})`, name)));
    say(models.length ? '' : 'There is no model yet. Add one with: mtc model push DIR --cluster URL');
    if (models.length) await chooseModel();
  }
  await showCluster();
}

byId('source').oninput = byId('system').onchange = handler(translate);
byId('model').onchange = handler(chooseModel);
byId('correct-form').onsubmit = handler(correct);
byId('term-form').onsubmit = handler(() => teach({ terms: [{ source: byId('term').value, target: byId('term-target').value }] }));
byId('undo').onclick = handler(() => teach({ undo: lastChange }));
byId('file').onchange = handler(event => translateFile(event.target.files[0]));
byId('key-form').onsubmit = handler(() => {
  sessionStorage.setItem('key', byId('key').value.trim());
  return refresh();
});
document.ondragover = event => {
  event.preventDefault();
  byId('drop').classList.add('over');
};
document.ondragleave = () => byId('drop').classList.remove('over');
document.ondrop = handler(event => {
  byId('drop').classList.remove('over');
  return translateFile(event.dataTransfer.files[0]);
});
for (;;) {
  if (!document.hidden) await handler(refresh)();
  await new Promise(wake => setTimeout(wake, 2000));
}
