"""How each of the other systems spells functions, constants and the helpers of a formula.

The helpers of a formula work on the companion matrix A of f, whose eigenvalues are the roots x_j.
`phi` gives φ_m(A), whose trace is Σ φ_m(x_j) and whose last row is φ_m modulo f. The permanent is
the part of det Σ t_i·φ_i(A) that is linear in each t_i, which a sum over the subsets picks out.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class Language(NamedTuple):
    """The patterns of a definition, a call and a list, and the names of some functions."""

    definition: str
    call: str
    listing: str
    #: The patterns of the functions and constants of a tree. One that is missing cannot be written.
    words: dict[str, str]
    helpers: str
    #: The pattern of a decimal with its `figures`, `power` of ten and number of `digits`. Without
    #: one, a decimal is written as the fraction that it spells, so that no digit is lost.
    decimal: str | None = None
    #: Where a system has roots of unity and no cosines, the definitions of cos πx and its kin.
    waves: str | None = None
    power: str = "^"
    #: Whether an exponent may be any number.
    has_powers: bool = True
    #: The patterns of a fraction, and of a numerator that has to be divided in a field.
    ratio: str = "{0}/{1}"
    in_field: str = "{0}"
    #: The definitions that some of the words need.
    needs: Mapping[str, str] = MappingProxyType({})


LANGUAGES = {
    "mathematica": Language(
        "{name}[{patterns}] := {body};",
        "{}[{}]",
        "{{{}}}",
        {
            "half": "Quotient[{0}, 2]",
            "Mod": "Mod[{0}, {1}]",
            "abs": "Abs[{0}]",
            "sign": "Sign[{0}]",
            "isZero": "Boole[{0} == 0]",
            "cos": "Cos[{0}]",
            "sin": "Sin[{0}]",
            "exp": "Exp[{0}]",
            "pi": "Pi",
            "I": "I",
            "E": "E",
            "sqrt": "Sqrt[{0}]",
            "gamma": "Gamma[{0}]",
            "log": "Log[{0}]",
            "factorial": "Factorial[{0}]",
            "rf": "Pochhammer[{0}, {1}]",
            "disc": "Discriminant[{0}, {1}]",
            "det": "Det[{0}]",
            "det of rows": "Det[{0}]",
            "per of rows": "Permanent[{0}]",
        },
        """phi[mat_, c_, m_] := Module[{now, old, unit = IdentityMatrix[Length[mat]]},
  now = c[[1]] unit; old = c[[2]] unit + c[[3]] mat;
  Do[{now, old} = {Expand[mat.now - c[[4]] old], now}, {m}]; now];
powerSum[mat_, m_] := Tr[phi[mat, {1, 0, 0, 0}, m]];
completeSum[mat_, m_] := If[m < 0, 0, phi[mat, {1, 0, 0, 0}, m][[1, 1]]];
rootDet[mat_, c_, ms_] := Det[Map[Last[phi[mat, c, #]] &, ms]];
rootPer[mat_, c_, ms_] := Total[Map[(-1)^(Length[ms] - Length[#]) Det[Total[#]] &,
  Rest[Subsets[Map[phi[mat, c, #] &, ms]]]]];
""",
        decimal="{figures}`{digits}*^{power}",
    ),
    "maple": Language(
        "{name} := ({arguments}) -> {body}:",
        "{}({})",
        "[{}]",
        {
            "half": "iquo({0}, 2)",
            "Mod": "irem({0}, {1})",
            "abs": "abs({0})",
            "sign": "signum({0})",
            "isZero": "`if`({0} = 0, 1, 0)",
            "cos": "cos({0})",
            "sin": "sin({0})",
            "exp": "exp({0})",
            "pi": "Pi",
            "I": "I",
            "E": "exp(1)",
            "sqrt": "sqrt({0})",
            "gamma": "GAMMA({0})",
            "log": "ln({0})",
            "factorial": "factorial({0})",
            "rf": "pochhammer({0}, {1})",
            "disc": "discrim({0}, {1})",
            "det": "LinearAlgebra:-Determinant({0})",
            "det of rows": "LinearAlgebra:-Determinant(Matrix({0}))",
            "per of rows": "LinearAlgebra:-Permanent(Matrix({0}))",
        },
        """phi := proc(mat, c, m) local now, old, unit, i;
  unit := Matrix(LinearAlgebra:-IdentityMatrix(LinearAlgebra:-RowDimension(mat)));
  now := c[1]*unit; old := c[2]*unit + c[3]*mat;
  for i to m do now, old := map(expand, mat.now - c[4]*old), now end do; now end proc:
powerSum := (mat, m) -> LinearAlgebra:-Trace(phi(mat, [1, 0, 0, 0], m)):
completeSum := (mat, m) -> `if`(m < 0, 0, phi(mat, [1, 0, 0, 0], m)[1, 1]):
rootDet := proc(mat, c, ms) local m, j;
  LinearAlgebra:-Determinant(Matrix([seq([seq(phi(mat, c, m)[nops(ms), j], j = 1 .. nops(ms))],
  m in ms)])) end proc:
rootPer := proc(mat, c, ms) local s, i;
  add((-1)^(nops(ms) - nops(s))*LinearAlgebra:-Determinant(add(phi(mat, c, ms[i]), i in s)),
  s in combinat:-powerset(nops(ms)) minus {{}}) end proc:
""",
        decimal="{figures}e{power}",
    ),
    "sage": Language(
        "{name} = lambda {arguments}: {body}",
        "{}({})",
        "[{}]",
        {
            "half": "(({0})//2)",
            "Mod": "(({0}) % {1})",
            "abs": "abs({0})",
            "sign": "sign({0})",
            "isZero": "ZZ({0} == 0)",
            "cos": "cos({0})",
            "sin": "sin({0})",
            "exp": "exp({0})",
            "pi": "pi",
            "I": "I",
            "E": "exp(1)",
            "sqrt": "sqrt(SR({0}))",
            "gamma": "gamma({0})",
            "log": "log({0})",
            "factorial": "factorial({0})",
            "rf": "rising_factorial({0}, {1})",
            "disc": "{0}.discriminant({1})",
            "det": "{0}.det()",
            "det of rows": "matrix({0}).det()",
            "per of rows": "matrix({0}).permanent()",
        },
        """def phi(mat, c, m):
    now, old = c[0]*mat^0, c[1]*mat^0 + c[2]*mat
    for _ in range(m):
        now, old = mat*now - c[3]*old, now
    return now

powerSum = lambda mat, m: (mat^m).trace()
completeSum = lambda mat, m: (mat^m)[0, 0] if m >= 0 else 0
rootDet = lambda mat, c, ms: matrix([phi(mat, c, m).rows()[-1] for m in ms]).det()
rootPer = lambda mat, c, ms: sum((-1)^(len(ms) - len(s))*sum(phi(mat, c, ms[i]) for i in s).det()
    for s in powerset(range(len(ms))) if s)
""",
        decimal="{figures}e{power}",
    ),
    "magma": Language(
        "{name} := func<{arguments} | {body}>;",
        "{}({})",
        "[* {} *]",
        {
            "half": "(({0}) div 2)",
            "Mod": "(({0}) mod {1})",
            "abs": "Abs({0})",
            "sign": "Sign({0})",
            "isZero": "({0} eq 0 select 1 else 0)",
            "I": "I",
            "cyclotomic I": "RootOfUnity(4)",
            "complex": "ComplexField({2})![{0}, {1}]",
            "factorial": "Factorial({0})",
            "rf": "rising({0}, {1})",
            "disc": "Discriminant({0}, {1})",
            "det": "Determinant({0})",
            "det of rows": "detOfRows({0})",
            "per of rows": "perOfRows({0})",
        },
        """phi := function(mat, c, m)
  now := c[1]*mat^0; old := c[2]*mat^0 + c[3]*mat;
  for i in [1..m] do new := mat*now - c[4]*old; old := now; now := new; end for;
  return now;
end function;
powerSum := func<mat, m | Trace(mat^m)>;
completeSum := func<mat, m | m lt 0 select 0 else (mat^m)[1, 1]>;
rootDet := func<mat, c, ms | Determinant(Matrix([Eltseq(phi(mat, c, m)[#ms]) : m in ms]))>;
rootPer := func<mat, c, ms | &+[(-1)^(#ms - #s)*Determinant(&+[phi(mat, c, ms[i]) : i in s])
  : s in Subsets({1..#ms}) | #s gt 0]>;
""",
        decimal="{figures}e{power}p{digits}",
        has_powers=False,
        needs={
            "rf": "rising := func<a, n | n eq 0 select 1 else &*[a + i : i in [0..n - 1]]>;\n",
            "det of rows": "detOfRows := func<m | Determinant(Matrix([[x : x in r] : r in m]))>;\n",
            "per of rows": "perOfRows := func<m | &+[&*[m[i][p[i]] : i in [1..#m]]\n"
            "  : p in Permutations({1..#m})]>;\n",
        },
        waves="""expPi := func<x | RootOfUnity(2*Denominator(x/1))^Numerator(x/1)>;
cosPi := func<x | (expPi(x) + expPi(-x))/2>;
sinPi := func<x | cosPi(x - 1/2)>;
""",
    ),
    "singular": Language(
        "proc {name}({typed}) {{ return({body}); }}",
        "{}({})",
        "list({})",
        {
            "half": "(({0}) div 2)",
            "Mod": "(({0}) mod {1})",
            "abs": "(({0})*(2*({0} > 0) - 1))",
            "sign": "(({0} > 0) - ({0} < 0))",
            "isZero": "({0} == 0)",
            "I": "I",
            "factorial": "factorialOf({0})",
            "rf": "rising({0}, {1})",
            "resultant": "resultant({0}, diff({0}, {1}), {1})",
            "det": "det({0})",
        },
        """proc phi(matrix mat, list c, int m) { matrix unit = freemodule(nrows(mat));
  matrix now = c[1]*unit; matrix old = c[2]*unit + c[3]*mat; matrix fresh; int i;
  for (i = 1; i <= m; i++) { fresh = mat*now - c[4]*old; old = now; now = fresh; }
  return(now); }
proc powerSum(matrix mat, int m) { return(trace(phi(mat, list(1, 0, 0, 0), m))); }
proc completeSum(matrix mat, int m) { if (m < 0) { return(poly(0)); }
  matrix now = phi(mat, list(1, 0, 0, 0), m); return(now[1, 1]); }
proc rootDet(matrix mat, list c, list ms) { int d = size(ms); matrix rows[d][d]; matrix now;
  int i; int j; for (i = 1; i <= d; i++) { now = phi(mat, c, ms[i]);
  for (j = 1; j <= d; j++) { rows[i, j] = now[d, j]; } } return(det(rows)); }
proc rootPer(matrix mat, list c, list ms) { int d = size(ms); poly total; matrix part;
  int s; int i; int parity; for (s = 1; s < 2^d; s++) { part = 0*mat; parity = (-1)^d;
  for (i = 1; i <= d; i++) { if ((s div 2^(i - 1)) mod 2) {
  part = part + phi(mat, c, ms[i]); parity = -parity; } }
  total = total + parity*det(part); } return(total); }
""",
        has_powers=False,
        in_field="number(1)*{0}",
        needs={
            "rf": "proc rising(def a, int n) { number x = 1; int i;\n"
            "  for (i = 0; i < n; i++) { x = x*(a + i); } return(x); }\n",
            "factorial": "proc factorialOf(int n) { number x = 1; int i;\n"
            "  for (i = 2; i <= n; i++) { x = x*i; } return(x); }\n",
        },
    ),
    "python": Language(
        "\n\ndef {name}({arguments}):\n    return {body}",
        "{}({})",
        "[{}]",
        {
            "half": "(({0}) // 2)",
            "Mod": "(({0}) % {1})",
            "abs": "abs({0})",
            "sign": "sign({0})",
            "isZero": "int({0} == 0)",
            "cos": "cos({0})",
            "sin": "sin({0})",
            "exp": "exp({0})",
            "pi": "pi",
            "I": "I",
            "E": "exp(1)",
            "sqrt": "sqrt({0})",
            "gamma": "gamma({0})",
            "log": "log({0})",
            "root": 'CRootOf(Poly({0}, Symbol("x")), {1})',
            "factorial": "factorial({0})",
            "rf": "rf({0}, {1})",
            "disc": "discriminant({0}, {1})",
            "det": "{0}.det('berkowitz')",
            "det of rows": "Matrix({0}).det('berkowitz')",
            "per of rows": "Matrix({0}).per()",
        },
        """

def phi(mat, c, m):
    now, old = c[0] * mat**0, c[1] * mat**0 + c[2] * mat
    for _ in range(m):
        now, old = (mat * now - c[3] * old).expand(), now
    return now


def powerSum(mat, m):
    return phi(mat, [1, 0, 0, 0], m).trace()


def completeSum(mat, m):
    return phi(mat, [1, 0, 0, 0], m)[0, 0] if m >= 0 else 0


def rootDet(mat, c, ms):
    return Matrix([phi(mat, c, m)[-1, :] for m in ms]).det("berkowitz").expand()


def rootPer(mat, c, ms):
    total = 0
    for subset in range(1, 2 ** len(ms)):
        chosen = [phi(mat, c, m) for i, m in enumerate(ms) if subset >> i & 1]
        total += (-1) ** (len(ms) - len(chosen)) * sum(chosen, 0 * mat).det("berkowitz")
    return total.expand()
""",
        decimal='Float("{figures}e{power}", {digits})',
        power="**",
        ratio="Rational({0}, {1})",
        in_field="S({0})",
        needs={"factorial": "from sympy import factorial\n", "rf": "from sympy import rf\n"},
    ),
    "gap": Language(
        "{name} := function({arguments}) return {body}; end;;",
        "{}({})",
        "[{}]",
        {
            "half": "QuoInt({0}, 2)",
            "Mod": "(({0}) mod {1})",
            "abs": "AbsInt({0})",
            "sign": "SignInt({0})",
            "isZero": "(1 - SignInt({0})^2)",
            "pi": "pi",
            "I": "E(4)",
            "rationalRoot": "Sqrt({0})",
            "factorial": "Factorial({0})",
            "rf": "rising({0}, {1})",
            "disc": "Discriminant({0}, {1})",
            "det": "DeterminantMatDivFree({0})",
            "det of rows": "DeterminantMatDivFree({0})",
            "per of rows": "Permanent({0})",
        },
        """phi := function(mat, c, m) local now, old, new, i;
  now := c[1]*mat^0; old := c[2]*mat^0 + c[3]*mat;
  for i in [1..m] do new := mat*now - c[4]*old; old := now; now := new; od;
  return now;
end;;
powerSum := {mat, m} -> TraceMat(mat^m);;
completeSum := function(mat, m) if m < 0 then return 0; fi; return (mat^m)[1][1]; end;;
rootDet := {mat, c, ms} -> DeterminantMatDivFree(List(ms, m -> phi(mat, c, m)[Length(ms)]));;
rootPer := {mat, c, ms} -> Sum(Filtered(Combinations([1..Length(ms)]), s -> s <> []), s ->
  (-1)^(Length(ms) - Length(s))*DeterminantMatDivFree(Sum(s, i -> phi(mat, c, ms[i]))));;
""",
        has_powers=False,
        needs={
            "pi": 'pi := Indeterminate(Rationals, "pi");;  # GAP has no exact pi.\n',
            "rf": "rising := {a, n} -> Product([0..n - 1], i -> a + i);;\n",
        },
        waves="""# exp(pi i x), cos(pi x) and sin(pi x) for a rational x, as cyclotomic numbers.
expPi := x -> E(2*DenominatorRat(x))^NumeratorRat(x);;
cosPi := x -> (expPi(x) + expPi(-x))/2;;
sinPi := x -> cosPi(x - 1/2);;
""",
    ),
}
