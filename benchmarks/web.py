"""The bench in Chromium at 1024x768, with the browser on the same machine"""

import statistics
import time

from support.web import chromium, serving, wait_until_live, wait_until_settled

from benchmarks.measure import report

DRAG_S, IDLE_S = 5, 3

# A write appears in the log in the same animation frame as the first picture that follows it.
_DRAG = """async (seconds) => {
  const knob = document.querySelector("[data-field=CONTRAST] input");
  const [log, face] = [".bus ol", ".face"].map((name) => document.querySelector(name));
  const pen = face.getContext("bitmaprenderer");
  const turnedAt = new Map(), delays = [];
  let frames = 0;
  pen.transferFromImageBitmap = (bitmap) => {
    ImageBitmapRenderingContext.prototype.transferFromImageBitmap.call(pen, bitmap);
    frames++;
    const code = Number(log.firstChild.querySelector("code").textContent.slice(-4));
    if (turnedAt.has(code)) delays.push(performance.now() - turnedAt.get(code));
    turnedAt.delete(code);
  };
  const began = performance.now();
  for (let step = 0; performance.now() - began < 1000 * seconds; step++) {
    knob.value = 64 + step % 64;
    turnedAt.set(knob.valueAsNumber, performance.now());
    knob.dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
  }
  delete pen.transferFromImageBitmap;
  return [frames / seconds, delays];
}"""


def drag(page, label):
    rate_hz, delays_ms = page.evaluate(_DRAG, DRAG_S)
    wait_until_settled(page)
    report(f"{label}, while a slider is dragged", rate_hz, "frames/s", at_least=30)
    report("  From knob to picture, median", statistics.median(delays_ms), "ms", at_most=100)
    slow_ms = statistics.quantiles(delays_ms, n=20)[-1]
    report("  From knob to picture, 95th percentile", slow_ms, "ms", at_most=100)


def idle_percent():
    began_s = time.process_time()
    time.sleep(IDLE_S)
    return 100 * (time.process_time() - began_s) / IDLE_S


def run():
    with serving() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        for name, label in (("tv", "The television"), ("monitor", "The monitor")):
            page.goto("about:blank")
            page.goto(f"{address}#{name}")
            wait_until_live(page)
            wait_until_settled(page)
            drag(page, label)
        page.get_by_role("button", name="16\N{MULTIPLICATION SIGN}").click()
        drag(page, "The magnifier too")
        report("The server, once the picture has settled", idle_percent(), "% of a core")
        page.close()
        report("The server, with no page open", idle_percent(), "% of a core")
