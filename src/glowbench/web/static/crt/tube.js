// The tube in its bezel, with the scope's line and the magnifier over it.

import { button, element, painter } from "../widgets.js";

const KEYS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };
const STEP_ACROSS = 1 / 1024;
const LONG_STEPS = 20;

export function tube(connection) {
  const face = element("canvas", { class: "face", width: 1024, height: 768 });
  const loupe = element("canvas", { class: "loupe", hidden: true });
  const marker = element("div", { class: "marker", hidden: true });
  const label = "The tube. A click or an arrow key moves the scope's line and the magnifier.";
  const attributes = { class: "glass", tabindex: 0, role: "application", "aria-label": label };
  const glass = element("div", attributes, face, marker, loupe);

  const point = (event) => {
    if (event.buttons !== 1) return;
    const { left, top, width, height } = face.getBoundingClientRect();
    const x = clamp((event.clientX - left) / width);
    const y = clamp((event.clientY - top) / height);
    connection.send("probe", { x, y }, { key: "point" });
  };
  glass.addEventListener("pointerdown", (event) => {
    glass.setPointerCapture(event.pointerId);
    point(event);
  });
  glass.addEventListener("pointermove", (e) => glass.hasPointerCapture(e.pointerId) && point(e));
  glass.addEventListener("keydown", (event) => {
    if (!KEYS[event.key]) return;
    event.preventDefault();
    const [across, lines] = KEYS[event.key].map((way) => way * (event.shiftKey ? LONG_STEPS : 1));
    connection.send("nudge", { across: across * STEP_ACROSS, lines });
  });

  connection.onPicture("tube", painter(face));
  connection.onPicture("loupe", painter(loupe));
  connection.on("cursor", ({ x, y, line_y, power }) => {
    for (const [name, share] of Object.entries({ x, y, line: line_y })) {
      glass.style.setProperty(`--at-${name}`, `${100 * share}%`);
    }
    marker.hidden = line_y === null || line_y !== clamp(line_y);
    loupe.hidden = power === 1;
  });
  return element("div", { class: "cabinet" }, element("div", { class: "bezel" }, glass));
}

export function magnifierButtons(connection, board) {
  const buttons = board.powers.map((power) => {
    const choose = () => connection.send("probe", { power }, { key: "power" });
    const node = button(power === 1 ? "Off" : `${power}×`, choose);
    connection.on("cursor", (cursor) => (node.ariaPressed = cursor.power === power));
    return node;
  });
  const group = { class: "segments", role: "group", "aria-label": "Magnifier" };
  const label = element("span", { class: "hint" }, "Magnifier");
  return element("div", { class: "viewing" }, label, element("div", group, ...buttons));
}

function clamp(share) {
  return Math.min(Math.max(share, 0), 1);
}
