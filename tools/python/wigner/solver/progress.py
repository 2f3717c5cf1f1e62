"""A progress bar for a notebook, a terminal or a log."""

import html
import math
import shutil
import sys
import time
from typing import Any

WIDTH = 24


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def _duration(seconds: float) -> str:
    minutes, rest = divmod(math.ceil(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes else f"{rest} s"


class Progress:
    """Unless `wanted` says yes or no, it appears once the work has lasted half a second.

    In a log it is then a line a minute.
    """

    def __init__(self, wanted: bool | None) -> None:
        self.wanted = wanted
        self.shown_at = time.monotonic()
        self.first: tuple[float, int] | None = None
        self.done = self.total = 0
        self.news = ""
        self.is_shown = False
        self.display: Any = None

    def tell(self, news: str) -> None:
        self.news = news.strip().partition("\n")[0]
        self._update()

    def count(self, done: int, total: int) -> None:
        if self.first is None or total != self.total or done < self.done:
            self.first = (time.monotonic(), done)
        self.done, self.total = done, total
        self._update()

    def clear(self) -> None:
        """Before other text goes to a terminal."""
        if self.is_shown and self.display is None and sys.stderr.isatty():
            print("\r\033[K", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.is_shown and (self.wanted or self.display is not None):
            self._draw()
        if self.wanted and self.is_shown and self.display is None and sys.stderr.isatty():
            print(file=sys.stderr)
        else:
            self.clear()

    def _update(self) -> None:
        waited = time.monotonic() - self.shown_at
        at_once = self.wanted and not self.is_shown
        if self.wanted is False or (waited < (0.1 if self.is_shown else 0.5) and not at_once):
            return
        is_log = not (_in_notebook() or sys.stderr.isatty())
        if at_once or not is_log or waited > (1 if self.wanted else 60):
            self._draw()

    def _caption(self) -> str:
        if self.first is None:
            return self.news
        since, counted = self.first
        caption = f"{self.done / max(self.total, 1):4.0%}  {self.done}/{self.total}"
        if counted < self.done < self.total:
            left = (time.monotonic() - since) * (self.total - self.done) / (self.done - counted)
            caption += f"  {_duration(left)} left"
        return f"{caption}  {self.news}".rstrip()

    def _draw(self) -> None:
        self.is_shown, self.shown_at = True, time.monotonic()
        filled = "#" * (WIDTH * self.done // max(self.total, 1))
        line = f"[{filled:-<{WIDTH}}] {self._caption()}"
        if _in_notebook():
            from IPython.display import display

            bar = f'<progress value="{self.done}" max="{max(self.total, 1)}"></progress>'
            views = {"text/html": f"{bar} {html.escape(self._caption())}", "text/plain": line}
            if self.display is None:
                self.display = display(views, raw=True, display_id=True)
            else:
                self.display.update(views, raw=True)
        elif sys.stderr.isatty():
            fitted = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{fitted}\033[K", end="", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)
