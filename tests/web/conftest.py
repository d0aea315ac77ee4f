import pytest
from playwright.sync_api import expect
from support.web import PATIENCE_S, chromium, serving, wait_until_live

expect.set_options(timeout=PATIENCE_S * 1000)


@pytest.fixture(scope="module")
def address():
    with serving() as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    # Playwright runs an event loop on this thread, which must be gone before other tests start.
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_page(browser, address):
    """Opens `monitor`, `tv` or `vfd` in a new tab. An error in its console fails the test."""
    context, errors = browser.new_context(viewport={"width": 1440, "height": 900}), []

    def note(entry):
        if entry.type == "error" and "WebSocket connection" not in entry.text:
            errors.append(entry.text)

    def open_page(name, address=address):
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", note)
        page.goto(f"{address}#{name}")
        wait_until_live(page)
        return page

    yield open_page
    context.close()
    assert not errors
