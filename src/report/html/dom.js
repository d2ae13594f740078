// Helpers that build elements. Strings only ever become text nodes, so a test's output cannot turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {string} id */
const byId = (id) => document.getElementById(id);

/**
 * @param {string} tag a tag name followed by any classes, such as "div.card.wide"
 * @param {...Child} children the children, of which empty strings, false and null are left out
 * @returns {HTMLElement}
 */
function element(tag, ...children) {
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
  const node = element(tag, ...children);
  node.addEventListener("click", action);
  return node;
}

/** Returns one line that is cut to fit, with the full text as its tooltip. @param {string} text */
const clipped = (text) => withAttributes(element("span.clip", text), { title: text });

/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** Returns whether a key press is one of the browser's own shortcuts. @param {KeyboardEvent} event */
const isBrowserKey = (event) => event.ctrlKey || event.metaKey || event.altKey;

/**
 * Shows a list one page at a time, so that the document stays small however long the list is.
 * @template T
 * @param {HTMLElement} host @param {T[]} items @param {number} size @param {(item: T) => Node} draw
 * @returns {(index: number) => void} a function that shows the page with the item at an index
 */
function showInPages(host, items, size, draw) {
  let first = -1;
  const turn = (label, to) => {
    const button = clickable(
      "button",
      () => {
        show(to);
        const buttons = [...host.lastChild.querySelectorAll("button:enabled")];
        (buttons.find((other) => other.textContent === label) ?? buttons[0]).focus({ preventScroll: true });
        host.firstChild.scrollIntoView({ block: "nearest" });
      },
      label,
    );
    button.disabled = to < 0 || to >= items.length;
    return button;
  };
  function show(index) {
    if (first === index - (index % size)) return;
    first = index - (index % size);
    const page = items.slice(first, first + size);
    host.replaceChildren(...page.map((item) => draw(item)));
    if (items.length <= size) return;
    const range = `${formatCount(first + 1)}–${formatCount(first + page.length)} of ${formatCount(items.length)}`;
    host.append(
      element("div.pager", element("span.muted", range), turn("Previous", first - size), turn("Next", first + size)),
    );
  }
  show(0);
  return show;
}
