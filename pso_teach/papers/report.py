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
PAPERS = tuple(file.name for file in pkgutil.iter_modules([str(Path(__file__).parent)]) if file.name != "report")

INTRODUCTION = """# Replication

Each paper's own experiment, rerun at full size. Published numbers are labelled as published; all others are computed.
`pso-teach replicate --out docs/replication.md` writes this page.

A claim that is *not reproduced under our reading* may well hold: it shows only that the text, as we read it, is not
enough to get the result. A *fitted* reading is one that was chosen because it comes near a published table, so it is
no evidence for that table. Each paper's lesson lists what its text leaves open, and how we read it.
"""


class Finding(NamedTuple):
    claim: str
    finding: str
    evidence: str


def verdict(holds: object) -> str:
    """Turn True or False into the words that we use for a finding.

    `holds` is True if our runs support the claim. Returns one of the two texts below.

    >>> from pso_teach.papers.report import verdict
    >>> verdict(True), verdict(False)
    ('reproduced', 'not reproduced under our reading')
    """
    return REPRODUCED if holds else NOT_REPRODUCED


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """Put findings into a table.

    `findings` is a list of `Finding(claim, finding, evidence)`. Returns a table with a row for each claim.

    >>> from pso_teach.papers.report import Finding, findings_table
    >>> table = findings_table([Finding("It is faster", "reproduced", "ahead on 4 of 4")])
    >>> table.loc["It is faster"].to_dict()
    {'finding': 'reproduced', 'evidence': 'ahead on 4 of 4'}
    """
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
    """Run the experiments of all the papers at full size, and write up the results. This takes minutes.

    It takes no arguments. Returns the text of the replication page, in Markdown, with a section for each paper.

    >>> from pso_teach.papers.report import page
    >>> [line for line in page().splitlines() if line.startswith("#")][:3]
    ['# Replication', '## Random activation', '## The perturbed best']
    """
    parts = [INTRODUCTION]
    modules = [importlib.import_module(f"pso_teach.papers.{name}") for name in PAPERS]
    for report in (module.report() for module in sorted(modules, key=lambda module: module.LESSON)):
        parts += [f"## {report.title}\n", f"{report.citation}\n", f"{report.protocol}\n", _markdown(report.findings)]
        for caption, table in report.tables.items():
            parts += [f"{caption}\n", _markdown(table)]
    return "\n".join(parts)


def _markdown(table: pd.DataFrame) -> str:
    def row(cells: Iterable[object]) -> str:
        return "| " + " | ".join(readable(cell).replace("|", r"\|") for cell in cells) + " |\n"

    heads = [name or "" for name in table.index.names]
    heads += [", ".join(map(str, name)) if isinstance(name, tuple) else name for name in table.columns]
    rows = [[*(key if isinstance(key, tuple) else [key]), *cells] for key, *cells in table.itertuples()]
    return row(heads) + "|" + "---|" * len(heads) + "\n" + "".join(map(row, rows))
