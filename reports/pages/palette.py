"""Colours that readers with colour blindness can tell apart, after Okabe and Ito, and Tol."""

# For vehicles and policies. Red and yellow are kept for disruptions.
_SERIES = ("#0072b2", "#009e73", "#cc79a7", "#332288", "#56b4e9", "#999933", "#882255", "#6b4a12")
DISTINCT = len(_SERIES)  # after which the colours repeat
MAIN = _SERIES[0]
GOOD = _SERIES[0]
BAD = "#d55e00"
QUIET = "#6b7683"
INK = "#1c2530"
# Light to dark, so that the order survives in grey.
RAMP = ("#f5cf6b", "#f3a03c", "#e0622a", "#b3202f")
CUTS_FEW, CUTS_MANY = "#7b3294", "#14062e"
OWN_TASK = "#93b9d6"


def series(number: int) -> str:
    return _SERIES[number % len(_SERIES)]
