// A source editor: a bare text area over a listing that has the colours, addresses and errors.

import { element } from "../widgets.js";

const PARTS = /^(\s*[\w$]+:)?((?:'[^']*'|"[^"]*"|[^;])*)(.*)$/s;

export function editor(onInput) {
  const input = element("textarea", {
    "aria-label": "Source",
    wrap: "off",
    autocapitalize: "off",
    spellcheck: "false",
    oninput: () => onInput(input.value),
  });
  const listing = element("div", { class: "listing", "aria-hidden": "true" });
  const node = element("div", { class: "editor" }, element("div", {}, listing, input));
  const rowAt = (line) => listing.children[line - 1];
  let shown = [];
  let current;

  /** `tables` follow the source, and cannot be edited. */
  function show({ source, tables, addresses, problems }) {
    if (input.value !== source) input.value = source;
    const own = source.split("\n");
    const lines = (source.replace(/\n$/, "") + "\n" + tables).split("\n");
    input.style.height = `${own.length}lh`;
    const wanted = lines.map((text, index) => ({
      text,
      line: index + 1,
      address: addresses[index + 1],
      problem: problems.find(({ line }) => line === index + 1),
      isMade: index >= own.length,
    }));
    // Rows that have not changed stay, which keeps typing quick.
    const keys = wanted.map((each) => JSON.stringify(each));
    while (listing.children.length > keys.length) listing.lastChild.remove();
    wanted.forEach((each, index) => {
      if (index >= shown.length) listing.append(row(each));
      else if (keys[index] !== shown[index]) listing.children[index].replaceWith(row(each));
    });
    shown = keys;
  }

  function bringIntoView(line) {
    const top = (rowAt(line)?.offsetTop ?? node.scrollTop) - node.scrollTop;
    if (top < 0 || top > node.clientHeight * 0.8) node.scrollTop += top - node.clientHeight / 3;
  }

  return {
    node,
    show,
    cursorLine: () => input.value.slice(0, input.selectionStart).split("\n").length,
    /** Marks the line that runs next, or none. */
    point(line) {
      current?.classList.remove("current");
      current = rowAt(line);
      current?.classList.add("current");
      if (current) bringIntoView(line);
    },
    goTo({ line, column }) {
      const before = input.value.split("\n").slice(0, line - 1);
      const place = before.reduce((sum, text) => sum + text.length + 1, column - 1);
      input.setSelectionRange(place, place);
      input.focus({ preventScroll: true });
      bringIntoView(line);
    },
  };
}

function row({ text, line, address, problem, isMade }) {
  const place = address?.toString(16).toUpperCase().padStart(3, "0") ?? "";
  const gutter = element("span", { class: "gutter" }, `${String(line).padStart(4)} ${place}`);
  const kind = problem ? "error" : isMade ? "made" : null;
  const parts = problem ? marked(text, problem) : coloured(text);
  return element("div", { class: kind }, gutter, ...parts);
}

function coloured(text) {
  const [, label, code, comment] = text.match(PARTS);
  return [label && element("b", {}, label), code, comment && element("i", {}, comment)];
}

function marked(text, { column, message, remedy }) {
  const [, culprit, rest] = text.slice(column - 1).match(/^(.?[\w$]*)(.*)$/s);
  const note = element("em", {}, `${message}; ${remedy}`);
  return [text.slice(0, column - 1), element("mark", {}, culprit), rest, note];
}
