"""The benches, by the name in their address. Each is imported when a page first asks for it."""

from collections.abc import Callable
from pkgutil import resolve_name

from glowbench.web.bench import Bench


def _lazily(class_name: str, *arguments: str) -> Callable[[], Bench]:
    return lambda: resolve_name(f"glowbench.web.{class_name}")(*arguments)


BENCHES = {
    "monitor": _lazily("crt.bench:CrtBench", "monitor"),
    "tv": _lazily("crt.bench:CrtBench", "tv"),
    "vfd": _lazily("vfd.bench:VfdBench"),
}
