// Calls to the node, and the one way in which text enters the page: as text nodes, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function say(message, isError = false) {
  Object.assign(byId('notice'), { textContent: message, className: isError ? 'error' : '' });
}

/** Wraps an event handler, so that its failure is shown. */
export const handler = work => async event => {
  if (event?.type === 'submit' || event?.type === 'drop') event.preventDefault();
  try {
    await work(event);
  } catch (failure) {
    if (failure.name !== 'AbortError') say(failure.message, true);
  }
};

export async function call(route, { json, ...options } = {}) {
  const key = sessionStorage.getItem('key');
  const headers = { ...key && { Authorization: `Bearer ${key}` }, ...json && { 'Content-Type': 'application/json' } };
  const response = await fetch(`api/v1/${route}`, { headers, ...json && { method: 'POST', body: JSON.stringify(json) }, ...options });
  const needsKey = response.status === 401 || (key && response.status === 403);
  byId('key-form').hidden = !needsKey;
  if (!response.ok) throw new Error(response.status === 401 ? 'This node needs its key.' : (await response.json()).error);
  return response;
}

export const get = async (route, options) => (await call(route, options)).json();
