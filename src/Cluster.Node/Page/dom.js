// Helpers for the page's elements. Text enters the page only as text nodes and never as markup, so neither a user's
// text nor a translation can inject any.

export function byId(id) {
  return document.getElementById(id);
}

/** Makes an element with these properties. A child is another element or a string. */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** Shows a line of status at the top of the page, in place of the last. */
export function showNotice(message) {
  byId('notice').textContent = message;
  byId('notice').className = '';
}

/** Takes an error away, and leaves any other notice. */
export function clearError() {
  if (byId('notice').className === 'error') {
    showNotice('');
  }
}

/** Runs an async function, and shows its failure as the notice. A request that we aborted is no failure. */
export async function showingErrors(work) {
  try {
    await work();
  } catch (failure) {
    if (failure.name !== 'AbortError') {
      showNotice(failure.message);
      byId('notice').className = 'error';
    }
  }
}

/** Handles an event with an async function, whose failure is shown. */
export function on(target, type, handle) {
  target.addEventListener(type, event => {
    // The browser would leave the page, to send the form or to open the file.
    if (type === 'submit' || type === 'drop') {
      event.preventDefault();
    }

    showingErrors(() => handle(event));
  });
}
