"""The working of a check: each formula is recorded as it is evaluated, and written out on demand."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from frame2d.design.checking.steel import SECTIONS_KEPT, Steel, label
from frame2d.design.rule import FORCE, LENGTH, STRESS
from frame2d.model.units import SYSTEMS

MOMENT, AREA, MODULUS = "{force} {length}", "{length}2", "{length}3"
SECOND_MOMENT, WARPING = "{length}4", "{length}6"
# The dimension of each constant of a `Steel`.
_DIMENSIONS = {
    **dict.fromkeys(["E", "G", "fy"], STRESS),
    **dict.fromkeys(["h", "b", "tw", "tf", "r"], LENGTH),
    **dict.fromkeys(["W_el", "W_pl"], MODULUS),
    **dict.fromkeys(["I", "I_out", "I_t"], SECOND_MOMENT),
    "A": AREA,
    "I_w": WARPING,
}
# A symbol such as N_pl,Rd. A comma that parts the arguments of min or max has a space after it.
_SYMBOL = re.compile(r"[A-Za-zΑ-ω][A-Za-z0-9Α-ω_]*(?:,[A-Za-z0-9]+)*")

# A code's symbol for each constant of a section: {"f_y": "fy", ...}.
Notation = Callable[[Steel], Mapping[str, str]]

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

__all__ = ["AREA", "FORCE", "LENGTH", "MODULUS", "MOMENT", "STRESS", "Line", "Notation", "Outcome", "Working"]


@dataclass(frozen=True)
class Line:
    """One line of the working. A remark has only a `formula`, in words, and perhaps a `clause`.

    Attributes:
        symbol: What is worked out.
        formula: In symbols; for a value that is given, what it is.
        numbers: The formula with its numbers put in; empty for a value that is given.
        value: The answer, in the frame's units.
        unit: Its unit.
        clause: Where the formula comes from.
    """

    symbol: str
    formula: str
    numbers: str
    value: float | None
    unit: str
    clause: str


# The symbol, the formula or the words, the value, the dimension, the clause, and whether it is a formula.
_Step = tuple[str, str, float | None, str, str, bool]


class Working:
    """A record of steps. It starts with those of any earlier workings that it is given."""

    def __init__(self, *earlier: "Working") -> None:
        self.steps: list[_Step | Steel] = []
        for each in earlier:
            self.steps += each.steps

    def use(self, steel: Steel) -> "Working":
        """From here on, formulas may name the constants of this section."""
        self.steps.append(steel)
        return self

    def given(self, symbol: str, words: str, value: float, dimension: str = "", clause: str = "") -> float:
        self.steps.append((symbol, words, value, dimension, clause, False))
        return value

    def let(self, symbol: str, formula: str, value: float, dimension: str = "", clause: str = "") -> float:
        """`formula` must give `value` when each symbol has its latest value."""
        self.steps.append((symbol, formula, value, dimension, clause, True))
        return value

    def say(self, words: str, clause: str = "") -> None:
        self.steps.append(("", words, None, "", clause, False))

    def conclude(self, formula: str, ratio: float, clause: str) -> "Outcome":
        return Outcome(self.let("utilisation", formula, ratio, "", clause), clause, self)

    def lines(self, notation: Notation) -> tuple[Line, ...]:
        """Each constant of the section gets a line of its own before the first formula that names it."""
        lines: list[Line] = []
        known: dict[str, float] = {}
        steel = next(step for step in self.steps if isinstance(step, Steel))
        names = vars(SYSTEMS[steel.units])
        for step in self.steps:
            if isinstance(step, Steel):
                steel = step
                continue
            symbol, formula, value, dimension, clause, is_formula = step
            constants = notation(steel)
            for name in filter(constants.__contains__, _SYMBOL.findall(formula) if is_formula else ()):
                constant = getattr(steel, constants[name])
                if known.get(name) != constant:
                    known[name] = constant
                    unit = _DIMENSIONS[constants[name]].format_map(names)
                    lines.append(
                        Line(name, f"of {label(steel.section, steel.units)}", "", constant, unit, "")
                    )
            numbers = _with_numbers(formula, known) if is_formula else ""
            value = None if value is None else float(value)
            line = Line(symbol, formula, numbers, value, dimension.format_map(names), clause)
            if known.get(symbol) != value or line not in lines:  # else two steps needed the same thing
                lines.append(line)
            if value is not None:
                known[symbol] = value
        return tuple(lines)


class Outcome(NamedTuple):
    """Of one check under one set of forces."""

    ratio: float
    clause: str
    working: Working


def remembered(
    rule: Callable[Concatenate[Working, _Arguments], _Answer],
) -> Callable[Concatenate[Working, _Arguments], _Answer]:
    """For a rule that is asked the same again and again. It is worked once, and then its steps are copied.

    It must depend on its arguments alone, and they must never change. If it raises, it leaves no steps.
    """

    @lru_cache(SECTIONS_KEPT)
    def worked(*arguments: Any, **options: Any) -> tuple[_Answer, Working]:
        w = Working()
        return rule(w, *arguments, **options), w

    @wraps(rule)
    def recalled(w: Working, /, *arguments: Any, **options: Any) -> _Answer:
        answer, working = worked(*arguments, **options)
        w.steps += working.steps
        return answer

    return recalled


def figures(value: float) -> str:
    """To four significant figures, with an exponent only if it is very large or small."""
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return np.format_float_positional(value + 0.0, 4, fractional=False, trim="-")
    return f"{value:.4g}"


def _with_numbers(formula: str, known: Mapping[str, float]) -> str:
    def number(found: re.Match[str]) -> str:
        if found[0] not in known:
            return found[0]
        text = figures(known[found[0]])
        return f"({text})" if "e" in text or text[0] == "-" else text

    return _SYMBOL.sub(number, formula)
