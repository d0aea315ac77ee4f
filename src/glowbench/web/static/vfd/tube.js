// The tube, photographed at the width that it has on the screen.

import { button, download, element, painter } from "../widgets.js";

const WIDTH_STEP_PX = 8;
const [LEAST_PX, MOST_PX] = [320, 2880];

export function tube(connection) {
  const canvas = element("canvas", { role: "img", "aria-label": "The fluorescent display" });
  const caption = element("figcaption", {});
  const save = button("Save picture", async () => {
    const { value } = await connection.send("save_picture");
    if (value) download("vfd.png", value);
  });
  const node = element("figure", { class: "vfd-tube" }, canvas, caption, save);

  connection.onPicture("tube", painter(canvas));
  connection.on("settings", ({ view }) => {
    const slow = view.slowdown > 1 ? `${view.slowdown.toLocaleString("en")} times slower` : "";
    caption.textContent = view.is_paused ? "Paused: the light of one instant" : slow;
  });
  new ResizeObserver(() => {
    if (!node.clientWidth) return;
    const wanted = Math.ceil((node.clientWidth * devicePixelRatio) / WIDTH_STEP_PX) * WIDTH_STEP_PX;
    const width_px = Math.min(Math.max(wanted, LEAST_PX), MOST_PX);
    connection.send("view", { width_px }, { key: "width" });
  }).observe(node);
  return node;
}
