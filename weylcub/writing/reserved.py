"""Names that other computer algebra systems keep for themselves."""

import keyword
import re

_FUNCTIONS = "sin cos tan cot sec csc sinh cosh tanh exp log ln sqrt abs max min sum floor erf"
_WORDS = {
    "maple": f"""{_FUNCTIONS} D I O gamma add mul int diff seq op map nops and or not xor mod in if
        fi do od by to from for end use try local global proc then else elif while next break done
        quit stop error return union minus subset implies option module export catch true false
        infinity undefined degree order rank root sign type list set table array limit series""",
    "sage": "R F P I QQ ZZ matrix PolynomialRing QuadraticField",
    "python": "I S abs cos discriminant exp gamma int len log pi range sign sin sqrt sum enumerate",
    "gap": """R I E X Z pi and atomic break continue do elif else end false fi for function if in
        infinity last last2 last3 local mod not od or quit readonly readwrite rec repeat return then
        time true until while fail""",
    "magma": """R F P I adj and assert assigned break by case cat catch clear cmpeq cmpne continue
        declare default delete diff div do elif else end eq error eval exists exit false for forall
        forward function ge gt if import in is join le load local lt meet mod ne not notin or print
        printf procedure quit random read repeat require restore return save sdiff select subset
        then time to true try until when where while xor""",
    # Those of `reservedNameList()` and `names(Top)`.
    "singular": """alias align and apply ASSUME attrib bareiss basering betti bigint bigintmat
        bracket branchTo break breakpoint char charstr chinrem cleardenom close coef coeffs
        continue contract convhull cring crossprod datetime dbprint def defined deg degBound
        degree delete denominator det diff dim div division dump echo eliminate else envelope
        ERROR eval example execute exit export exportto extgcd facstd factmodd factorize farey
        fetch fglm fglmquot find finduni Float for forif fprintf freemodule fres frwalk GCD gcd
        gen getdump groebner help highcorner hilb hilbRing homog hres I ideal if imap impart
        importfrom IN indepSet insert int interpolation interred intersect intmat intvec jacob
        janet jet kbase keepring kernel kill killattrib koszul kres laguerre lead leadcoef
        leadexp leadmonom LIB lift liftstd link list listvar load lres ludecomp luinverse lusolve
        map matrix max maxideal memory min minbase minor minpoly minres mod module modulo monitor
        monomial mpresmat mres mstd mult multBound multiplicity nameof names ncalgebra ncols
        newline newstruct NF noether not npars nres nrows number numerator nvars open oppose
        opposite option or ord ordstr package pagewidth par par2varRing parameter pardeg parstr
        pause poly polyBucket preimage prime primefactors print printf printlevel proc prune
        pyobject qhweight QQ qrds qring qslimgb quit quot quote quotient quotient1 quotient2
        quotient3 quotient4 quotient5 quotientList R random rank read reduce regularity repart
        res reservedName reservedNameList resolution restart resultant RETURN return rightstd
        ring ringlist rtimer rvar sba setring short simplex simplify size slimgb smatrix sortvec
        sprintf sqrfree sres Standard status std stdfglm stdhilb string subst system syz tensor
        test timer Top trace TRACE transpose twostd type typeof univariate uressolve vandermonde
        var variables varstr vdim vector verbose voice waitall waitfirst wedge weight weightKB
        while whileif write ZZ""",
}


def is_taken(system: str, name: str) -> bool:
    """Whether a system would not take a name as that of a new variable.

    The built-in names of Mathematica, and very many of Maple, Magma, GAP and SymPy, are capitalised
    words.
    """
    capitalised = bool(re.fullmatch("[A-Z][A-Za-z]+", name))
    if system == "mathematica":
        return capitalised or name in set("CDEIKNO") or not name.isalnum()
    if not (name.isascii() and name.isidentifier()) or name in _WORDS[system].split():
        return True
    if system in ("sage", "python") and keyword.iskeyword(name):
        return True
    return capitalised and system not in ("sage", "singular")
