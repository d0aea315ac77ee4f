// What the tube is shown, and which set shows it.

import { element, fileButton, panel, picker, textField } from "../widgets.js";

const NAMES = {
  testcard: "Test card",
  zoneplate: "Zone plate",
  bars: "Colour bars",
  grille: "Aperture grille",
  slot: "Slot mask",
  dot: "Dot mask",
};

export function sourcePanel(connection, board, controls) {
  const choose = (name, value) => connection.send("choose", { [name]: value }, { key: name });
  const chooser = (label, name, options, convert = String) =>
    picker({ label, options, onChange: (value) => choose(name, convert(value)) });
  const samples = Array.from({ length: board.last_unit }, (_, at) => [at + 1, `Sample ${at + 1}`]);
  const fields = {
    source: picker({
      label: "Pattern",
      onChange: (source) => connection.send("source", { source }, { key: "source" }),
    }),
    mode: chooser("Mode", "mode"),
    mask: chooser("Mask", "mask", board.masks.map(named)),
    unit: chooser("Parts", "unit", [[0, "All typical"], ...samples], Number),
    osd: textField({
      label: "OSD",
      attributes: { maxlength: 40, placeholder: "Text to overlay" },
      onChange: (text) => choose("osd", text),
    }),
  };
  controls.set("source", ["Source", fields.source]);
  controls.set("mode", ["Mode", fields.mode]);

  const showSettings = () => {
    const { settings, own_mode } = connection.state;
    for (const [name, field] of Object.entries(fields)) field.set(settings[name]);
    if (own_mode) fields.mode.set(own_mode);
  };
  connection.on("file", (file) => {
    fields.source.setOptions([...board.patterns.map(named), ...(file ? [["file", file]] : [])]);
    showSettings();
  });
  connection.on("own_mode", (ownMode) => {
    fields.mode.setOptions(ownMode ? [[ownMode, `${ownMode}, the dump's`]] : board.modes);
    showSettings();
  });
  connection.on("settings", showSettings);

  const tools = [fileButton("Open file…", (file) => open(connection, file))];
  const hint = element("p", { class: "hint" }, "Or drop in a picture, I²C capture or dump.");
  return panel("Source", { tools, name: "source" }, ...Object.values(fields), hint);
}

export function acceptDrops(root, connection) {
  const mark = (isOver) => root.classList.toggle("is-drop-target", isOver);
  root.addEventListener("dragover", (event) => mark(event.dataTransfer.types.includes("Files")));
  root.addEventListener("dragleave", () => mark(false));
  root.addEventListener("drop", async (event) => {
    mark(false);
    for (const file of [...event.dataTransfer.files]) await open(connection, file);
  });
}

/** Traffic lives on in the registers, so only a source is sent again after a reconnection. */
function open(connection, file) {
  return connection.upload("open", file, {}, { keep: (kind) => kind === "source" });
}

function named(name) {
  return [name, NAMES[name] ?? name[0].toUpperCase() + name.slice(1)];
}
