"""The kinds of cubature rule, their nodes and weights, and exact sums over them."""
