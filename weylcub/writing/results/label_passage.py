"""A formula in the labels as running text, in which each helper is defined before it is used."""

from collections.abc import Sequence
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.formulas import spread
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.libraries import sympy
from weylcub.general.polynomials import LabelFormula
from weylcub.roots.data import RootData
from weylcub.syntax.build import (
    Operand,
    between,
    call,
    difference,
    equal,
    linear,
    member,
    node,
    nodes,
    over,
    power,
    product,
    relation,
    total,
)
from weylcub.syntax.printer.names import letter_latex, name_latex
from weylcub.syntax.printer.nodes import CENTRED_DOTS, Lettered, Symbol
from weylcub.syntax.sentences import enumeration, sentence, spelt
from weylcub.syntax.tree import Iterated, Name, Node, Row
from weylcub.torus.coordinates import variables
from weylcub.writing.document import (
    Block,
    Equation,
    Terms,
    algebra_name,
    equation,
    go_on,
    in_one_sentence,
)
from weylcub.writing.expressions import Converter
from weylcub.writing.letters import Letters
from weylcub.writing.results.closed_forms import SIGN_AT_ZERO, in_powers
from weylcub.writing.results.labels import Naming, at_least, elided, listed
from weylcub.writing.results.polynomials import lettered_name
from weylcub.writing.trees import variable

#: The role of the letter of each helper, and of each name of a polynomial or a value.
_ROLES = {
    "P": "power sum",
    "H": "complete sum",
    "Q": "Q",
    "N": "numerator",
    "Ks": "K",
    "p": "p",
    "h": "stabilizer",
}


def _split(name: str) -> tuple[str, str, str]:
    """Return the letters, the numbers and the factor in a formula's name, such as N2x0f1."""
    head, _, factor = name.partition("f")
    letters = head.rstrip("0123456789x")
    return letters, head.removeprefix(letters), factor


def _above(ending: str) -> str:
    """Return the mark that tells apart the helpers of several polynomials or factors."""
    _, numbers, factor = _split(ending)
    marks = ",".join(filter(None, (factor, numbers)))
    return f"^{{({marks})}}" if marks else ""


def marked(letter: str, ending: str = "", index: int | str = "") -> Name:
    """Return a letter with the mark of its polynomial above, and an index below."""
    below = f"_{index}" if index and isinstance(index, str) else str(index)
    if not ending:
        return Name(letter + below)
    text = f"{letter}{ending}_{index}" if index else letter + ending
    latex = letter_latex(letter) + _above(ending)
    return Symbol(
        text,
        f"{latex}_{{{name_latex(str(index)) if isinstance(index, str) else index}}}"
        if index
        else latex,
    )


def _sequence(letter: str, ending: str, index: Operand, *point: Operand) -> Node:
    """Return a member of a sequence, such as H_{m−1} or T_m(x)."""
    latex = letter_latex(letter) + _above(ending)
    return Lettered(letter + ending, nodes([index]), nodes(point), latex)


def characteristic_name(ending: str, letters: Letters) -> Node:
    """Return f(t)."""
    letter = letters["characteristic polynomial"]
    latex = letter_latex(letter) + _above(ending)
    return Lettered(letter + ending, (), (letters.name("indeterminate"),), latex)


def characteristic(rs: RootData, e: Sequence[Sparse], letters: Letters) -> Node:
    """Write f = Σ (−1)^j e_j t^(d−j)."""
    d = len(e) - 1
    f = spread(((d - j,), c.times(-1) if j % 2 else c) for j, c in enumerate(e) if len(c))
    return in_powers(rs, f, letters.variable, (letters["indeterminate"],))


class _Case(NamedTuple):
    """A branch of a formula, with the words that say when it holds."""

    words: str
    value: Node


class _Reader(Converter):
    """Turns the expressions of a formula into trees, and notes the helpers that they use."""

    def __init__(self, formula: LabelFormula, naming: Naming, known: Sequence[Expr]) -> None:
        letters = naming.letters
        names = enumerate(variables(formula.rs, formula.coords), start=1)
        super().__init__({name: variable(letters.variable, j) for j, name in names} | naming.names)
        self.formula = formula
        self.naming = naming
        self.letters = letters
        self.known = list(known)
        #: The symbols of the labels, for SymPy to know that they are integers ≥ 0.
        self._whole = {
            x: sympy.Symbol(x.name, integer=True, nonnegative=True) for x in naming.symbols
        }
        own = (*formula.polynomials, *formula.values, *formula.stabilizers)
        self._own = {symbol.name for symbol in own}
        #: The names that were met, and for each ending of an f its helpers and sequences.
        self.met: set[str] = set()
        self.helpers: dict[str, set[str]] = {ending: set() for ending in formula.roots}
        #: For each ending, the label of each row of its matrices.
        self.rows: dict[str, list[Expr]] = {}

    def in_integers(self, value: Expr) -> Expr:
        """Return a formula as it is for integers ≥ 0, where ⌊m⌋ and |m| are m."""
        return value.xreplace(self._whole)

    def symbol(self, name: str) -> Node:
        """Return a label, a variable, or the name of something that the passage defines."""
        if name not in self._own:
            return super().symbol(name)
        self.met.add(name)
        kind, numbers, factor = _split(name)
        letter = self.letters[_ROLES[kind]]
        ending = f"f{factor}" if factor else ""
        if kind == "h":
            return self._stabilizer(sympy.Symbol(name), letter, ending)
        if kind == "Ks":
            below = f"_{{{factor}}}" if factor else ""
            return Symbol(f"{letter}s{factor}", f"{letter_latex(letter)}^s{below}")
        below = f"_{{{numbers.replace('x', ',')}}}" if numbers else ""
        return Symbol(letter + numbers + ending, letter_latex(letter) + _above(ending) + below)

    def _stabilizer(self, symbol: Expr, letter: str, ending: str) -> Node:
        _, labels = self.formula.stabilizers[symbol]
        if labels == self.formula.labels:
            return member(letter, *self.naming.weight())
        index = nodes(map(self.tree, labels))
        return Lettered(letter + ending, index, (), letter_latex(letter) + _above(ending))

    def function(self, value: Expr) -> Node:
        """Return a helper with its index, or a floor, an absolute value or a sign."""
        if not isinstance(value, sympy.core.function.AppliedUndef):
            simpler = self.in_integers(value)
            if type(simpler) is not type(value):
                return self.tree(simpler)
            if isinstance(simpler, sympy.floor):
                return call("floor", self.tree(sympy.together(simpler.args[0])))
            if isinstance(simpler, sympy.sign):
                self.met.add("sign")
            return super().function(simpler)
        name = type(value).__name__
        kind = _split(name)[0]
        ending = name.removeprefix(kind)
        if kind in ("Per", "Det"):
            return self._matrix(kind, ending, value.args[0].name, value.args[1:])
        (self.met if kind == "Q" else self.helpers[ending]).add(name if kind == "Q" else kind)
        return _sequence(self.letters[_ROLES[kind]], ending, self.tree(value.args[0]))

    def is_known(self, ending: str) -> bool:
        """Whether the rows have the orthogonal coordinates, which the text has named before."""
        return self.rows[ending] == self.known

    def _matrix(self, kind: str, ending: str, sequence: str, indices: Sequence[Expr]) -> Node:
        """Return the permanent of the φ_{ℓ_j}(x_k), or their determinant over Δ."""
        letters = self.letters
        self.rows[ending] = [self.formula.values.get(index, index) for index in indices]
        self.helpers[ending] |= {kind, "U" if sequence == "Ulow" else sequence}
        role = "orthogonal coordinate" if self.is_known(ending) else "matrix label"
        label = marked(letters[role], ending, letters["row"])
        x = marked(letters["zero"], ending, letters["column"])
        if sequence == "Xpow":
            entry = power(x, label)
        elif sequence == "Ulow":
            entry = _sequence(letters["U"], "", difference(label, 1), x)
        else:
            entry = _sequence(letters[sequence], "", label, x)
        if kind == "Per":
            return call("per", entry)
        return over(call("det", entry), marked(letters["Vandermonde"], ending))

    def product(self, factors: list[Expr]) -> Node:
        """Return a product. A divisor stands in front, so that a line can break in the rest."""
        above, below = self.sides(sorted(factors, key=lambda x: (not x.is_number, not x.is_Atom)))
        if not any(factor.has(sympy.core.function.AppliedUndef) for factor in factors):
            return over(product(*above), product(*below))
        return product(over(1, product(*below)), *above)

    def sum(self, value: Expr) -> Node:
        """Return a sum that opens with a plus sign, if it has one."""
        terms = value.as_ordered_terms()
        if value.has(sympy.Function):
            terms.sort(key=lambda term: (term.is_number, term.could_extract_minus_sign()))
        else:
            terms = sorted(terms, key=lambda x: x is terms[0] and x.could_extract_minus_sign())
        return total(*map(self.tree, terms))

    def cases(self, value: Expr) -> list[_Case]:
        """Return the branches of a value that some labels reach."""
        if not isinstance(value, sympy.Piecewise):
            return [_Case("", self.tree(value))]
        (first, condition), (second, _) = value.args
        test = self.in_integers(condition)
        if test in (sympy.true, sympy.false):
            return [_Case("", self.tree(first if test else second))]
        if isinstance(test.lhs, sympy.Mod) and test.lhs.args[1] == 2:
            even, odd = (first, second) if test.rhs == 0 else (second, first)
            number = self.tree(test.lhs.args[0])
            return [
                _Case(sentence("if ", number, " is even"), self.tree(even)),
                _Case(sentence("if ", number, " is odd"), self.tree(odd)),
            ]
        (m,) = map(self.tree, test.free_symbols)  # Along a weight, only p_0 = 1 stands apart.
        return [
            _Case(sentence("if ", relation(m, ">=", 1)), self.tree(second)),
            _Case(sentence("if ", equal(m, 0)), self.tree(first)),
        ]


def _displayed(name: Node, cases: Sequence[_Case], is_result: bool) -> list[Block]:
    """Display a value, or each of its branches with its condition after it."""
    first, *others = (
        equation(name, case.value)._replace(condition=case.words, is_result=is_result)
        for case in cases
    )
    if not others:
        return [first._replace(mark=".")]
    (second,) = others
    return [first, go_on(first.condition, ", and"), second, go_on(second.condition, ".")]


def _chebyshev(kind: str, m: Node, angle: Node) -> Node:
    """Return the value at 2cos θ of a Chebyshev polynomial of one of the four kinds."""
    if kind == "T":
        return product(2, call("cos", product(m, angle)))
    if kind == "U":
        return over(call("sin", product(total(m, 1), angle)), call("sin", angle))
    name = "cos" if kind == "V" else "sin"
    return over(call(name, product(total(m, over(1, 2)), angle)), call(name, over(angle, 2)))


class Passage:
    """Writes one formula. Its expressions are read first, which tells what has to be defined."""

    def __init__(self, formula: LabelFormula, naming: Naming, known: Sequence[Expr] = ()) -> None:
        """`known` are the orthogonal coordinates, if the text has named them."""
        self.formula = formula
        self.naming = naming
        self.letters = naming.letters
        self.reader = reader = _Reader(formula, naming, known)
        self.name = lettered_name(naming.weight(), formula.k, self.letters)
        self.cases = reader.cases(formula.body)
        factors = (x for x in formula.values if _split(x.name)[0] == "p")
        self.factors = [(reader.tree(x), reader.cases(formula.values[x])) for x in factors]
        self.sequences = [self._sequence(name) for name in formula.sequences if name in reader.met]

    def _sequence(self, name: str) -> Equation:
        index = sympy.Dummy()
        self.reader.names = {**self.reader.names, str(index): self.letters.name("term")}
        left = self.reader.tree(sympy.Function(name)(index))
        return equation(left, self.reader.tree(self.formula.sequences[name](index)))

    def _using(self, *helpers: str) -> list[str]:
        """Return the endings of the polynomials f that one of some helpers is taken for."""
        return [end for end, used in self.reader.helpers.items() if used.intersection(helpers)]

    def _roots(self, ending: str, is_defined: bool) -> list[Block]:
        """Introduce a polynomial f, and the helpers that are made of its roots."""
        letters, used = self.letters, self.reader.helpers[ending]
        e = self.formula.roots[ending]
        f = characteristic_name(ending, letters)
        later: list[Block] = []
        if used & {"Per", "Det"}:
            names = [marked(letters["zero"], ending, j) for j in range(1, len(e))]
            opening = sentence("Let ", listed(elided(names)), " be the roots of")
        else:
            m = letters.name("term")
            meanings = {
                "P": sentence(" be the sum of the ", m, spelt("-th", "th"), " powers of"),
                "H": sentence(" be the sum of all monomials of degree ", m, " in"),
            }
            first, *other = (
                sentence(_sequence(letters[_ROLES[kind]], ending, m), words)
                for kind, words in meanings.items()
                if kind in used
            )
            opening = sentence("Let ", first, " the roots of")
            later = [go_on("and let ", words, " these roots.") for words in other]
        mark = "," if later else "."
        if is_defined:
            return [go_on(opening, " ", f, mark), *later]
        shown = equation(f, characteristic(self.formula.rs, e, letters), mark)
        return [go_on(opening), shown, *later]

    def _explicit_sums(self) -> list[Block]:
        """Give P and H by the formulas of Girard and Waring."""
        letters, endings = self.letters, self._using("P", "H")
        if not endings:
            return []
        is_one = len(endings) == 1
        ending = endings[0] if is_one else ""
        degree = len(self.formula.roots[endings[0]]) - 1
        d = node(degree) if is_one else letters.name("degree")
        m, t, j = (letters.name(role) for role in ("term", "indeterminate", "row"))
        r, e_j = letters.name("count", j.text), letters.name("elementary sum", j.text)
        size = call("abs", letters.name("count"))
        sign = power(-1, total(m, size))
        factors = Iterated(
            "product", (between(1, j, d),), over(power(e_j, r), call("factorial", r))
        )
        counts = {
            "P": product(m, call("factorial", difference(size, 1))),
            "H": call("factorial", size),
        }
        counted = letters.name("counts", m.text)
        limit = (relation(letters.name("count"), "in", counted),)
        weighted = equal(_weighted(letters, d, degree if is_one else None), m)
        used = [kind for kind in counts if self._using(kind)]
        helper = {kind: letters[_ROLES[kind]] for kind in used}
        sums = [
            equation(
                _sequence(helper[kind], ending, m),
                Iterated("sum", limit, product(sign, counts[kind], factors)),
            )._replace(condition=sentence("for ", relation(m, ">=", 1)))
            for kind in used
        ]
        edges: list[object] = []
        if "P" in used:
            edges.append(equal(_sequence(helper["P"], ending, 0), d))
        if "H" in used:
            at_zero, below = (_sequence(helper["H"], ending, x) for x in (0, m))
            edges += [equal(at_zero, 1), sentence(equal(below, 0), " for ", relation(m, "<", 0))]
        coefficient = product(power(-1, j), e_j)
        which = characteristic_name(ending, letters)
        own_sums = enumeration([_sequence(helper[kind], "", m) for kind in used])
        any_one = go_on(
            *("Write ", which, " for any one of these polynomials, ", d, " for its degree and "),
            *(own_sums, " for its sums."),
        )
        return [
            *([] if is_one else [any_one]),
            go_on(
                *(
                    "With ",
                    coefficient,
                    " the coefficient of ",
                    power(t, difference(d, j)),
                    " in ",
                    which,
                ),
                f", the formula{'s' * (len(sums) > 1)} of Girard and Waring ",
                "give" if len(sums) > 1 else "gives",
            ),
            *in_one_sentence(sums, ""),
            go_on(
                *("for ", relation(m, ">=", 1), ". Here ", counted, " is the set of all lists "),
                *(letters.name("count"), " of integers ", at_least([r], 0), " with ", weighted),
                *(", and ", size, " is their sum. Moreover, ", enumeration(edges), "."),
            ),
        ]

    def _matrix_parts(self) -> list[Block]:
        """Define Δ, the Chebyshev polynomials and the labels of the rows."""
        letters, reader = self.letters, self.reader
        blocks: list[Block] = []
        for ending in self._using("Det"):
            j, k = letters["row"], letters["column"]
            gap = difference(*(marked(letters["zero"], ending, index) for index in (j, k)))
            value = Iterated("product", (relation(j, "<", k),), gap)
            blocks.append(go_on("Put ", equal(marked(letters["Vandermonde"], ending), value), "."))
        if kinds := [kind for kind in "TUVW" if self._using(kind)]:
            m, angle = letters.name("term"), letters.name("free angle")
            point = product(2, call("cos", angle))
            equations = (
                equation(_sequence(letters[kind], "", m, point), _chebyshev(kind, m, angle))
                for kind in kinds
            )
            blocks += [
                go_on("Define Chebyshev polynomials by"),
                *in_one_sentence(equations, ".", short=True),
            ]
        labels = [
            equation(marked(letters["matrix label"], ending, j), reader.tree(reader.in_integers(x)))
            for ending, rows in reader.rows.items()
            if not reader.is_known(ending)
            for j, x in enumerate(rows, start=1)
        ]
        return (
            [*blocks, go_on("Put"), *in_one_sentence(labels, ".", short=True)] if labels else blocks
        )

    def _named_parts(self) -> list[Block]:
        """Define the polynomials and the sequences that have names."""
        reader = self.reader
        equations = [
            equation(reader.tree(symbol), Terms(terms, self.letters.variable))
            for symbol, terms in self.formula.polynomials.items()
            if symbol.name in reader.met
        ]
        equations += self.sequences
        return (
            [go_on("Put"), *in_one_sentence(equations, ".", short=len(equations) > 2)]
            if equations
            else []
        )

    def _conventions(self, is_matrix_known: bool) -> list[Block]:
        """Say what h and per are, and how a matrix is written, unless the text has done so."""
        letters, reader = self.letters, self.reader
        blocks: list[Block] = []
        for symbol, (factor, labels) in self.formula.stabilizers.items():
            is_said = self.naming.is_introduced and labels == self.formula.labels
            if symbol.name in reader.met and not is_said:
                is_whole = labels == self.formula.labels and self.naming.is_abbreviated
                weight = (
                    letters.name("weight") if is_whole else Row(nodes(map(reader.tree, labels)))
                )
                blocks.append(
                    go_on(
                        *(
                            "Write ",
                            reader.tree(symbol),
                            " for the order of the stabilizer of ",
                            weight,
                        ),
                        *(" in the Weyl group of ", algebra_name(factor), "."),
                    )
                )
        if "sign" in reader.met:
            blocks.append(go_on(SIGN_AT_ZERO))
        if reader.rows and not is_matrix_known:
            j, k = letters.name("row"), letters.name("column")
            per = ", and per is its permanent" if self._using("Per") else ""
            blocks.append(
                go_on(
                    "A matrix is given by its entry in the row ", j, " and the column ", k, per, "."
                )
            )
        return blocks

    def blocks(self, defined: Sequence[str] = (), is_matrix_known: bool = False) -> list[Block]:
        """Return the passage. `defined` are the endings of the f that the text has shown before."""
        blocks: list[Block] = []
        for ending in self._using("P", "H"):
            blocks += self._roots(ending, ending in defined)
        blocks += self._explicit_sums()
        for ending in self._using("Per", "Det"):
            blocks += self._roots(ending, ending in defined)
        blocks += [*self._matrix_parts(), *self._named_parts(), *self._conventions(is_matrix_known)]
        for name, cases in self.factors:
            blocks += [go_on("Put"), *_displayed(name, cases, is_result=False)]
        reach = "every dominant weight" if self.naming.is_introduced else self.naming.range(0)
        opening = sentence("Then, for ", reach, ",") if blocks else sentence("For ", reach, ",")
        if not self.naming.symbols:
            opening = sentence("Then")
        blocks += [go_on(opening), *_displayed(self.name, self.cases, is_result=True)]
        return [*self._factor_marks(), *blocks]

    def _factor_marks(self) -> list[Block]:
        """Say how the names of a product tell its factors apart."""
        if self.formula.rs.is_simple:
            return []
        mark = spelt("the ending f1", "the upper index ", Symbol("(1)", "(1)"))
        return [go_on("A name with ", mark, " belongs to the first factor, and so on.")]


def _weighted(letters: Letters, d: Node, degree: int | None) -> Node:
    """Return r_1 + 2r_2 + … + d·r_d."""
    if degree is not None and degree <= 3:
        return linear(range(1, degree + 1), (letters.name("count", j + 1) for j in range(degree)))
    last = letters.name("count", degree or letters["degree"])
    first = linear((1, 2), (letters.name("count", j) for j in (1, 2)))
    return total(first, CENTRED_DOTS, product(d, last))
