"""Validate the docstring of every public function, class and member with numpydoc."""

import inspect
import sys
from functools import cached_property

from numpydoc.validate import validate

import weylcub
from weylcub import plots

#: The checks of numpydoc that this project's style leaves out.
IGNORED = {
    "GL01",  # The summary starts on the line of the quotes.
    "GL02",  # A docstring of one line ends on that line.
    "ES01",  # An extended summary is optional,
    "SA01",  # and so is "See Also".
    "PR08",  # A description may start with a formula,
    "RT04",  # also that of a result.
}
#: Classes that functions return, and that users do not construct. They list attributes instead.
RESULTS = {"Approximation", "Domain", "Review", "Rule", "Transform", "Verification"}


def public_paths():
    """Yield the dotted path of everything public."""
    for module in (weylcub, plots):
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            value = getattr(module, name)
            members = vars(value).items() if inspect.isclass(value) else ()
            for member, attribute in members:
                is_public = not member.startswith("_") or member == "__call__"
                is_code = inspect.isfunction(attribute) or isinstance(
                    attribute, property | cached_property
                )
                if is_public and is_code:
                    yield f"{module.__name__}.{name}.{member}"


def faults(path):
    """Return what numpydoc finds wrong with one docstring."""
    ignored = set(IGNORED)
    if path.split(".")[-1] in RESULTS:
        ignored.add("PR01")
    return [
        f"{path}: {code} {text}" for code, text in validate(path)["errors"] if code not in ignored
    ]


if __name__ == "__main__":
    paths = list(public_paths())
    messages = [message for path in paths for message in faults(path)]
    print(*messages, f"{len(paths)} docstrings, {len(messages)} faults", sep="\n")
    sys.exit(bool(messages))
