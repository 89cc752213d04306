"""A rule as a formula in M (paper, Theorem 3.4 and §4)."""

from collections.abc import Sequence
from dataclasses import replace

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.general.rules import GeneralRule, GridFormula, count_expression, factored
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Part, parts_of
from weylcub.syntax.build import at, equal, linear, node, over, power, product, relation, total
from weylcub.syntax.printer import as_latex, as_text
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Congruence, Index, Lettered, Symbol
from weylcub.syntax.sentences import M_DEGREE, rule_name, sentence
from weylcub.syntax.tree import Integral, Iterated, Name, Node, Relation, SetOf
from weylcub.writing.document import (
    Block,
    Content,
    Function,
    Listing,
    Reference,
    Result,
    Table,
    Vector,
    algebra_name,
    equation,
    go_on,
)
from weylcub.writing.expressions import Converter
from weylcub.writing.letters import Letters
from weylcub.writing.results.algebra import STAR, folded, tags
from weylcub.writing.results.bases import vector
from weylcub.writing.results.general_orbits import map_definition
from weylcub.writing.results.polynomials import factor_name

#: A table of ε is shown up to the patterns of rank four, and JSON lists it up to rank nine.
_SHOWN_PATTERNS = 31
_LISTED_PATTERNS = 1023
#: Up to this rank the grid repeats the entries of an index, as the paper does.
_SPELT_RANK = 3


def count_table(
    rs: RootData, counts: Sequence[Expr], caption: Sequence[Content] = (), order: str = "M"
) -> Table:
    """Tabulate the number of nodes, with a row for the residues that share a polynomial."""
    residues: dict[Expr, list[int]] = {}
    for residue, count in enumerate(counts):
        residues.setdefault(count, []).append(residue)
    converter = Converter({"M": Name(order)})
    rows = [
        [", ".join(map(str, listed)) if len(counts) > 1 else "all", converter.tree(count)]
        for count, listed in residues.items()
    ]
    header = [sentence(Name(order), f" modulo {len(counts)}" * (len(counts) > 1)), "nodes"]
    return Table(header, rows, caption, tags=tags(rs))


def _factor_definition(rs: RootData, part: Part, letters: Letters) -> Block:
    """Define a factor of K = Π 4 sin²(π⟨α,x⟩), a product over the positive roots α.

    In BC_n a long root's 4 sin²(θ) splits into 4 sin²(θ/2) for K^+ and 4 cos²(θ/2) for K^−.
    """
    classes = [(f, name) for f, names in enumerate(rs.root_classes) for name in names]
    number, name = classes[part.root_class]
    factor = rs.factors[number]
    function = "cos" if name == "minus" else "sin"
    half = "/2" if name in ("plus", "minus") else ""
    roots = f"{name} roots " if factor.two_lengths else "roots "
    if factor.is_bc:
        roots = "long roots " if half else "middle roots "
    alpha, x = letters["root"], letters["point"]
    term = Symbol(
        f"4*{function}(pi*<{alpha},{x}>{half})^2",
        rf"4\{function}^2(\pi\langle {letter_latex(alpha)},{letter_latex(x)}\rangle{half})",
    )
    owner = "" if rs.is_simple else sentence(f" of factor {number + 1}, ", algebra_name(factor))
    return go_on(
        *("Let ", factor_name(part, letters["K"]), " be the factor of ", letters.name("K")),
        *(" whose value at ", at(letters["map"], x), " is the product of ", term),
        *(f" over the positive {roots}", Name(alpha), owner, "."),
    )


class RulePassage:
    """Writes a rule for all M, in the paper's forms."""

    def __init__(self, rule: GeneralRule, letters: Letters) -> None:
        self.rule = rule
        self.letters = letters
        self.M = letters.name("order")
        self.u = letters.name("index")
        names: dict[str, Node] = {"M": self.M}
        for number, part in enumerate(rule.parts, start=1):
            for i, symbol in enumerate(part.index):
                names[str(symbol)] = letters.name("index", i)
                if not rule.rs.is_simple:
                    latex = f"@^{{({number})}}_{{{i}}}"
                    names[str(symbol)] = letters.symbol("index", f"@{i}f{number}", latex)
        self.tree = Converter(names).tree
        self.index = Index(tuple(self.tree(u) for part in rule.parts for u in part.index))
        self.index_set = letters.name("index set", self.M.text)
        self.epsilon = letters.name("epsilon", self.u.text)
        y = letters.variable
        self.node = Symbol(
            f"{y}({self.u.text})", f"{letter_latex(y)}^{{({letter_latex(self.u.text)})}}"
        )

    def _conditions(self, part: GridFormula) -> list[Relation]:
        """Return the equation of an index, and whatever else is asked of it than u_i ≥ 0."""
        names = list(map(self.tree, part.index))
        conditions = [equal(linear((1, *part.rs.marks), names), self.tree(part.level))]
        for u, low, stride in zip(names, part.least, part.strides, strict=True):
            if low >= stride:
                conditions.append(relation(u, ">=", low))
            if stride > 1:
                conditions.append(Congruence((u, node(low % stride)), ("=",), stride))
        for *factors, residue, modulus in part.congruences:
            conditions.append(
                Congruence((linear(factors, names[1:]), node(residue)), ("=",), modulus)
            )
        return conditions

    def _sets(self) -> list[Block]:
        """Display the index set, the grid Σ u_i ω_i^∨/level and the nodes."""
        rule, letters = self.rule, self.letters
        size = len(self.index.entries)
        lattice = Symbol(f"(Z_>=0)^{size}", rf"(\mathbf{{Z}}^{{\geq0}})^{{{size}}}")
        conditions = tuple(c for part in rule.parts for c in self._conditions(part))
        shares = [
            product(over(self.tree(u), self.tree(part.level)), vector("coweight", j + 1, letters))
            for nodes, part in zip(rule.rs.factor_nodes, rule.parts, strict=True)
            for j, u in zip(nodes, part.index[1:], strict=True)
        ]
        grid = letters.name("simplex" if rule.kind.name == "C" else "grid", self.M.text)
        member = self.index if rule.rs.rank <= _SPELT_RANK else self.u
        points = SetOf((total(*shares),), (relation(member, "in", self.index_set),))
        X = letters["map"]
        return [
            equation(
                self.index_set, SetOf((relation(self.index, "in", lattice),), conditions), "."
            ),
            go_on("Its elements ", self.u, " label the points of the grid"),
            equation(grid, points, ","),
            go_on("and, with these points written in the simple coroots, the nodes are"),
            equation(self.node, at(X, *map(self.tree, rule.point())), "."),
        ]

    def _proper_parts(self) -> list[Part] | None:
        """Return the factors of K in the weights, of which k = 0 has none, or None for all of K."""
        parts = parts_of(self.rule.rs)
        chosen = [part for part in parts if self.rule.k.on(self.rule.rs)[part.root_class] == 1]
        return None if len(chosen) == len(parts) else chosen

    def _weight_factors(self) -> list[Node]:
        """Name the factors of K^R in the weights."""
        K, parts = self.letters["K"], self._proper_parts()
        return [Name(K)] if parts is None else [factor_name(part, K) for part in parts]

    def factor_definitions(self) -> list[Block]:
        """Define the factors of K that the weights hold."""
        return [
            _factor_definition(self.rule.rs, p, self.letters) for p in self._proper_parts() or ()
        ]

    def _cubature_formula(self) -> list[Block]:
        letters = self.letters
        f, y = letters["integrand"], Symbol(letters.variable, letter_latex(letters.variable))
        factors = self._weight_factors()

        def at_point(point: Node) -> list[Node]:
            names = [Name(f), *factors]
            return [Lettered(as_text(x), (), (point,), as_latex(x)) for x in names]

        density = power(at(letters["K"], y), over(-1, 2))
        left = Integral(letters.name("domain"), product(*at_point(y), density), (y,))
        term = product(self.epsilon, *at_point(self.node))
        right = Iterated("sum", (relation(self.u, "in", self.index_set),), term)
        return [
            go_on(
                *("For every polynomial ", Name(f), " of ", M_DEGREE, " at most "),
                *(self.tree(self.rule.degree), ","),
            ),
            equation(left, product(self.tree(self.rule.constant), right), "."),
        ]

    def _epsilons(self) -> tuple[str, list[Block]]:
        """Say what ε is, and tabulate it by pattern unless the patterns are too many."""
        rule = self.rule
        if rule.epsilon.count > _SHOWN_PATTERNS:
            i = self.letters.name("number")
            words = sentence(
                *("Here ", self.epsilon, " is the order of the Weyl group divided by that of the "),
                *("group that the vertices ", i, " of the extended Dynkin diagram with "),
                *(equal(self.letters.name("index", i.text), 0), " generate."),
            )
            return words, []
        rows = [
            [Vector([STAR if u else 0 for u in pattern], "[]"), epsilon]
            for pattern, epsilon in sorted(rule.epsilon.items(), key=lambda item: sum(item[0]))
        ]
        caption = [
            *("The numbers ", self.epsilon, " of ", algebra_name(rule.rs), ". A star ", STAR),
            " stands for any positive integer.",
        ]
        words = sentence(
            *(
                "Here ",
                self.epsilon,
                " depends only on which entries of ",
                self.u,
                " are zero, and ",
            ),
            *(Reference("epsilon"), " lists its values."),
        )
        return words, [folded(Table([self.u, self.epsilon], rows, caption, key="epsilon"))]

    def _counts(self) -> tuple[str, list[Block]]:
        """Give the number of nodes."""
        rule = self.rule
        counts = [factored(count, rule.M) for count in rule.counts]
        if len(counts) == 1:
            return sentence("The number of nodes is ", self.tree(counts[0]), "."), []
        words = sentence(
            *("The number of nodes is a polynomial in ", self.M, " on each residue class modulo "),
            *(f"{len(counts)}, as ", Reference("counts"), " shows."),
        )
        caption = ["The number of nodes of the rule of ", algebra_name(rule.rs), "."]
        return words, [replace(count_table(rule.rs, counts, caption, self.M.text), key="counts")]

    def blocks(self, opening: str, with_counts: bool = True) -> list[Block]:
        """Return the passage, after words that lead to the index set."""
        said = [self._epsilons(), *([self._counts()] if with_counts else [])]
        return [
            go_on(opening),
            *self._sets(),
            *self._cubature_formula(),
            *(go_on(words) for words, _ in said),
            *(table for _, tables in said for table in tables),
        ]


def formula_data(rule: GeneralRule) -> dict[str, Content]:
    """Return the formula for JSON. Each expression is in M and the index."""
    epsilon = rule.epsilon
    return {
        "rule": rule.kind.name,
        "k": rule.k.listed(rule.rs),
        "index": [str(u) for part in rule.parts for u in part.index],
        "conditions": [str(relation) for part in rule.parts for relation in part.conditions()],
        "point": list(map(str, rule.point())),
        "constant": str(rule.constant),
        "factor": str(rule.factor()),
        "epsilon": list(epsilon.items()) if epsilon.count <= _LISTED_PATTERNS else None,
        "least_M": rule.first,
        "degree": str(rule.degree),
        "node_counts": [str(factored(count, rule.M)) for count in rule.counts],
    }


def _rule_exports(rule: GeneralRule) -> dict[str, Content]:
    arguments = [rule.M, *(u for part in rule.parts for u in part.index)]
    equations = [part.level_sum - part.level for part in rule.parts]
    least = [low for part in rule.parts for low in part.least]
    strides = [stride for part in rule.parts for stride in part.strides]
    named: dict[str, Content] = {"indexLeast": Listing(least), "indexStrides": Listing(strides)}
    if any(part.congruences for part in rule.parts):
        named["indexCongruences"] = Listing([part.congruences for part in rule.parts])
    if rule.epsilon.count <= _LISTED_PATTERNS:
        named["epsilons"] = Listing(list(rule.epsilon.items()))
    return named | {
        "indexEquations": Function(arguments, sympy.Tuple(*equations)),
        "gridPoint": Function(arguments, sympy.Tuple(*rule.point())),
        "ruleConstant": Function([rule.M], rule.constant),
        "weightFactor": Function(arguments, rule.factor()),
        "ruleDegree": Function([rule.M], rule.degree),
        "nodeCount": Function([rule.M], count_expression(rule.counts, rule.M)),
    }


def rule_formula(rule: GeneralRule, letter: str | None) -> Result:
    """Return a rule for all M."""

    def blocks() -> list[Block]:
        passage = RulePassage(rule, Letters(variable=letter or "y"))
        opening = sentence(
            *("For each ", relation(passage.M, ">=", rule.first), ", the rule "),
            *(rule_name(rule.kind.name), " of ", algebra_name(rule.rs), " has the index set"),
        )
        letters = passage.letters
        rest = passage.blocks(opening)
        domain = go_on(
            *("Let ", letters.name("domain"), " be the image of ", letters.name("map"), ". Let "),
            *(letters.name("K"), " be the weight polynomial of ", letters.name("domain"), "."),
        )
        defined = [*map_definition(rule.rs, letters), domain, *passage.factor_definitions()]
        return [*defined, *rest, *letters.remarks()]

    return Result(
        [rule.rs],
        "rule-formula",
        blocks,
        lambda: formula_data(rule),
        exports=lambda: _rule_exports(rule),
    )
