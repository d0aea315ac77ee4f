"""`glowbench serve`: the bench in a browser."""

import os
import sys
from contextlib import suppress
from threading import Thread
from typing import Annotated

import typer


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")
    ] = 8135,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open the bench in a browser, on 127.0.0.1."""
    import webbrowser

    from glowbench.web.app import create_app
    from glowbench.web.server import address_of, create_server, listen

    with listen(port) as listener, suppress(KeyboardInterrupt):
        server, address = create_server(create_app()), address_of(listener)
        print(f"The bench is at {address} (Ctrl-C stops it)", flush=True)
        if browser and _has_display():
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run([listener])


def _has_display() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    is_desktop = sys.platform in ("darwin", "win32")
    return is_desktop or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
