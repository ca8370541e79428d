// Text enters the page only through these, and so stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 */
export function make(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 */
export function find(selector, type) {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page lacks ${selector}`);
}

/**
 * @param {string} selector
 * @param {string} text
 */
export function say(selector, text) {
  find(selector, HTMLElement).textContent = text;
}

/**
 * @param {string} selector
 * @param {string[]} lines
 */
export function list(selector, lines) {
  find(selector, HTMLElement).replaceChildren(...lines.map((line) => make("li", line)));
}

/**
 * Keeps what is chosen, if it is still there.
 * @param {HTMLSelectElement} select
 * @param {string} none what to call the first option, whose value is empty
 * @param {string[]} names
 */
export function offer(select, none, names) {
  const chosen = select.value;
  select.replaceChildren(new Option(none, ""), ...names.map((name) => new Option(name, name)));
  select.value = names.includes(chosen) ? chosen : "";
}
