# Nothing below depends on the rule. Weights are lists of labels in the fundamental weights.
n := Length(cartan);;
basis := IdentityMat(n);;
Reflect := {weight, i} -> weight - weight[i]*cartan[i];;
WeylOrbit := weight -> Orbit(Group(List([1..n], i -> List(basis, w -> Reflect(w, i)))), weight);;

# The positive coroots in the simple ones, and from their heights the order of a stabilizer in W.
onCoroots := Group(List([1..n], i -> List(basis, c -> c - (cartan[i]*c)*basis[i])));;
coroots := Filtered(Union(Orbits(onCoroots, basis)), c -> Sum(c) > 0);;
StabilizerOrder := weight -> Product(Filtered(coroots, c -> c*weight = 0), c -> 1 + 1/Sum(c));;

# Z_j is the sum of exp(2 pi i <nu,x>) over the orbit of the weight j. Its m-degree is the largest
# coefficient j of a coroot. In a product, the degree of a monomial is the largest of the factors'.
orbits := List(basis, WeylOrbit);;
degrees := List([1..n], j -> Maximum(List(coroots, c -> c[j])));;
# The level counts by the coroot of the highest root, which is the lowest dominant coroot.
if isLevel then
  degrees := List([1..n], j ->
    Minimum(List(Filtered(coroots, c -> c[j] > 0 and Minimum(cartan*c) >= 0), c -> c[j])));
fi;
degrees{ofDegreeOne} := List(ofDegreeOne, j -> 1);;
factors := Set([1..n], j -> Filtered([1..n], i -> ForAny(coroots, c -> c[i]*c[j] > 0)));;
if isTotal then factors := [[1..n]]; fi;
Fits := e -> ForAll(factors, f -> degrees{f}*e{f} <= degree);;

# A real Z_j is y_j. A conjugate pair, with j < l, is y_j + i y_l and y_j - i y_l.
conjugates := List([1..n], j -> PositionProperty(orbits, orbit -> -basis[j] in orbit));;
AtNode := function(y, j) local l;
  l := conjugates[j];
  if j < l then return y[j] + E(4)*y[l]; elif j > l then return y[l] - E(4)*y[j]; fi;
  return y[j];
end;;

# The measure is |S|^2 K^(-1/2) dy, where S is the orbit sum of the weight rho, with a change of
# sign under each reflection i that has rho[i] = 1. Substituting y = X(x) turns the integral of f
# into kappa (2 pi)^n/|W| times the constant term of f S conj(S). So write f S as a sum over the
# dominant weights, where each holds the signed total of the coefficients in its orbit, starting
# from 1 at rho for f = 1. Then the integral is kappa (2 pi)^n/|Stab rho| times the total at rho.
kappa := 1/2^Number([1..n], j -> j < conjugates[j]);;
unit := kappa*2^n/StabilizerOrder(rho);;  # Like the weights, this leaves out pi^n.
TimesZ := function(totals, j) local terms, term, nu, weight, sign, i, result;
  terms := [];
  for term in totals do for nu in orbits[j] do
    weight := term[1] + nu; sign := 1;
    i := PositionProperty(weight, label -> label < 0);
    while i <> fail do
      weight := Reflect(weight, i); sign := sign*(-1)^rho[i];
      i := PositionProperty(weight, label -> label < 0);
    od;
    if ForAll([1..n], i -> rho[i] = 0 or weight[i] > 0) then Add(terms, [weight, sign*term[2]]); fi;
  od; od;
  result := [];
  for term in SortedList(terms) do
    if result <> [] and Last(result)[1] = term[1] then Last(result)[2] := Last(result)[2] + term[2];
    else Add(result, term); fi;
  od;
  return result;
end;;

# Visit each monomial Z^e once, with weight*Z^e at each node. Large orbits are multiplied in first.
if Length(nodes) <> Length(weights) or ForAny(nodes, y -> Length(y) <> n) then
  Print("REFUTED: each node needs ", n, " coordinates and a weight.\n"); QuitGap(1);
fi;
columns := List([1..n], j -> List(nodes, y -> AtNode(y, j)));;
order := [1..n];; SortBy(order, j -> -Length(orbits[j]));
count := 0;;
Visit := function(e, first, totals, values) local integral, position, j;
  integral := unit*Sum(Filtered(totals, term -> term[1] = rho), term -> term[2]);
  if Sum(values) <> integral then
    Print("REFUTED on Z^", e, ": over pi^", n, ", the rule gives ", Sum(values),
      " and the integral is ", integral, ".\n"); QuitGap(1);
  fi;
  count := count + 1;
  for position in [first..n] do
    j := order[position];
    if Fits(e + basis[j]) then
      Visit(e + basis[j], position, TimesZ(totals, j), ListN(values, columns[j], \*));
    fi;
  od;
end;;
Visit(0*basis[1], 1, [[rho, 1]], weights);
Print("VERIFIED: the rule is exact on all ", count, " monomials up to degree ", degree, ".\n");
QuitGap(0);
