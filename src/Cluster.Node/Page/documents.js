// Translates a file that the user chose or dropped, and offers the result as a download.
import { call } from './api.js';
import { byId, showNotice } from './dom.js';
import { chosenModel, modelRoute } from './models.js';

export async function translateFile(file) {
  if (!file) {
    return;
  }

  showNotice(`Translating ${file.name}…`);
  const route = modelRoute(`document?file=${encodeURIComponent(file.name)}`);
  const response = await call(route, { method: 'PUT', body: file });
  offerDownload(withLanguage(file.name, chosenModel().to), await response.blob());
  showNotice(`Translated ${file.name}.`);
}

/** Puts the language before the extension, so that notes.md becomes notes_fr.md. */
function withLanguage(name, language) {
  const dot = name.lastIndexOf('.');
  const stemLength = dot < 0 ? name.length : dot;
  return `${name.slice(0, stemLength)}_${language}${name.slice(stemLength)}`;
}

function offerDownload(name, content) {
  const link = byId('download');

  // The browser keeps the last file in memory until its URL is revoked.
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.textContent = `Download ${name}`;
  link.hidden = false;
  link.focus();
}
