"""The review of a manuscript, beside `derive` and as the text grows."""

import os
import shlex
import tempfile
from pathlib import Path

from rows import Growth, Ratio

import weylcub as wc

#: The source of the paper is not part of the project, so `--paper` names it.
PAPER = os.environ.get("WEYLCUB_PAPER")
SECTION = r"""\section{{The algebra $C_2$, part {number}}}
The polynomial of this part is \[ p_{{1,1}} + {number} = y_1 y_2 - 2y_1 + {number}. \]
For $m \geq 2$ we have
\[ y_1 p_{{m,0}} + {number} = p_{{m+1,0}} + p_{{m-1,1}} + p_{{m-1,0}} + {number}. \]
Here $h_{{({number},0)}} = 2$, and the indices are
\[ I_M = \{{[s_0,s_1,s_2] \in \mathbb{{N}}_0^3 \mid s_0 + 2s_1 + s_2 = M\}}. \]
"""


def sections(count):
    """Review so many sections. No two have the same equations, so a cache does not help."""
    text = "".join(SECTION.format(number=j) for j in range(1, int(count) + 1))
    folder = tempfile.TemporaryDirectory()
    Path(folder.name, "draft.tex").write_text(text)

    def answer(review):
        if review.counts["proved"] != len(review.findings):
            raise AssertionError(review)
        return {"size": len(text)}

    return lambda: wc.review(Path(folder.name, "draft.tex")), answer


ROWS = [Growth("growth of a review", "reviews.sections 20", "reviews.sections 200")]
if PAPER:
    ROWS.append(
        Ratio(
            "the review of the paper, `derive G2`",
            f"cli review {shlex.quote(PAPER)}",
            "cli derive G2",
            least=1 / 20,
            compare=False,
        )
    )
