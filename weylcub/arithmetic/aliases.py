"""Names for the values of libraries that mypy cannot see into. Each says what it stands for."""

from typing import Any, TypeAlias

#: FLINT's `arb` or `acb`.
Ball: TypeAlias = Any
#: An `int`, a `Fraction`, or FLINT's `fmpz` or `fmpq`.
Rational: TypeAlias = Any
#: FLINT's `fmpz_mpoly` or `fmpq_mpoly`.
MPoly: TypeAlias = Any
#: FLINT's `fmpq_poly`, in a root of unity.
UPoly: TypeAlias = Any
#: A SymPy object, inside the package. Public signatures name SymPy's own classes.
Expr: TypeAlias = Any
#: An exact coefficient: a `Rational`, an `MPoly` or a quotient of them in k, or an `Expr`.
Scalar: TypeAlias = Any
#: An inexact number: a `float`, a `complex`, or mpmath's `mpf` or `mpc`.
Number: TypeAlias = Any
#: A function on Ω that has been read: an `Expr` in y and K, or a user's callable.
Integrand: TypeAlias = Any
#: What a user or a file hands in. It is known only by the attributes that it turns out to have.
Given: TypeAlias = Any
