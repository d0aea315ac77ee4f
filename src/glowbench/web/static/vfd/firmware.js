// The firmware's source, with what the assembler says of it, beside the processor that runs it.

import { button, download, element } from "../widgets.js";
import { editor } from "./editor.js";
import { processor } from "./processor.js";

const ROM_BYTES = 1024;
const FOLLOWED_SLOWDOWN = 10000;

export function firmwarePane(connection) {
  const view = editor(edit);
  const status = element("span", { class: "quantity", role: "status" });
  const report = element("ul", { class: "problems", role: "alert" });
  let problems = [];

  // Edits that are not in the ROM yet outlast a reload, and a change of firmware.
  const draftKey = () => `vfd ${connection.state.program.firmware} draft`;
  const draft = () => sessionStorage.getItem(draftKey());
  const source = () => draft() ?? connection.state.program.source;

  function show() {
    const { program } = connection.state;
    const isRunning = source() === program.source;
    const addresses = isRunning ? program.addresses : {};
    view.show({ source: source(), tables: program.tables, addresses, problems });
    const used = `${program.bytes_used} of ${ROM_BYTES} bytes`;
    status.textContent = isRunning ? used : "Edited, not yet in the ROM";
    assembleButton.classList.toggle("primary", !isRunning);
    runToButton.disabled = !isRunning;
    point();
  }

  function point() {
    const { settings, program, processor } = connection.state;
    if (!processor) return;
    const isSlow = settings.view.is_paused || settings.view.slowdown >= FOLLOWED_SLOWDOWN;
    view.point(isSlow && source() === program.source ? processor.line : null);
  }

  function edit(text) {
    // A mark would stray from its line as soon as lines come or go.
    if (text.split("\n").length !== source().split("\n").length) problems = [];
    sessionStorage.setItem(draftKey(), text);
    show();
  }

  function tell(newProblems = [], error = null) {
    problems = newProblems;
    const lines = problems.map((problem) => {
      const { line, column, message, remedy } = problem;
      const place = button(`Line ${line}, column ${column}`, () => view.goTo(problem));
      return [place, `${message}; ${remedy}`];
    });
    if (error) lines.push([error]);
    report.replaceChildren(...lines.map((parts) => element("li", {}, ...parts)));
    show();
  }

  async function assemble(text) {
    const [key, before] = [draftKey(), draft()];
    const reply = await connection.send("assemble", { source: text }, { quiet: true });
    const { value = [], error } = reply;
    const isAccepted = !error && !value.length;
    if (isAccepted && sessionStorage.getItem(key) === before) sessionStorage.removeItem(key);
    tell(value, error && `Not loaded. ${error}`);
    if (value.length) view.goTo(value[0]);
  }

  async function runToCursor() {
    const { error } = await connection.send("run_to", { line: view.cursorLine() }, { quiet: true });
    tell([], error);
  }

  function revert() {
    const { shipped } = connection.state.program;
    if (source() === shipped || confirm("Discard your changes to this source?")) assemble(shipped);
  }

  function save() {
    const { firmware, tables } = connection.state.program;
    download(`${firmware}.asm`, source() + tables);
  }

  const assembleButton = button("Assemble", () => assemble(source()), { title: "Ctrl+Enter" });
  const runToButton = button("Run to cursor", runToCursor);
  const tools = element("div", { class: "row" }, assembleButton, runToButton);
  tools.append(button("Revert", revert), button("Save", save), status);
  view.node.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) assemble(source());
  });
  connection.on("program", () => tell());
  connection.on("processor", point);
  connection.on("settings", point);

  const node = element(
    "div",
    { class: "vfd-firmware" },
    element("div", { class: "source" }, view.node, report, tools),
    processor(connection),
  );
  // A hidden editor cannot scroll to the current line.
  new ResizeObserver(point).observe(node);
  return node;
}
