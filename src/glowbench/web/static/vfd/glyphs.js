// The font, and an editor for one of its glyphs. Each change is assembled into the ROM.

import { button, element, fileButton, hex, saveButton } from "../widgets.js";

const [COLUMNS, ROWS] = [5, 7];
const FONT_COLUMNS = 16;
const FIRST_CODE = 0x20;
const GLYPHS = 95;

export function glyphsPane(connection, type) {
  let chosen = "o".charCodeAt(0) - FIRST_CODE;
  let dots = [];
  let pending = 0;
  let brush;
  const entry = () => connection.state.font[chosen];

  async function draw(newDots) {
    showDots(newDots);
    const { character } = entry();
    const rows = dots.map((isLit) => (isLit ? "#" : ".")).join("").match(/.{5}/g);
    pending++;
    await connection.send("draw", { glyphs: { [character]: rows } }, { key: `glyph ${character}` });
    if (!--pending && connection.isLive) choose(chosen);
  }

  function showDots(newDots) {
    dots = newDots;
    dots.forEach((isLit, index) => (matrix.children[index].ariaPressed = isLit));
  }

  function choose(index) {
    font.children[chosen].ariaPressed = false;
    font.children[(chosen = index)].ariaPressed = true;
    font.enterAt(index);
    const { character, rows, wire } = entry();
    title.textContent = `${nameOf(character)}  ${hex(FIRST_CODE + index)}`;
    bytes.textContent = wire;
    showDots(dotsOf(rows));
  }

  const paint = (index, isLit) => dots[index] !== isLit && draw(dots.with(index, isLit));
  const dot = (index) =>
    // A click with no count comes from the keyboard. The pointer paints as it goes.
    button("", ({ detail }) => detail === 0 && paint(index, !dots[index]), {
      "aria-label": `Row ${Math.floor(index / COLUMNS) + 1}, column ${(index % COLUMNS) + 1}`,
      onpointerdown(event) {
        event.target.releasePointerCapture(event.pointerId);
        paint(index, (brush = !dots[index]));
      },
      onpointerenter: ({ buttons }) => buttons && brush !== undefined && paint(index, brush),
    });
  addEventListener("pointerup", () => (brush = undefined));

  const sample = (index) =>
    button(element("canvas", { width: 4 * COLUMNS, height: 4 * ROWS }), () => choose(index), {
      "aria-label": `Glyph ${nameOf(String.fromCharCode(FIRST_CODE + index))}`,
    });

  const matrix = keypad("Dots", COLUMNS, COLUMNS * ROWS, dot);
  const font = keypad("Font", FONT_COLUMNS, GLYPHS, sample);
  const title = element("h3", {});
  const bytes = element("span", { class: "reading" });
  const unused = element("p", { class: "warning" }, "This firmware does not use the font.");

  connection.on("uses_font", (isUsed) => (unused.hidden = isUsed));
  connection.on("font", (entries) => {
    entries.forEach((each, index) => drawSample(font.children[index].firstChild, each));
    if (!pending) choose(chosen);
  });

  const tools = element(
    "div",
    { class: "tools" },
    title,
    element("p", { class: "detail" }, "On the wire", element("br"), bytes),
    unused,
    button("Type it", () => type(entry().character.replace("\\", "\\\\"))),
    button("Clear", () => draw(dots.map(() => false))),
    button("Invert", () => draw(dots.map((isLit) => !isLit))),
    button("Restore", () => draw(dotsOf(entry().builtin))),
    fileButton("Load…", (file) => connection.upload("load_glyphs", file)),
    saveButton(connection, "Save", "save_glyphs", "glyphs.txt", {
      title: "Save the changed glyphs, for --glyphs",
    }),
  );
  return element("div", { class: "vfd-glyphs" }, font, matrix, tools);
}

const dotsOf = (rows) => [...rows.join("")].map((mark) => mark === "#");
const nameOf = (character) => (character === " " ? "space" : character);

/** A grid of buttons that is one stop for Tab, and is crossed with the arrow keys. */
function keypad(label, columns, count, makeKey) {
  const keys = Array.from({ length: count }, (_, index) => makeKey(index));
  const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
  const looks = { class: label.toLowerCase(), role: "group", "aria-label": label };
  const node = element("div", looks, ...keys);
  node.enterAt = (entry) => keys.forEach((key, index) => (key.tabIndex = index === entry ? 0 : -1));
  node.addEventListener("focusin", ({ target }) => node.enterAt(keys.indexOf(target)));
  node.addEventListener("keydown", (event) => {
    if (!moves[event.key]) return;
    event.preventDefault();
    keys[keys.indexOf(event.target) + moves[event.key]]?.focus();
  });
  node.enterAt(0);
  return node;
}

function drawSample(canvas, { rows, builtin }) {
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.fillStyle = rows.join() === builtin.join() ? "#7fd9c6" : "#f2b455";
  dotsOf(rows).forEach((isLit, index) => {
    if (isLit) pen.fillRect(4 * (index % COLUMNS), 4 * Math.floor(index / COLUMNS), 3, 3);
  });
}
