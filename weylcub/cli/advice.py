"""What a slip on the command line may have meant. Each hint is empty, or ends in a space."""

import re
from difflib import get_close_matches

import typer

from weylcub.arithmetic.aliases import Given

#: The key under which a context keeps the words of its command.
WORDS = "words"
#: The options whose help lists the names that they take.
_NAMED = ("--rule", "--family", "--identity")


def _options(command: Given) -> dict[str, Given]:
    """Return the options of a command under each of their flags."""
    return {flag: p for p in command.params for flag in p.opts if flag.startswith("-")}


def similar_options(command: Given, flag: str) -> list[str]:
    """Return the options that look like an unknown one, leaving aside the hyphens."""
    flags = {known.lstrip("-").lower(): known for known in _options(command)}
    return [flags[name] for name in get_close_matches(flag.lstrip("-").lower(), flags)]


def for_word(command: Given, word: str) -> str:
    """Name the option that a stray word is, or is the value of."""
    options = _options(command)
    word = word.strip()
    if (short := re.match("-[a-z]+(-[a-z]+)*", word)) and f"-{short[0]}" in options:
        return f"Write -{short[0]}, with two hyphens. "
    for flag in _NAMED:
        listed = re.split(r" \(default\)|[,;:.]| or ", getattr(options.get(flag), "help", ""))
        if re.fullmatch(r"[\w+-]+", word) and word in map(str.strip, listed):
            return f"Write {flag} {word}. "
    if "--file" in options and re.search(r"\.[A-Za-z]+$", word):
        return f"A rule of your own is given with --file {word}. "
    return ""


def _for_split_value(context: typer.Context, extra: list[str]) -> str:
    """Join the extra words to the value that they follow, if its option takes a list."""
    options = _options(context.command)
    words = context.meta[WORDS]
    for i, flag in enumerate(words):
        end = i + 2 + len(extra)
        is_whole = end == len(words) or "".join(words[end : end + 1]) in options
        takes_list = "," in (getattr(options.get(flag), "metavar", None) or "")
        if takes_list and words[i + 2 : end] == extra and is_whole:
            values = ",".join(word.strip(",") for word in words[i + 1 : end])
            return f"The values of {flag} are joined by commas, as in {flag} {values}. "
    return ""


def for_extra_words(context: typer.Context) -> str:
    """Say what the words after a command's last argument may have been meant as."""
    given = context.params
    extra = [word.strip() for word in context.args]
    # A stray word may itself have been taken for an argument, and have pushed a right one out.
    arguments = [given[p.name] for p in context.command.params if p.param_type_name == "argument"]
    for word in [*extra, *filter(None, arguments)]:
        if hint := for_word(context.command, word):
            return hint
    hint = _for_split_value(context, extra)
    if not all(re.fullmatch("-?[0-9,]+", word) for word in extra):
        return hint
    if "M" in given:
        has_order = given["M"] is not None or given.get("bare_order") is not None
        return hint if has_order else f"{hint}An order is given with -M. "
    if hint or "weight" not in given:
        return hint
    if "other" in given:
        return "The labels of each weight are joined by commas, as in 1,0 0,1. "
    labels = ",".join(word.strip(" ,") for word in (given["weight"], *extra))
    return f"The labels of a weight are joined by commas, as in {labels}. "
