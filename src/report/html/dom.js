// Builds elements. Strings only ever become text nodes, so nothing a test printed can turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {string} id */
const byId = (id) => document.getElementById(id);

/**
 * @param {string} tag a tag name, then any classes: "div.card.wide"
 * @param {...Child} children empty ones are left out
 * @returns {HTMLElement}
 */
function el(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name);
  if (classes.length) node.className = classes.join(" ");
  node.append(...children.filter(Boolean));
  return node;
}

/** @param {HTMLElement} node @param {Record<string, string | number | boolean>} attributes */
function withAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}

/** @param {string} tag @param {() => void} action @param {...Child} children */
function clickable(tag, action, ...children) {
  const node = el(tag, ...children);
  node.addEventListener("click", action);
  return node;
}

/** One line that may be cut short, with the whole of it as a tooltip. @param {string} text */
const clipped = (text) => withAttributes(el("span.clip", text), { title: text });

/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** Whether a key press belongs to the browser. @param {KeyboardEvent} event */
const isBrowserKey = (event) => event.ctrlKey || event.metaKey || event.altKey;

/**
 * Shows a list a page at a time, which bounds the document's size whatever the list's.
 * @template T
 * @param {HTMLElement} host @param {T[]} items @param {number} size @param {(item: T) => Node} draw
 * @returns {(index: number) => void} turns to the page that holds an item
 */
function paged(host, items, size, draw) {
  let first = -1;
  const turn = (label, to) => {
    const button = clickable("button", () => {
      show(to);
      const buttons = [...host.lastChild.querySelectorAll("button:enabled")];
      (buttons.find((other) => other.textContent === label) ?? buttons[0]).focus({ preventScroll: true });
      host.firstChild.scrollIntoView({ block: "nearest" });
    }, label);
    button.disabled = to < 0 || to >= items.length;
    return button;
  };
  function show(index) {
    if (first === index - (index % size)) return;
    first = index - (index % size);
    const page = items.slice(first, first + size);
    host.replaceChildren(...page.map((item) => draw(item)));
    if (items.length <= size) return;
    const range = `${count(first + 1)}–${count(first + page.length)} of ${count(items.length)}`;
    host.append(el("div.pager", el("span.muted", range), turn("Previous", first - size), turn("Next", first + size)));
  }
  show(0);
  return show;
}
