"""Sets tables on PDF pages, and labels what `pdftotext -layout` makes of them."""

from __future__ import annotations

import json
import random
import subprocess
from itertools import pairwise
from pathlib import Path
from typing import Any

from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

Manuscript = dict[str, Any]
Spanner = tuple[int, int, str]
MARGIN = 50
HEIGHT = 2000
OUTER_SPANNERS = (
    "Percent of Total",
    "Year Ended 31 December",
    "Men",
    "Women",
    "Results",
    "2030",
    "2031",
    "Number of cases reported",
)


def settable(text: str) -> str:
    return " ".join(text.encode("cp1252", "replace").decode("cp1252").split())


def is_number(cell: str) -> bool:
    return 2 * sum(map(str.isdigit, cell)) >= len(cell) > 0


class Page:
    """One table between its paragraphs, in a house style drawn by lot."""

    def __init__(self, canvas: Canvas, manuscript: Manuscript) -> None:
        self.canvas, self.dice = canvas, random.Random(manuscript["seed"])
        self.font: str = self.dice.choice(["Helvetica", "Times-Roman"])
        self.size: float = self.dice.choice([7, 8, 8, 9, 10, 10, 11])
        self.leading: float = self.size * self.dice.uniform(1.1, 1.3)
        self.padding: float = self.size * self.dice.choice([0, 0, 0.1, 0.2, 0.4, 0.6, 0.9])
        self.top: float = HEIGHT - MARGIN
        self.rows: list[list[str]] = [[settable(cell) for cell in row] for row in manuscript["rows"]]
        self.headings: list[str] = [
            settable(f"{own} {unit}") for own, unit in zip(manuscript["headings"], manuscript["units"], strict=False)
        ]
        self.tiers: list[list[Spanner]] = self.spanners(
            [(first, end, settable(text)) for first, end, text in manuscript["spanners"]]
        )
        self.edges: list[float] = self.columns()
        self.width: float = max(self.edges[-1] + MARGIN, 595)

    def spanners(self, own: list[Spanner]) -> list[list[Spanner]]:
        """The tiers of spanning headings, from the top. Some tables get another."""
        count: int = len(self.rows[0])
        first: int = own[0][0] if own else self.dice.randint(1, max(1, count - 2))
        if not self.headings or count - first < 2 or self.dice.random() > 0.2:
            return [own] if own else []
        halves: list[int] = [first, own[len(own) // 2][0], count] if len(own) > 3 else [first, count]
        outer: list[Spanner] = [(a, b, self.dice.choice(OUTER_SPANNERS)) for a, b in pairwise(halves)]
        return [outer, own] if own else [outer]

    def measure(self, text: str) -> float:
        return float(stringWidth(text, self.font, self.size))

    def columns(self) -> list[float]:
        limit, share, gutter = (
            self.dice.choice([80, 120, 160, 260]),
            self.dice.choice([0.3, 0.55, 1, 1]),
            self.dice.uniform(0.8, 3) * self.size,
        )
        widths: list[float] = []
        for index, cells in enumerate(zip(*self.rows, strict=True)):
            heading: str = self.headings[index] if self.headings else ""
            longest_word: float = max(map(self.measure, [*heading.split(), *" ".join(cells).split(), "0"]))
            widths.append(
                max(min(max(map(self.measure, cells)), limit), min(share * self.measure(heading), 110), longest_word)
                + 1
            )
        if self.dice.random() < 0.3:
            widths[1:] = [max(min(max(widths[1:]), 70), width) for width in widths[1:]]
        self.gutter: float = max(gutter, (495 - sum(widths)) / len(widths) * self.dice.choice([0, 0.5, 1]))
        edges: list[float] = [MARGIN + self.dice.choice([0, 0, 20])]
        for width in widths:
            edges.append(edges[-1] + width + self.gutter)
        return edges

    def lines(self, text: str, first: int, end: int) -> list[str]:
        return list(simpleSplit(text, self.font, self.size, self.edges[end] - self.edges[first] - self.gutter))

    def cell(self, lines: list[str], first: int, end: int, across: float, top: float) -> None:
        """`across` is 0 for the left, 0.5 for the centre and 1 for the right."""
        left, room = self.edges[first], self.edges[end] - self.edges[first] - self.gutter
        for index, line in enumerate(lines):
            self.canvas.drawString(left + across * (room - self.measure(line)), top - (index + 1) * self.leading, line)

    def paragraphs(self, texts: list[str]) -> None:
        for text in texts:
            size: float = self.dice.choice([self.size, 10, 11])
            self.canvas.setFont(self.font, size)
            across: float = self.dice.choice([0, 0, 0.5]) if len(text) < 60 else 0
            for line in simpleSplit(settable(text), self.font, size, self.width - 2 * MARGIN):
                self.top -= 1.2 * size
                self.canvas.drawString(
                    MARGIN + across * (self.edges[-1] - MARGIN - stringWidth(line, self.font, size)), self.top, line
                )
            self.top -= size * self.dice.choice([0.2, 0.5, 1, 2])

    def table(self) -> None:
        self.canvas.setFont(self.font, self.size)
        numbers, words = self.dice.choice([1, 1, 0.5, 0.5, 0]), self.dice.choice([0, 0, 0, 0.5])
        aligns: list[float] = [
            numbers if 2 * sum(map(is_number, cells)) > len(cells) else words for cells in zip(*self.rows, strict=True)
        ]
        aligns[0] = self.dice.choice([0, 0, 0, aligns[0]])
        if self.headings:
            self.header(aligns)
        down: float = self.dice.choice([0, 0, 0.5, 1])
        for row in self.rows:
            is_label: bool = not any(row[1:])
            cells: list[list[str]] = [
                self.lines(text, index, len(row) if is_label else index + 1) for index, text in enumerate(row)
            ]
            height: int = max(map(len, cells))
            for index, lines in enumerate(cells):
                self.cell(
                    lines,
                    index,
                    index + 1,
                    0 if is_label else aligns[index],
                    self.top - down * (height - len(lines)) * self.leading,
                )
            self.top -= height * self.leading + self.padding
        self.top -= self.size * self.dice.choice([0.1, 0.5, 1, 2])

    def header(self, aligns: list[float]) -> None:
        down, is_centred = self.dice.choice([0, 0.5, 0.5, 1, 1]), self.dice.random() < 0.55
        # Where each column's own heading may start: under the lowest spanner over it.
        ceilings: list[float] = [self.top] * len(aligns)
        for tier in self.tiers:
            cells: list[list[str]] = [self.lines(text, first, end) for first, end, text in tier]
            bottom: float = self.top - max(map(len, cells)) * self.leading - self.padding
            for (first, end, _), lines in zip(tier, cells, strict=True):
                self.cell(lines, first, end, 0.5 if is_centred or any(aligns) else 0, self.top)
                ceilings[first:end] = [bottom] * (end - first)
            self.top = bottom
        cells = [self.lines(text, index, index + 1) for index, text in enumerate(self.headings)]
        self.top = min(
            self.top, *(ceiling - len(lines) * self.leading for ceiling, lines in zip(ceilings, cells, strict=True))
        )
        for index, lines in enumerate(cells):
            spare: float = ceilings[index] - self.top - len(lines) * self.leading
            across: float = 0.5 if is_centred and (index > 0 or self.dice.random() < 0.5) else aligns[index]
            self.cell(lines, index, index + 1, across, ceilings[index] - down * spare)
        self.top -= self.padding + self.size * self.dice.choice([0, 0.2, 0.8])

    def whole_headings(self) -> list[str]:
        def over(index: int) -> list[str]:
            return [text for tier in self.tiers for first, end, text in tier if first <= index < end]

        return [" ".join([*over(index), own]).strip() for index, own in enumerate(self.headings)]


def lines_taken(lines: list[str], texts: list[str]) -> int:
    """How many of the lines hold these paragraphs and the blank lines after them."""
    left: int = len("".join(settable(" ".join(texts)).split()))
    for index, line in enumerate(lines):
        left -= len("".join(line.split()))
        if left < 0:
            return index
    return len(lines)


def write(folder: Path) -> None:
    """Turns the folder's manuscripts into labelled documents."""
    manuscripts: list[Manuscript] = json.loads((folder / "manuscripts").read_text(encoding="utf-8"))
    canvas = Canvas(str(folder / "pages.pdf"), invariant=True)
    pages: list[Page] = [Page(canvas, manuscript) for manuscript in manuscripts]
    for page, manuscript in zip(pages, manuscripts, strict=True):
        canvas.setPageSize((page.width, HEIGHT))
        page.paragraphs(manuscript["above"])
        page.table()
        page.paragraphs(manuscript["below"])
        canvas.showPage()
    canvas.save()
    texts: list[str] = subprocess.check_output(
        ["pdftotext", "-layout", folder / "pages.pdf", "-"], encoding="utf-8"
    ).split("\f")
    for page, manuscript, text in zip(pages, manuscripts, texts, strict=False):
        lines: list[str] = text.split("\n")
        first, last = (
            lines_taken(lines, manuscript["above"]) + 1,
            len(lines) - lines_taken(lines[::-1], manuscript["below"]),
        )
        table: dict[str, Any] = {
            "start_line": first,
            "end_line": last,
            "header": page.whole_headings(),
            "rows": page.rows,
        }
        (folder / f"{manuscript['seed']}.txt").write_text(text, encoding="utf-8")
        (folder / f"{manuscript['seed']}.json").write_text(json.dumps({"tables": [table]}), encoding="utf-8")
