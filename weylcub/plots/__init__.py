"""Figures. Each function draws on the Matplotlib axes `ax`, or on new ones, and returns them."""

from weylcub.plots.diagrams import dynkin, hasse
from weylcub.plots.functions import approximation, convergence, polynomial
from weylcub.plots.regions import domain, simplex

__all__ = ["approximation", "convergence", "domain", "dynkin", "hasse", "polynomial", "simplex"]
