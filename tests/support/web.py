"""A server on loopback, Chromium to look at it, and the pixels of a canvas."""

import base64
import io
import threading
import time
from contextlib import contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright
from support.peers import need_program

from glowbench.web.app import create_app
from glowbench.web.server import address_of, create_server, listen

PATIENCE_S = 120
"""The first bench may have kernels to compile."""
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def serving(app=None, port=0):
    """Yields the server's address."""
    with listen(port) as listener:
        server = create_server(app or create_app())
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield address_of(listener)
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=need_program("chromium"), args=_FLAGS)


def wait_until_live(page):
    page.locator("#link[data-live=true]").wait_for(timeout=PATIENCE_S * 1000)


def pixels(canvas):
    """A canvas's own pixels, as (height, width, 3)."""
    url = canvas.evaluate("canvas => canvas.toDataURL()")
    picture = Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))
    return np.asarray(picture.convert("RGB")).astype(int)


def wait_for_pixels(canvas, is_wanted, timeout_s=30):
    """The canvas's pixels, as soon as they satisfy `is_wanted`."""
    deadline_s = time.monotonic() + timeout_s
    while not is_wanted(seen := pixels(canvas)):
        assert time.monotonic() < deadline_s, f"the canvas stayed at {seen.mean(axis=(0, 1))}"
        canvas.page.wait_for_timeout(30)
    return seen


def wait_until_settled(page):
    """Until the tube of the monitor or the television on show has stopped changing."""
    page.locator(".bench:not([hidden])[data-moving=false]").wait_for(timeout=PATIENCE_S * 1000)
