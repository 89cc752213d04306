"""The public function that reviews a manuscript, and its result."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from weylcub.api.arguments import FilePath
from weylcub.api.system import Algebra, data_of, numbered
from weylcub.arithmetic.precision import long_integers
from weylcub.base.choices import Numbering
from weylcub.base.errors import InputError, choose, quoted
from weylcub.manuscripts import report
from weylcub.manuscripts.conventions import Settings
from weylcub.manuscripts.findings import Finding
from weylcub.manuscripts.reviewer import Reviewer
from weylcub.reading.definitions import definition_texts
from weylcub.roots.cartan import NUMBERINGS


@dataclass(frozen=True, repr=False)
class Review:
    """The findings on a manuscript. It is true if something was checked and nothing is refuted.

    Attributes
    ----------
    file : str
        The manuscript's main file.
    findings : tuple
        One for each statement, with `file`, `line`, `status`, `algebra`, `statement`, `detail`, the
        `correction` of a refuted one, and `is_slip`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.Review("empty.tex", ())
    Nothing was checked, so this is no pass: 0 proved, 0 refuted, 0 tested, 0 skipped.
    """

    file: str
    findings: tuple[Finding, ...]

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.export().rstrip("\n")

    def _repr_markdown_(self) -> str:
        return self.export("markdown")

    @property
    def passed(self) -> bool:
        """Whether something was checked, and nothing is refuted.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.Review("empty.tex", ()).passed
        False
        """
        return report.has_passed(self.findings)

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings of each status.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.Review("empty.tex", ()).counts
        {'proved': 0, 'refuted': 0, 'tested': 0, 'skipped': 0}
        """
        return report.counts_of(self.findings)

    def export(
        self, format: Literal["text", "json", "markdown"] = "text", *, skipped: bool = False
    ) -> str:
        """Write the review as the command does.

        Parameters
        ----------
        format : {"text", "json", "markdown"}, default "text"
            The format.
        skipped : bool, default False
            Whether to list all skipped statements. JSON always does.

        Returns
        -------
        str
            The findings, and then the counts.

        Examples
        --------
        >>> import weylcub as wc
        >>> '"passed": false' in wc.Review("empty.tex", ()).export("json")
        True
        """
        chosen = choose(format, report.FORMATS, "format")
        return report.written(self.file, self.findings, chosen, skipped)


def review(
    path: FilePath,
    algebra: Algebra | None = None,
    *,
    let: str | Sequence[str] | Mapping[str, str] | None = None,
    numbering: Numbering | None = None,
) -> Review:
    r"""Prove or refute the formulas and the tables of a LaTeX manuscript.

    Parameters
    ----------
    path : str or os.PathLike
        The main file. The files that it inputs are read from its folder.
    algebra : Algebra, optional
        The algebra of the statements for which the manuscript names none.
    let : str or sequence of str or mapping, optional
        Names of your own, as in `"T_m = p(m)/2"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Review
        Its `findings` each have a `status`: proved, refuted, tested or skipped.

    Raises
    ------
    InputError
        If the file cannot be read, or holds a directive that is not known.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import weylcub as wc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "draft.tex")
    ...     _ = path.write_text(r"\section{$A_1$} We find \[ p_3 = y^3 - 2y. \]")
    ...     (finding,) = wc.review(path).findings
    >>> finding.status, finding.correction
    ('refuted', 'p_{(3)} = y_{1}^{3}-3y_{1}')
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a LaTeX file, not {quoted(path)}.")
    rs = None if algebra is None else data_of(numbered(algebra, numbering))
    chosen: str | None = None if numbering is None else choose(numbering, NUMBERINGS, "numbering")
    # A named algebra follows a directive on the numbering, and a matrix keeps its own.
    default = rs if rs is None or rs.numbering == "custom" else rs.name
    if rs is not None and rs.numbering == "bourbaki":
        chosen = chosen or rs.numbering
    settings = Settings(numbering=chosen, let=tuple(definition_texts(let)))
    with long_integers():
        return Review(str(path), tuple(Reviewer(Path(path), default, settings).findings()))
