// The COP424C's registers, stack and RAM. What the last update changed stands out.

import { element } from "../widgets.js";

const digit = (value) => value.toString(16).toUpperCase();

export function processor(connection) {
  const next = element("p", { class: "next" });
  const registers = element("dl", { "aria-label": "Registers" });
  const ram = element("table", { "aria-label": "RAM" });
  let before;

  connection.on("processor", (now) => {
    const old = before ?? now;
    before = now;
    next.replaceChildren(
      element("span", { class: "quantity" }, now.fate),
      element("output", { class: "reading", "aria-label": "Instruction", "aria-live": "off" }, now.instruction),
      element("span", { class: "quantity" }, `cycle ${now.cycles.toLocaleString("en")}`),
    );
    registers.replaceChildren(
      ...Object.entries(now.registers).map(([name, value]) => {
        const looks = { class: value !== old.registers[name] && "reading", "data-name": name };
        return element("div", {}, element("dt", {}, name), element("dd", looks, value));
      }),
    );
    const cell = (value, register, place) => {
      const node = element("td", { class: value !== old.ram[register][place] && "reading" }, digit(value));
      node.ariaCurrent = register === now.cell[0] && place === now.cell[1] ? "true" : null;
      return node;
    };
    const heading = (text) => element("th", {}, text);
    ram.replaceChildren(
      element("tr", {}, heading("RAM"), ...now.ram[0].map((_, place) => heading(digit(place)))),
      ...now.ram.map((values, register) =>
        element("tr", {}, heading(register), ...values.map((each, place) => cell(each, register, place))),
      ),
    );
  });
  return element("div", { class: "processor" }, next, registers, ram);
}
