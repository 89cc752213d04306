"""Reasons to doubt that a false equation is false as its author meant it.

A manuscript holds equations that are no identities, such as K = 0 for the boundary. And it may
give a letter another meaning. These are read from the shape of a statement and from the words
around it. That is a heuristic, so it only ever withholds a refutation, and never makes a verdict.
"""

import re
from contextlib import suppress

from weylcub.base.errors import WeylcubError, holding_warnings, quoted
from weylcub.manuscripts.conditions import POINT, conditions_in, parities_in, relations_in, subjects
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.counts import counted_set
from weylcub.manuscripts.passages import Sentence
from weylcub.manuscripts.tabular import Caption
from weylcub.syntax.grammar import expression_tree
from weylcub.syntax.source import Source
from weylcub.syntax.tree import (
    Call,
    Iterated,
    Member,
    Name,
    Node,
    Relation,
    Row,
    Statement,
    children,
    names_in,
    walk,
)
from weylcub.syntax.vocabulary import CONSTANTS, SETS, Vocabulary, is_free

#: The words with which a text describes each letter in weylcub's sense.
_MEANINGS = {
    "K": "weight|polynomial|jacobian|discriminant|factor of",
    "C": "orbit|symmetric|invariant|cosine|algebra|root system|type|series|-functions?",
    "S": "orbit|antisymmetric|alternat|skew|sine|-functions?",
    "p": "polynomial",
    "h": "stabili[sz]|isotrop",
    "chi": "character",
    "X": "map|transform|function|component|variable",
    "Z": "orbit|function|variable",
}
#: Named families whose usual letters are those of weylcub's.
_FOREIGN = re.compile(
    r"\b(Legendre|Gegenbauer|Hermite|Laguerre|Jacobi|Catalan|Bernoulli|Fibonacci|Lucas|Macdonald|Jack"
    r"|Koornwinder|[Uu]ltraspherical|[Oo]rthonormal|[Nn]ormali[sz]\w+|[Rr]escal\w+|power sums?)\b"
)
_NAMES_IT = re.compile(
    r"\b[Ll]et \$ \$ (be|denote)|\$ \$,? (denotes?|stands? for|is the|is an?|are the|be the)\b"
    r"|\b(denoted?|denoting|write|writing)( by)? \$ \$"
    r"|\b(field|ring|group|set|space|matrix|constant|numbers?"
    r"|operator|kernel|sequence|coefficients?|cone|sums?) \$ \$"
)
_DEFINES = re.compile(
    r"\b([Ww]e (set|put|write|take|use|choose)|Set|Put|Let|Write|[Dd]efin\w+|[Dd]enot\w+"
    r"|[Ii]ntroduc\w+"
    r"|[Nn]ormali[sz]\w+|[Cc]onvention\w*|[Ss]etting|[Pp]utting|[Ss]ubstitut\w+)\b"
)
#: After these words a formula follows from what was set, and defines nothing.
_CONCLUDES = re.compile(
    r"^.*\b([Tt]hen|gives?|yields?|leads to|shows?|implies|we (?:get|obtain|find|have|see))\b"
)
#: Such words that are not of the formula: idioms, a clause between commas, and a degree.
_ASIDES = re.compile(
    r"\bnot (?:hard|difficult|only)\b|, which [^,]*,|degrees? up to|up to (?:\S+ )?\S*degree"
)
#: Words that give vectors in another basis, and polynomials of another family than p.
_OTHER_BASIS = re.compile(
    r"\b(?:[Oo]rtho(?:normal|gonal)|Euclidean|Cartesian|standard) (?:basis|coordinates)"
)
_BASIS_OF_ROOTS = re.compile(
    r"root basis|basis of (?:the )?simple (?:co)?roots|\\alpha[^$]{0,9}\$-? ?basis|basis \$\\alpha"
)
_OTHER_KIND = re.compile(
    r"\b(?:second|third|fourth) kind|\b[Cc]haracters?\b|antisymmetric|skew|analog"
)
#: A clause that says where a formula holds, and the words by which it says "everywhere".
_CLAUSE = re.compile(
    r"(?:[Ff]or|[Ii]f|[Ww]hen|[Ww]henever|[Pp]rovided|[Ii]n the (?:special )?case)\b"
    r"(.*?)(?:[,;:.]| we | the following | one | it | there |$)"
)
#: An opening phrase that may change what the letters mean, as in "In α-coordinates,".
_OPENING = re.compile(
    r"(?:(?:In|With|Under|After|Relative)\b(?=.*,)"
    r"|(?:Divid|Multiply|Rescal|Scal|Replac|Chang|Pass|Shift|Sett|Putt|Speciali[sz])ing\b)"
    r"(.*?)(?=,| we | gives| yields| turns| leads|$)"
)
_OWN_BASIS = re.compile(
    r"(?:\w+ in )?the \$\\(?:alpha\s*\^\{?\\vee\}?|omega)\s*-?\$-?\s*basis"
    r"|the basis of (?:the )?fundamental weights"
)
_EVERYWHERE = re.compile(
    "all|any|every|each|arbitrary|general|dominant|integers?|integral|weights?|labels?|points?"
    "|example|instance|completeness|reference|convenience|later|use|the|an?|this|these|of|and|in|is"
    "|are|Lie|simple|algebras?|groups?|root|systems?|type|case|rank|one|two|three|Weyl|orbit"
    "|functions?|polynomials?|degrees?|low(?:est)?|small(?:est)?|first|up|to|at|most|with"
    "|strictly|positive|non|negative|nonnegative|natural|numbers?|odd|even|both|nonzero"
    "|particular|addition|fact|turn|summary|notation|terms|variables|way|same|similar|detail|our"
    "|[A-Z]"
)
_RESCALES = r"[Ww]e (?:\w+ )?(?:normali[sz]e|rescale|scale|divide)\b[^.]*"
#: Sentences that may set a convention for the rest of a manuscript, by what they change.
_CONVENTIONS = {
    "numbering": re.compile(
        r"(?<![{,])Bourbaki|\\alpha_\{?[12]\}?\$? (?:is|be) (?:the )?(?:short|long)"
    ),
    "lengths": re.compile(
        r"[Ss]hort (?:roots?|ones) (?:ha[sv]e?|of|are|is|to)\b[^.]*(?:length|norm)|Killing form"
        r"|(?:[Nn]ormali[sz]|[Ss]cal)\w+ the (?:simple )?(?:roots|(?:scalar|inner) product)"
        r"|\\alpha_\{?[0-9a-z]\}?\s*=\s*2?\s*\\?(?:e|varepsilon|epsilon)_"
    ),
    "p": re.compile(f"{_RESCALES}polynomials?"),
    "C": re.compile(rf"{_RESCALES}orbit (?:functions?|sums?)"),
}
#: Words that take back a formula, or restrict it, whatever its shape.
_DISOWNS = re.compile(
    r"\b(not|no longer|cannot|never|nor|incorrect\w*|erroneous\w*|wrong\w*|false|fail\w*"
    r"|misprint\w*"
    r"|naive\w*|tempting|would|might|up to|modulo|[Ss]uppos\w+|[Aa]ssum\w+|restrict\w+|reduces to"
    r"|becomes|leading|highest|asymptotic\w*|approximate\w*|instead|[Ww]hether|[Aa]long"
    r"|([Oo]n|[Aa]t) (the|this|that|each|every|all|any|its|an?) (\w+ )?"
    r"(lines?|edges?|walls?|mirrors?|curves?|points?|nodes?|grid|vert\w+|faces?|diagonal|axis|origin|cusps?|corners?)"
    r"|neglect\w*|ignor\w*|omit\w*|dropping|half|part of|subset|subdomain"
    r"|otherwise|remaining|other cases?|(?:previous|preceding|last|next) (?:sub)?section"
    r"|self-\w+|discard\w*|exclud\w*|^there(?! (?:is|are|exist))"
    r"|sub(?:system|group|algebra)s?|(?:revers|swapp|(?:inter|ex)chang|renumber|relabell?)ing"
    r"|whole (?:Weyl )?group|top-degree|dual(?! marks?| bas[ie]s))\b",
    re.I,
)
#: Words that make an equation between two functions a condition on the point.
_SOLVES = re.compile(
    r"\b([Ii]f|iff|unless|[Ww]hen|whenever|exactly|solutions?|solve\w*|zeros?|locus|curves?"
    r"|(?<!simple )(?<!positive )(?<!short )(?<!long )roots"
    r"|boundary|equations?|conditions?|such that|coincide|intersect\w*|vanish\w*|fixed|points)\b"
)
_RESTRICTS_LABELS = re.compile(
    r"\b(even|odd|parity|divisible|multiple of|congruent|prime|some|equal|coincide)\b"
)
#: The letters that each letter's meaning rests on.
_RESTS_ON = {"p": "C", "K": "S", "y": "X", "X": "y", "chi": "S"}


def letter_of(name: str) -> str:
    """Return the letter of a name, as p for p_S and y for y1."""
    return re.sub("^(alpha|omega|chi|.).*", r"\1", name)


def subject_of(at: Conventions, side: Node) -> str | None:
    """Return the name that a side of an equation could define, as K, y_1 or C_λ(x)."""
    if isinstance(side, Call) and side.name == "scalar":
        return "alpha"
    if isinstance(side, Name) and at.vocabulary.has(side.text):
        return side.text
    if isinstance(side, Member) and all(isinstance(entry, Name) for entry in side.point):
        return side.name
    return None


def _varies(at: Conventions, side: Node) -> bool:
    """Whether a side depends on the point."""
    if isinstance(side, Member) and side.point:
        return any(_varies(at, entry) for entry in side.point)
    if isinstance(side, Member):
        return side.name != "h" and bool(
            names_in(*side.labels)
            or any(getattr(label, "text", "") != "0" for label in side.labels)
        )
    if isinstance(side, Name):
        return bool(POINT.fullmatch(side.text)) or side.text in at.vocabulary.members
    return any(_varies(at, part) for part in _parts(side))


def _parts(side: Node) -> list[Node]:
    return [part for part in children(side) if not isinstance(part, Relation | Statement)]


def _of_shape(at: Conventions, statement: Statement) -> str:
    """Say why a false equation may describe a set of points, or give a letter its value."""
    sides = statement.relation.sides
    names = names_in(statement.relation)
    functions = {part.name for part in walk(statement.relation) if isinstance(part, Call)}
    has_members = not names.isdisjoint(at.vocabulary.members)
    is_fixed = all(re.match("alpha|omega|rho|W$|pi$", name) for name in names)
    is_of_vectors = is_fixed or not functions.isdisjoint(("scalar", *at.vocabulary.operators))
    is_map = any(name[0] in "yz" for name in names) and not functions.isdisjoint(("cos", "sin"))
    if not (has_members or is_of_vectors or is_map):
        return "It may give its letters a value, or describe a set of points"
    if len({_varies(at, side) for side in sides}) > 1:
        return "One side is constant, so it may describe a set of points"
    if not has_members and not is_fixed and not is_map and not any(map(names_in, sides[1:])):
        return "It may be a condition on a weight"
    return ""


class Doubts:
    """What a manuscript has said of its letters so far."""

    def __init__(self) -> None:
        #: The letters and conventions that it has defined otherwise, each with the place.
        self.defined: dict[str, str] = {}

    def hear_words(self, words: str, place: str) -> None:
        """Note a sentence that may set another numbering or another scale."""
        for subject, pattern in _CONVENTIONS.items():
            if pattern.search(" ".join(words.split())):
                self.defined.setdefault(subject, place)

    def hear(self, formula: str, sentence: Sentence, vocabulary: Vocabulary, place: str) -> None:
        """Note a sentence that gives a letter another meaning, such as "let K be a field"."""
        if len(formula) > 40 or not (
            _NAMES_IT.search(sentence.words) or _FOREIGN.search(sentence.words)
        ):
            return
        with suppress(WeylcubError), holding_warnings():
            tree = expression_tree(Source(formula, is_tex=True), vocabulary)
            if isinstance(tree, Member):
                is_general = bool(names_in(*tree.labels, *tree.point))
                name = tree.name if is_general else ""
            else:
                signature = vocabulary.members.get(getattr(tree, "text", ""))
                name = getattr(tree, "text", "") if signature and not signature.has_weight else ""
            if name and name not in vocabulary.declared:
                self.describe(name, sentence, place)

    def describe(self, name: str, sentence: Sentence, place: str, formula: str = "") -> None:
        """Take a letter for the author's own, unless its sentence describes it as weylcub would."""
        letter = letter_of(name)
        words = f"{sentence.spelt()} {formula}"
        is_ours = re.search(_MEANINGS.get(letter, "."), words, re.I) and not _FOREIGN.search(words)
        if letter in _MEANINGS and not is_ours and name != "p_k":
            self.defined.setdefault(letter, place)

    def of_letters(self, at: Conventions, names: set[str]) -> str:
        """Say which of some names the text has defined otherwise. A directive overrules that."""
        letters = {
            letter_of(name)
            for name in names - at.names.definitions.keys()
            if at.vocabulary.has(name)
        }
        letters |= {_RESTS_ON[letter] for letter in letters if letter in _RESTS_ON}
        if at.settings.coords != "real":
            letters -= {"y", "X"}
        if at.settings.normalization != "monic":
            letters -= {"p"}
        for letter in sorted(letters & self.defined.keys()):
            return (
                f"The text gives {letter} a meaning of its own at {self.defined[letter]}. Say what "
                'it is with "% weylcub: let ..."'
            )
        return ""

    def of_rows(self, statement: Statement, sentence: Sentence) -> str:
        """Say if a sentence gives the rows of its formula in another basis than the ω_i."""
        word = _BASIS_OF_ROOTS.search(sentence.spelt())
        has_row = Row in map(type, walk(statement))
        return f"Its sentence says {quoted(word[0])}" if word and has_row else ""

    def of_words(self, sentence: Sentence) -> str:
        """Say which word of a sentence takes its formula back, or restricts it."""
        # What follows a formula speaks of it only up to the next clause.
        clause = re.split("[;:]|, (?:and|but|while|which|so|not)", sentence.after)[0]
        words = _ASIDES.sub("", f"{sentence.before} {clause}")
        word = _DISOWNS.search(words) or _OTHER_BASIS.search(words)
        return f"Its sentence says {quoted(word[0])}" if word else ""

    def is_definition(
        self, at: Conventions, text: str, statement: Statement, sentence: Sentence
    ) -> bool:
        """Whether a statement defines what stands on its left."""
        left = statement.relation.sides[0]
        subject = subject_of(at, left)
        others = statement.relation.sides[1:]
        if subject is None or (subject != "alpha" and subject in names_in(*others)):
            return False
        if _varies(at, left) and not any(names_in(side) for side in others):  # Such as K = 0.
            return False
        if POINT.fullmatch(subject) and set(map(letter_of, names_in(*others))) == {subject[0]}:
            return False  # Such as a_1 = a_2, which picks a line.
        sign = text[statement.at : statement.relation.sides[1].at]
        is_general = not isinstance(left, Member) or not left.labels or bool(names_in(*left.labels))
        last_clause = sentence.before if not sentence.has_displays else sentence.before[-60:]
        last_clause = _CONCLUDES.sub("", last_clause)
        return bool(
            re.search(r":=|\\coloneqq", sign) or (is_general and _DEFINES.search(last_clause))
        )

    def of_equation(self, at: Conventions, statement: Statement, sentence: Sentence) -> str:
        """Return a reason to doubt that a false equation was meant as an identity, or nothing."""
        names = names_in(statement.relation)
        is_metric = any(getattr(part, "name", "") == "scalar" for part in walk(statement))
        if "lengths" in self.defined and (is_metric or any(n.endswith("v") for n in names)):
            return f"The text may give the roots other lengths, at {self.defined['lengths']}"
        reason = self.of_letters(at, names) or _of_shape(at, statement) or self.of_words(sentence)
        return (
            reason
            or self.of_rows(statement, sentence)
            or _of_its_words(at, statement, sentence)
            or _of_formulas(at, statement, sentence)
            or _of_premises(at, statement, sentence)
        )


def _of_premises(at: Conventions, statement: Statement, sentence: Sentence) -> str:
    """Say which earlier sentence of its paragraph may restrict an equation."""
    letters = "|".join(names_in(statement))
    for premise in sentence.premises:
        described = re.search(rf"\$\\?(?:{letters})\$ (?:be|is)\b([^,.$]*)", premise.spelt())
        is_special = described and not _is_general(described[1])
        if is_special or "restrict" in premise.before or _of_formulas(at, statement, premise):
            return f"It may rest on {quoted(premise.spelt().removesuffix(' $ $ '))}"
    return ""


def _is_general(words: str) -> bool:
    """Whether some words restrict neither a point nor a weight."""
    plain = re.sub(r"\$[^$]*\$", "", _OWN_BASIS.sub("", words))
    return all(map(_EVERYWHERE.fullmatch, re.findall(r"(?<![\\{A-Za-z])[A-Za-z]+", plain)))


def _of_its_words(at: Conventions, statement: Statement, sentence: Sentence) -> str:
    """Say which word suggests other functions, some points only, or some labels only."""
    names = names_in(statement.relation)
    members = at.vocabulary.members.keys()
    is_specified = (at.k and names & {"p_k", "P"}) or names & at.names.definitions.keys()
    if (word := _FOREIGN.search(sentence.words)) and names & members and not is_specified:
        return f"Its sentence says {quoted(word[0])}, so its letters may mean something else"
    if (word := _OTHER_KIND.search(sentence.words)) and names & members == {"p"}:
        return f"Its sentence says {quoted(word[0])}, so its p may be of another family"
    left, *others = statement.relation.sides
    # An explicit formula for one function is no condition on the point.
    is_explicit = subject_of(at, left) and names_in(*others).isdisjoint(members - {"h"})
    is_bare_pair = all(subject_of(at, side) for side in statement.relation.sides)
    if (is_bare_pair or not is_explicit) and (word := _SOLVES.search(sentence.words)):
        is_of_labels = sentence.formulas or "labels" in sentence.words
        opens_condition = word[0].lower() in ("if", "when", "whenever") and is_of_labels
        if is_bare_pair or not opens_condition:
            return f"Its sentence says {quoted(word[0])}, so it may hold only at some points"
    has_labels = any(not at.vocabulary.has(n) or n == "lambda" for n in names - CONSTANTS.keys())
    words = sentence.words
    if parities_in(statement, sentence):  # That is a condition, and has been used.
        words = re.sub("even|odd", "", words)
    if has_labels and (word := _RESTRICTS_LABELS.search(words)):
        return f"Its sentence says {quoted(word[0])}, so it may hold only for some labels"
    if clause := special_case(sentence):
        return f"Its sentence says {quoted(clause)}, so it may be meant otherwise"
    return ""


def of_order(letter: str, sentence: Sentence) -> str:
    """Say if a sentence, or a premise before it, may restrict the order of a rule."""
    for each in (sentence, *sentence.premises):
        if word := _RESTRICTS_LABELS.search(each.words.replace("equal", "")):
            return f"The text says {quoted(word[0])}, so it may hold only for some {letter}"
        for formula in each.formulas:
            if re.search(
                rf"(?<![_{{]){letter}\s*(?:=|>|\\equiv|\\geq?\s*[2-9])|mid\s*{letter}", formula
            ):
                return f"The text says {quoted(formula)}, so it may hold only for some {letter}"
    return ""


def special_case(sentence: Sentence) -> str:
    """Return a clause next to a formula that restricts it in words, such as "for real Z"."""
    for half in (sentence.before, sentence.after.lstrip(", ")):
        if (clause := _CLAUSE.match(half)) and not _is_general(sentence.spelt(clause[1])):
            return sentence.spelt(half[: clause.end(1)])
    phrase = _OPENING.match(sentence.before)
    if phrase and not _is_general(sentence.spelt(phrase[1])):
        return sentence.spelt(phrase[0])
    return ""


def foreign_word(caption: Caption) -> str:
    """Return a word of a caption that names polynomials or a rule which it does not specify."""
    known = {"normalization": "[Oo]rthonormal", "k": "Jacobi", "rule": "Gauss|Clenshaw|shifted"}
    words = caption.text
    for setting in known.keys() & caption.settings.keys():
        words = re.sub(known[setting], "", words)
    word = _FOREIGN.search(words) or re.search("Gauss|Clenshaw|shifted|interior|inner", words)
    word = word or (None if caption.family else _OTHER_KIND.search(words))
    word = word or _DISOWNS.search(_ASIDES.sub("", words))
    return word[0] if word else ""


def is_in_known_names(at: Conventions, statement: Statement) -> bool:
    """Whether a statement holds a name of weylcub's, and beside such names only labels."""
    relation = statement.relation
    known = {name for name in names_in(relation) if at.vocabulary.has(name)}
    reflections = [p for p in walk(relation) if getattr(p, "name", "") in at.vocabulary.operators]
    members = [part for part in walk(relation) if isinstance(part, Member | Iterated)] + reflections
    labels = names_in(*members) | {f"l{j + 1}" for j in range(at.rs.rank)}
    others = names_in(relation) - known - labels - CONSTANTS.keys() - {"W"}
    if counted_set(statement):
        return True
    is_named = bool(known or reflections) or relation.sides[0] == Call("abs", (Name("W"),))
    return (
        is_named
        and not others
        and all(is_free(n, at.vocabulary) or n in known or n in (*CONSTANTS, "W") for n in labels)
    )


def past_the_rank(at: Conventions, statement: Statement) -> str | None:
    """Return a name such as y3 in rank two, if a statement would else be in known names."""
    names = names_in(statement) - {*at.vocabulary.values, *at.vocabulary.members}
    for name in sorted(names):
        # The affine root and its reflection have the number 0.
        numbered = re.fullmatch("(?:[yZXal]|omega)([0-9])v?|(?:alpha|r)([1-9])v?", name)
        if numbered and not 1 <= int(numbered[1] or numbered[2]) <= at.rs.rank:
            others = (n for n in names if n != name and not re.fullmatch("l[0-9]", n))
            return name if all(n in (*CONSTANTS, *SETS) for n in others) else None
    return None


def is_of_coordinates(statement: Statement) -> bool:
    """Whether a statement only says in which basis x or λ is written."""
    names = names_in(*statement.relation.sides[1:])
    if statement.relation.sides[0] == Name("x"):
        return "a1" in names
    return statement.relation.sides[0] == Name("lambda") and "l1" in names


def _of_formulas(at: Conventions, statement: Statement, sentence: Sentence) -> str:
    """Say which other formula of the sentence may restrict the point or the weight."""
    conditions = conditions_in(at, statement, sentence)
    for formula in sentence.formulas:
        relations = relations_in(at, formula)
        is_restricting = relations is None and bool(re.search(r"[xy]|a_|lambda|mod", formula))
        for relation in relations or []:
            names = names_in(relation)
            is_everywhere = relation.signs == ("in",) and not names.isdisjoint(
                ("RR", "Omega", "F", "CC")
            )
            is_of_point = any(map(POINT.fullmatch, names)) or "lambda" in subjects(*names)
            is_other = relation in conditions or is_of_coordinates(Statement(relation))
            is_identity = not _of_shape(at, Statement(relation)) and set(relation.signs) == {"="}
            is_locus = set(relation.signs) == {"="} and "constant" in _of_shape(
                at, Statement(relation)
            )
            is_restricting |= (is_of_point or is_locus) and not (
                is_everywhere or is_other or is_identity
            )
        if is_restricting:
            return f"Its sentence also holds {quoted(formula)}, which may restrict it"
    return ""
