"""The cubature formula ∫ f·K^(−1/2) dy = c(M)·Σ ε·f(node), judged for all M.

It is proved if it is the rule's own formula (paper, Theorem 3.4), up to a common factor. Otherwise
its sides are worked out for a few monomials at small M.
"""

import re
from collections.abc import Iterator
from itertools import combinations_with_replacement

from flint import acb

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import InputError, WeylcubError
from weylcub.base.libraries import sympy
from weylcub.general.rules import GeneralRule, general_rule
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.findings import NotJudged, Outcome
from weylcub.manuscripts.grids import SET_NAME, node_axes
from weylcub.manuscripts.index_sets import small_orders
from weylcub.manuscripts.passages import Sentence
from weylcub.manuscripts.statements import EPSILONS, INTEGRANDS
from weylcub.measure.integrals import closed_form
from weylcub.polynomials.weight import weight_polynomial
from weylcub.reading.expressions import parse
from weylcub.reading.meaning import Meaning
from weylcub.reading.vocabulary import Definition, Names
from weylcub.roots.parameters import C, weight_symbols
from weylcub.rules.kind import Cubature
from weylcub.rules.kinds import build as build_rule
from weylcub.rules.numbers import exact_nodes
from weylcub.syntax import build
from weylcub.syntax.printer import as_latex, as_text
from weylcub.syntax.source import Source
from weylcub.syntax.tree import (
    Integral,
    Iterated,
    Member,
    Name,
    Node,
    Power,
    Relation,
    Statement,
    names_in,
    replaced,
    walk,
)
from weylcub.syntax.vocabulary import Signature
from weylcub.torus.coordinates import variables
from weylcub.verification import built
from weylcub.verification.degrees import Degrees
from weylcub.writing.trees import typeset_tree as tree_of

#: The most nodes at which a formula is worked out.
_MOST_NODES = 40
_BITS = 128
#: How a sentence states the degree: as p ∈ Π_{2M−1}, or in words.
_DEGREE = re.compile(
    r"\\Pi_\{([^{}]+)\}|\\Pi_([A-Z])"
    r"|degree\$? (?:at most |up to |\$\\leq?\$? ?|not exceeding |less than or equal to )"
    r"\$?([^$]+)\$"
    r"|(?:\\deg|\{deg\})[^$<]{0,20}?\\leq?(?:slant)?\s*([^$]+)\$"
)
#: How the next sentence starts, if it is that which states the degree.
_IS_EXACT = re.compile(r"(?:It|This|The)(?: \w+){0,2} (?:is exact|holds|is valid)\b(?!.*\bnot\b)")
#: Stand for the integrand, for ε, and for the integral or the sum.
_F, _EPSILON, _TOTAL = "integrand", "orbitsize", "total"


def _only(side: Node, kind: type[Integral] | type[Iterated]) -> Node:
    found = [part for part in walk(side) if isinstance(part, Integral | Iterated)]
    if len(found) != 1 or not isinstance(found[0], kind):
        raise NotJudged("A cubature formula is read as one integral and one sum")
    return found[0]


def _name_of(node: Member | Name) -> str:
    return node.name if isinstance(node, Member) else node.text


class CubatureJudge:
    """Judges one cubature formula against a rule."""

    def __init__(self, at: Conventions, source: Source, statement: Statement) -> None:
        self.at = at
        self.rs = at.rs
        self.source = source
        if statement.relation.signs != ("=",):
            raise NotJudged("A cubature formula is read as one integral and one sum")
        left, right = statement.relation.sides
        if not any(isinstance(part, Integral) for part in walk(left)):
            left, right = right, left
        integral, total = _only(left, Integral), _only(right, Iterated)
        assert isinstance(integral, Integral) and isinstance(total, Iterated)
        self.y = tuple(map(Name, variables(self.rs)))
        space = SET_NAME.fullmatch(getattr(total.limits[0].sides[-1], "text", ""))
        if integral.domain != Name("Omega") or space is None or len(total.limits) > 1:
            raise NotJudged("A cubature formula integrates over Omega, and sums over I_M or F_M")
        if {*integral.variables} not in ({*self.y}, {Name("y")}):
            raise NotJudged(
                "Its differentials are not those of y",
            )
        letters = names_in(integral.body) & set(INTEGRANDS) - at.vocabulary.declared
        if len(letters) != 1 or names_in(total.body).isdisjoint(EPSILONS):
            raise NotJudged("It has no one integrand, such as f, or no epsilon in its sum")
        (self.function,) = letters
        self.letter = space[2]
        self.written = left, total
        self.rule: GeneralRule = general_rule(self.rs, *at.rule)
        self.outside = [
            replaced(side, {inner: Name(_TOTAL)})
            for side, inner in ((left, integral), (right, total))
        ]
        self.bodies = [self._at_y(integral.body), self._at_y(total.body)]

    def _at_y(self, body: Node) -> Node:
        """Write y for a node, however it is spelt, and give ε and a bare f their plain forms."""
        changes: dict[Node, Node] = {Name(self.function): Member(self.function, (Name("y"),))}
        for part in walk(body):
            if isinstance(part, Power) and node_axes(part, self.rs.rank):
                changes[part] = part.base
            elif isinstance(part, Member) and part.name[0] == "X" and part.point == (Name("x"),):
                changes[part] = Name("y" + part.name[1:], at=part.at)
            elif isinstance(part, Member | Name) and _name_of(part) in EPSILONS:
                changes[part] = Name(_EPSILON, at=part.at)
        return replaced(body, changes)

    def _value(self, tree: Node, monomial: Node | None = None) -> Expr:
        """Evaluate a part, with a monomial in t_1, …, t_n for the integrand if one is given."""
        rs = self.rs
        values = {name: sympy.Symbol(name) for name in (_F, _EPSILON, _TOTAL)}
        constants = {"kappa": rs.kappa, "c": rs.center_order, "n": rs.rank}
        values |= {name: sympy.Rational(value) for name, value in constants.items()}
        definitions = dict(self.at.names.definitions)
        if monomial is None:
            usual = [Member(self.function, point) for point in (self.y, (Name("y"),))]
            tree = replaced(tree, dict.fromkeys(usual, Name(_F)))
        else:
            letters = tuple(f"t{j + 1}" for j in range(rs.rank))
            signature = Signature(has_weight=True, point=None)
            definitions[self.function] = Definition(signature, letters, (), monomial, self.source)
        names = self.at.names._replace(
            values={**values, **self.at.names.values}, definitions=definitions
        )
        meaning = Meaning(rs, self.source, names, {self.letter: self.rule.M})
        with meaning.guarded(tree):
            return meaning.scalar(tree)

    def _side(self, number: int, monomial: Node | None = None) -> tuple[Expr, Expr]:
        """Return the factor in front of the integral or the sum, and what stands under it."""
        factor = self._value(self.outside[number]) / sympy.Symbol(_TOTAL)
        if not factor.free_symbols <= {self.rule.M}:
            raise NotJudged("A side is no multiple of its integral or its sum")
        return factor, self._value(self.bodies[number], monomial)

    def _weight(self) -> Expr:
        """Return the factor K^k of the rule's weights."""
        if self.rule.k == C:
            return sympy.S.One
        names = [name for name, k in weight_symbols(self.rs).items() if k == self.rule.k]
        if not names:
            raise NotJudged(f"The weights of the rule {self.rule.kind.name} hold no factor of K")
        return sympy.Symbol(names[0])

    def is_own(self) -> bool:
        """Whether the formula is the rule's, up to a factor that both sides share."""
        try:
            (a, integrand), (b, summand) = self._side(0), self._side(1)
        except InputError:
            return False
        f, epsilon, K = sympy.symbols([_F, _EPSILON, "K"])
        left = a * integrand / (f * self._weight() / sympy.sqrt(K))
        right = b * summand / (f * self._weight() * epsilon * self.rule.constant)
        is_multiple = left.free_symbols <= {self.rule.M} and left != 0
        return bool(is_multiple and sympy.cancel(right / left) == 1)

    def _monomials(self, degree: int) -> Iterator[Node]:
        for size in range(3):
            for axes in combinations_with_replacement(range(self.rs.rank), size):
                if self.rs.m_degree([axes.count(j) for j in range(self.rs.rank)]) <= degree:
                    yield build.product(*(f"t{j + 1}" for j in axes))

    def _sum(self, rule: Cubature, summand: Expr) -> acb:
        for name, k in weight_symbols(self.rs).items():
            if summand.has(sympy.Symbol(name)):
                in_y = weight_polynomial(self.rs, "real", k).expression(variables(self.rs))
                summand = summand.xreplace({sympy.Symbol(name): in_y})
        symbols = sympy.symbols([*variables(self.rs), _EPSILON])
        total = acb(0)
        for node, epsilon in zip(exact_nodes(rule), rule.epsilon.tolist(), strict=True):
            balls = [*(enclose(y, {}) for y in node), acb(epsilon)]
            total += enclose(summand, dict(zip(symbols, balls, strict=True)))
        return total

    def _witness(self, order: int) -> str:
        """Return a monomial on which the two sides differ at one order, or nothing."""
        rule = build_rule(self.rs, self.rule.kind, order, self.rule.k)
        at_order = {self.rule.M: sympy.Integer(order)}
        for monomial in self._monomials(rule.degree):
            (a, integrand), (b, summand) = self._side(0, monomial), self._side(1, monomial)
            function = (a * integrand * sympy.sqrt(sympy.Symbol("K"))).xreplace(at_order)
            in_y = as_text(monomial).replace("t", "y")
            place = f"At {self.letter} = {order} and {self.function} = {in_y}"
            try:
                left = to_sympy(closed_form(self.rs, function, C, False))
            except InputError as error:
                if "diverge" in str(error):
                    return f"{place}, the integral diverges."
                raise
            with working(_BITS):
                right = self._sum(rule, (b * summand).xreplace(at_order))
                if right.is_finite() and not right.overlaps(enclose(left, {})):
                    shown = right.real.str(8, radius=False)
                    value = enclose(left, {}).real.str(8, radius=False)
                    return f"{place}, the integral is {value} and the sum is {shown}."
        return ""

    def _correction(self) -> str:
        weight = tree_of(self._weight())
        f = Member(self.function, (), (Name("y"),))
        measure = build.power("K", build.over(-1, 2))
        integral = Integral(Name("Omega"), build.product(f, weight, measure), (Name("y"),))
        node = build.at("X", "x")
        on_node = build.ONE if weight == build.ONE else Member(as_text(weight), (), (node,))
        summand = build.product(build.at("varepsilon", "x"), on_node, build.at(self.function, node))
        total = Iterated("sum", (build.relation("x", "in", f"F_{self.letter}"),), summand)
        constant = tree_of(self.rule.constant.xreplace({self.rule.M: sympy.Symbol(self.letter)}))
        return as_latex(Relation((integral, build.product(constant, total)), ("=",)))

    def _degree(self, sentence: Sentence) -> Outcome:
        """Judge the degree that the sentence states, since the formula is the rule's."""
        rule = self.rule
        own = as_text(tree_of(rule.degree.xreplace({rule.M: sympy.Symbol(self.letter)})))
        words = f"It is the rule {rule.kind.name}, which is exact to m-degree {own}"
        proved = Outcome("proved", f"{words} for all {self.letter} >= {rule.first}.")
        following = sentence.following if _IS_EXACT.match(sentence.following) else ""
        texts = [sentence.spelt(), following, *(premise.spelt() for premise in sentence.premises)]
        text = next(filter(_DEGREE.search, texts), "")
        match = _DEGREE.search(text)
        unread = proved.adding("No degree was read in the text, so check that it states this one.")
        if match is None:
            return unread
        degrees = Degrees(self.rs, "total" if "total degree" in text else "m-degree")
        # One step of the total degree can raise the m-degree by the largest dual mark.
        step = max(self.rs.dual_marks) if degrees.grading == "total" else 1
        try:
            stated = parse(None, next(filter(None, match.groups())), Names({self.letter: rule.M}))
        except WeylcubError:
            return unread
        for order in small_orders(rule, _MOST_NODES):
            degree = sympy.S(stated).xreplace({rule.M: sympy.Integer(order)})
            cubature = build_rule(self.rs, rule.kind, order, rule.k)
            if degree.is_Integer and degree * step > cubature.degree:
                # A rule fails within one variable past its degree, so no more is tried.
                tried = min(int(degree), cubature.degree + max(self.rs.dual_marks))
                failure = built.verify(cubature, tried, degrees).failure
                if failure:
                    monomial = str(failure.monomial).replace("**", "^")
                    return Outcome(
                        "refuted",
                        f"{words}, and its sentence claims more. At {self.letter} = {order} it "
                        f"fails on {monomial}, of {degrees.word} {failure.m_degree}.",
                    )
        return proved

    def outcome(self, sentence: Sentence) -> Outcome:
        """Prove, refute or test the formula."""
        if self.is_own():
            return self._degree(sentence)
        order = self.rule.first
        for order in small_orders(self.rule, _MOST_NODES):
            if witness := self._witness(order):
                return Outcome("refuted", witness, self._correction())
        words = f"It holds for the monomials of degree up to 2 and {self.letter} up to {order}"
        return Outcome("tested", f"{words}, which is no proof.")
