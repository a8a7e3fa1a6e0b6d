// Building the page. Strings become text nodes, never markup; the Content-Security-Policy refuses markup too.

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

/** An attribute whose value is a function is a listener for the event of that name. */
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replace the children only if they differ, so that a selection survives and a screen reader does not repeat itself. */
export function show(element, ...children) {
  const next = filled(element.cloneNode(), {}, children);
  if (!next.isEqualNode(element)) element.replaceChildren(...next.childNodes);
}

export function table(headings, rows) {
  return html(
    "table",
    {},
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        headings.map((text) => html("th", { scope: "col" }, text)),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map((row) =>
        html(
          "tr",
          {},
          row.map((text) => html("td", {}, text)),
        ),
      ),
    ),
  );
}

export function say(note, text, bad = false) {
  note.classList.toggle("error", bad);
  show(note, text);
}

/** Run `work`, and put its result or its failure in `note`. */
export async function attempt(note, work) {
  try {
    say(note, (await work()) ?? "");
  } catch (error) {
    say(note, error.message, true);
  }
}
