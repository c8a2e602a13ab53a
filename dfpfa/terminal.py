"""Tables and progress bars for the command line. Text is never read as markup."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich import box, progress
from rich.console import Console
from rich.table import Column, Table


def print_table(columns: Iterable[str], rows: Iterable[Iterable[str]], caption: str) -> None:
    """Print a table whose first column is a name, with a line of text below it."""
    name, *others = columns
    table = Table(
        Column(name, no_wrap=True),
        *(Column(title, justify="right", overflow="fold") for title in others),
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        show_edge=False,
        collapse_padding=True,
    )
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False).print(table, caption)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that shows the time left on standard error.

    In a log file it writes a line at each tenth instead.
    """
    console = Console(stderr=True)
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        speed_estimate_period=300,
    )
    task = bar.add_task("", total=None)

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        tenth = done and 10 * done // total > 10 * (done - 1) // total
        if tenth and not console.is_terminal and (bar.tasks[0].elapsed or 0) > 10:
            console.print(f"{done}/{total} designs, {bar.tasks[0].time_remaining or 0:.0f} s left")

    if console.is_terminal:
        bar.start()
    try:
        yield update
    finally:
        if console.is_terminal:
            bar.stop()
