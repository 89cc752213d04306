"""What a review says of one statement."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from weylcub.base.errors import InputError, LimitError, WeylcubError, holding_warnings, quoted
from weylcub.base.limits import limit, limits
from weylcub.base.progress import listener

#: One statement may take this share of the limit on work, so that none holds up the rest.
SHARE_OF_WORK = 20
Status = Literal["proved", "refuted", "tested", "skipped"]


class Outcome(NamedTuple):
    """A verdict with its reason. A refutation has the right formula in LaTeX, if one is known."""

    status: Status
    detail: str
    correction: str = ""
    #: Whether a skipped statement shows a slip of the pen, which is then always listed.
    is_slip: bool = False

    @property
    def holds(self) -> bool:
        """Whether the statement is proved, or has passed its tests."""
        return self.status in ("proved", "tested")

    def adding(self, words: str) -> "Outcome":
        """Return the same outcome with a further sentence."""
        return self._replace(detail=f"{self.detail} {words}".strip())


class Finding(NamedTuple):
    """What a review says of one statement, or of one entry of a table.

    Attributes
    ----------
    file : str
        The file that holds it.
    line : int
        Its line there.
    status : {"proved", "refuted", "tested", "skipped"}
        The verdict. What is only tested agrees wherever it was tried, which is no proof.
    algebra : str or None
        The algebra for which it was judged.
    statement : str
        The statement as it was read, or its LaTeX if it could not be read.
    detail : str
        The range of a proof, the witness of a refutation, or the reason for skipping.
    correction : str
        For a refutation, the right formula in LaTeX, where weylcub has one.
    is_slip : bool
        Whether a skipped statement shows a slip of the pen, such as an unmatched bracket.
    """

    file: str
    line: int
    status: Status
    algebra: str | None
    statement: str
    detail: str
    correction: str = ""
    is_slip: bool = False


class NotJudged(InputError):
    """A statement is of no form that a judge knows."""


def skipped(reason: object, is_slip: bool = False) -> Outcome:
    """Return the outcome for a statement that gets no verdict, from a reason or an error."""
    words = str(getattr(reason, "cause", "") or reason)
    return Outcome("skipped", words.rstrip(".") + ".", is_slip=is_slip)


def guarded(work: Callable[[], Outcome]) -> Outcome:
    """Judge one statement, so that nothing in it stops the review."""
    quiet = listener.set(None)
    try:
        with limits(work=max(limit("work") / SHARE_OF_WORK, 1)), holding_warnings():
            return work()
    except LimitError as error:
        return skipped(
            f"It is past a limit. One statement gets 1/{SHARE_OF_WORK} of that on work. {error}"
        )
    except WeylcubError as error:
        return skipped(error)
    except Exception as error:  # A bug of weylcub's in one statement must not lose the others.
        return skipped(
            f"weylcub failed on it, which is a bug. Please report {quoted(repr(error), 120)}"
        )
    finally:
        listener.reset(quiet)


def directive(words: str) -> str:
    """Return the advice to add a directive."""
    return f'If that is meant, add "% weylcub: {words}".'
