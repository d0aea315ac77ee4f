// The COP424C's registers, stack and RAM. What the last update changed stands out.

import { element } from "../widgets.js";

const digit = (value) => value.toString(16).toUpperCase();
const heading = (text) => element("th", {}, text);

export function processor(connection) {
  const node = element("div", { class: "processor" });
  let before;
  connection.on("processor", (now) => {
    node.replaceChildren(next(now), registers(now, before ?? now), ram(now, before ?? now));
    before = now;
  });
  return node;
}

function next({ fate, instruction, cycles }) {
  return element(
    "p",
    { class: "next" },
    element("span", { class: "quantity" }, fate),
    element("span", { class: "reading" }, instruction),
    element("span", { class: "detail" }, `cycle ${cycles.toLocaleString("en")}`),
  );
}

function registers(now, before) {
  const boxes = Object.entries(now.registers).map(([name, value]) => {
    const looks = { class: value !== before.registers[name] && "reading", "data-name": name };
    return element("div", {}, element("dt", {}, name), element("dd", looks, value));
  });
  return element("dl", { "aria-label": "Registers" }, ...boxes);
}

function ram(now, before) {
  const rows = now.ram.map((values, register) => {
    const cells = values.map((value, place) => {
      const isAtB = register === now.cell[0] && place === now.cell[1];
      const isNew = value !== before.ram[register][place];
      const looks = { class: isNew && "reading", "aria-current": isAtB && "true" };
      return element("td", looks, digit(value));
    });
    return element("tr", {}, heading(register), ...cells);
  });
  const places = now.ram[0].map((_, place) => heading(digit(place)));
  const top = element("tr", {}, heading("RAM"), ...places);
  return element("table", { "aria-label": "RAM" }, top, ...rows);
}
