"""Findings, and the page that gathers them."""

import importlib
import pkgutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pso_teach.experiment.statistics import Table, readable

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced under our reading"
CANNOT_TELL = "cannot be told from the text"
SIGNIFICANT = 0.05  # a lower p counts as more than luck

# Every other file in this folder is a paper.
_FILES = pkgutil.iter_modules([str(Path(__file__).parent)])
PAPERS = tuple(file.name for file in _FILES if file.name != "report")

INTRODUCTION = """# Replication

Each paper's own experiment, rerun at full size. Published numbers are labelled as published; all others are computed.
`pso-teach replicate --out docs/replication.md` writes this page.

A claim that is *not reproduced under our reading* may well hold: it shows only that the text, as we read it, is not
enough to get the result. A *fitted* reading is one that was chosen because it comes near a published table, so it is
no evidence for that table. Each paper's lesson lists what its text leaves open, and how we read it.
"""


class Finding(NamedTuple):
    """What our runs say about one of a paper's claims."""

    claim: str
    finding: str  # REPRODUCED, NOT_REPRODUCED or CANNOT_TELL
    evidence: str


def verdict(holds: object) -> str:
    """Our words for a claim that our runs support, or for one that they do not."""
    return REPRODUCED if holds else NOT_REPRODUCED


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """A table with a row for each claim."""
    return Table(list(findings)).set_index("claim")


@dataclass
class Report:
    """What a paper's module returns from `report()`."""

    title: str
    citation: str
    protocol: str
    findings: pd.DataFrame
    tables: dict[str, pd.DataFrame]  # by caption


def page() -> str:
    """The replication page, in Markdown. It runs every paper's experiments at full size, which takes minutes."""
    papers = [importlib.import_module(f"pso_teach.papers.{name}") for name in PAPERS]
    papers.sort(key=lambda paper: paper.LESSON)
    parts = [INTRODUCTION]
    for paper in papers:
        report = paper.report()
        parts += [f"## {report.title}\n", f"{report.citation}\n", f"{report.protocol}\n", _markdown(report.findings)]
        for caption, table in report.tables.items():
            parts += [f"{caption}\n", _markdown(table)]
    return "\n".join(parts)


def _markdown(table: pd.DataFrame) -> str:
    """The table in Markdown. Each level of its index is a column, and the levels of a heading are joined."""
    headings = [name or "" for name in table.index.names]
    for column in table.columns:
        if isinstance(column, tuple):
            headings.append(", ".join(str(level) for level in column))
        else:
            headings.append(column)

    lines = [_markdown_row(headings), "|" + "---|" * len(headings)]
    for label, *cells in table.itertuples():
        labels = label if isinstance(label, tuple) else [label]
        lines.append(_markdown_row([*labels, *cells]))
    return "\n".join(lines) + "\n"


def _markdown_row(cells: Iterable[object]) -> str:
    texts = [readable(cell).replace("|", r"\|") for cell in cells]  # a bare | would end the cell
    return "| " + " | ".join(texts) + " |"
