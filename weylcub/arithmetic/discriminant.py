"""A discriminant that SymPy leaves unevaluated. This file loads SymPy, so it is loaded late."""

import math

from weylcub.arithmetic.aliases import Expr, Given
from weylcub.arithmetic.rational_functions import in_field
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require

#: Steps for one term of the result in SymPy. Case: `library discriminant A7`.
_TERM_WORK = 15_000


class Discriminant(sympy.Expr):  # type: ignore[misc]
    """The discriminant of args[0] in the variable args[1]. `doit` works it out."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[Expr]:
        """The symbols of the polynomial, without its variable."""
        return set(self.args[0].free_symbols) - {self.args[1]}

    def _eval_subs(self, old: Expr, _: Expr) -> Expr:
        return self if old == self.args[1] else None

    def doit(self, **hints: bool) -> Expr:
        """Return the value. Floats are taken exactly, and the result is rounded once."""
        f, t = self.args
        floats = f.atoms(sympy.Float)
        (function,) = in_field([f.doit(**hints).xreplace({x: sympy.Rational(x) for x in floats})])
        top = function.multiplied(1)
        bottom = function.multiplied(-1)
        unknowns = function.unknowns
        if t not in unknowns or bottom.degrees()[unknowns.index(t)] > 0:
            raise InputError(f"{quoted(f)} is no polynomial in {t}, so it has no discriminant.")
        axis = unknowns.index(t)
        power = 2 * int(top.degrees()[axis]) - 2
        others = len(unknowns) - 1
        work = math.comb(power * int(top.total_degree() - power // 2 + 1) // 2 + others, others)
        require("work", work * (_TERM_WORK + power**3), "Expanding this discriminant")
        names = [sympy.Dummy() for _ in unknowns]
        above, below = (
            sympy.Poly.from_dict(
                {tuple(map(int, e)): int(c) for e, c in p.terms()}, *names
            ).as_expr(*unknowns)
            for p in (top.discriminant(axis), bottom)
        )
        value = (above if all(u.is_Symbol for u in unknowns) else above.expand()) / below**power
        return value.evalf() if floats else value

    def _eval_evalf(self, precision: int) -> Expr:
        return None if self.free_symbols else self.doit().evalf(precision * 3 // 10 + 3)

    def _sympystr(self, printer: Given) -> str:
        return f"discriminant({', '.join(map(printer.doprint, self.args))})"

    def _latex(self, printer: Given) -> str:
        f, t = map(printer.doprint, self.args)
        return rf"\operatorname{{disc}}_{{{t}}}\left({f}\right)"
