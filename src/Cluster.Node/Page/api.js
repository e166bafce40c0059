// Calls to the /api/v1 of the node that serves the page.
import { byId } from './dom.js';

const KEY_ITEM = 'key';
const UNAUTHORIZED = 401;
const FORBIDDEN = 403;

/** Sends this key with every later call, for as long as the tab is open. */
export function useKey(key) {
  sessionStorage.setItem(KEY_ITEM, key);
}

/**
 * Calls a route with the options of `fetch`, and returns the response or throws the node's error. It shows the form for
 * the key whenever the node wants one, or another.
 */
export async function call(route, options = {}) {
  const key = sessionStorage.getItem(KEY_ITEM);
  const headers = { ...options.headers };
  if (key) {
    headers.Authorization = `Bearer ${key}`;
  }

  const response = await fetch(`api/v1/${route}`, { ...options, headers });
  const keyIsMissing = response.status === UNAUTHORIZED;
  const keyIsWrong = Boolean(key) && response.status === FORBIDDEN;
  byId('key-form').hidden = !keyIsMissing && !keyIsWrong;
  if (keyIsMissing) {
    throw new Error('This node needs its key.');
  }

  if (!response.ok) {
    const { error } = await response.json();
    throw new Error(error);
  }

  return response;
}

export async function getJson(route) {
  const response = await call(route);
  return response.json();
}

/** The optional signal aborts the request. */
export async function postJson(route, body, signal) {
  const headers = { 'Content-Type': 'application/json' };
  const response = await call(route, { method: 'POST', headers, body: JSON.stringify(body), signal });
  return response.json();
}
