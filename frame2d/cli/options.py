"""Every flag, defined once, and the reading of its text into what the analyses take."""

import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterable
from typing import Any

import frame2d as f2
from frame2d.analysis.accuracy import MOST_MODES
from frame2d.analysis.imperfections import Imperfection
from frame2d.model.cases import Factors
from frame2d.model.checks import tidy
from frame2d.model.supports import FREEDOMS


def ratio(text: str) -> float:
    """A number, which may be a fraction such as 1/200."""
    above, line, below = text.partition("/")
    try:
        return float(above) / (float(below) if line else 1)
    except (ValueError, ZeroDivisionError):
        raise ArgumentTypeError(f"{text!r} is not a number; write it as 0.005 or 1/200") from None


def ordinal(text: str) -> int:
    """A mode as the tables number it, from 1, turned into its index."""
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MOST_MODES):
        raise ArgumentTypeError(f"{text!r} is not the number of a mode, from 1 to {MOST_MODES}")
    return int(text) - 1


def pair(text: str) -> tuple[str, float]:
    name, sign, value = text.rpartition("=")
    if not sign:
        raise ArgumentTypeError(f"{text!r} has no value; write it as {text}=1/200")
    return name, ratio(value)


def field(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (sign and name.strip()):
        raise ArgumentTypeError(f"{text!r} is not a field; write it as Project=Depot")
    return name.strip(), value.strip()


def mode_shape(text: str) -> f2.ModeShape:
    mode, amplitude = pair(text)
    return f2.ModeShape(ordinal(mode), amplitude)


def until(text: str) -> float | dict[str, Any]:
    """A factor, or NODE:uy=VALUE."""
    if "=" not in text:
        return ratio(text)
    place, value = pair(text)
    node, colon, freedom = place.rpartition(":")
    if not colon:
        raise ArgumentTypeError(f"{text!r} lacks a node or a freedom; write it as B:uy=-90")
    return {"node": node, freedom: value}


def _flag(metavar: str, help: str, **more: Any) -> dict[str, Any]:
    return {"metavar": metavar, "help": help, **more}


def _loads(help: str) -> dict[str, Any]:
    return _flag("NAME", help, action="append")


# A flag that is not given is left out, so that the defaults are those of the Python calls.
FLAGS: dict[str, dict[str, Any]] = {
    "--modes": _flag("N", "how many modes to find", type=int),
    "--mode": _flag("N", "the one mode to show, numbered from 1", type=ordinal),
    "--below": _flag("FACTOR", "find every factor below this one", type=ratio),
    "--load": _loads("a case or combination, or NAME=FACTOR; repeat to add (default: every case not held)"),
    "--held": _loads("a load that stays as it is while --load is scaled"),
    "--preload/--load": _loads("a load whose axial forces soften or stiffen the frame (default: none)"),
    "--order": {"type": int, "choices": [1, 2], "help": "first or second order (default: 2)"},
    "--only": _loads("a case or combination to take; repeat for more (default: every combination)"),
    "--limit-state": {"choices": ["strength", "service"], "help": "take only those combinations"},
    "--mass": {"choices": ["consistent", "lumped"], "help": "the mass matrix (default: consistent)"},
    "--mass-from": _loads("add the mass whose weight is this load"),
    "--sway": _flag("ANGLE", "lean the frame to the right: 1/200; or to the left: -1/200", type=ratio),
    "--bow": _flag("MEMBER=RATIO", "bend a member: left=1/300; repeat for more", type=pair, action="append"),
    "--mode-shape": _flag("N=SIZE", "start from a buckling mode: 1=0.02", type=mode_shape, action="append"),
    "--until": _flag("END", "stop at a factor, or at a displacement: B:uy=-90", type=until),
    "--points": _flag("N", "stop a little past N critical points (default: 1)", type=int),
    "--branch": {"type": int, "choices": [1, -1], "help": "leave at the first bifurcation, either way"},
    "--amplitude": _flag(
        "SIZE", "the size of an imperfection; repeat for more", type=ratio, action="append", dest="amplitudes"
    ),
    "--hold": _flag(
        "NODE", "a node held in non-sway; repeat for more (default: the joints)", action="append"
    ),
    "--node": _flag("NODE", "a braced node; repeat for more", action="append", required=True, dest="nodes"),
    "--dof": {"choices": FREEDOMS, "help": "the direction of the brace (default: ux)"},
    "--fraction": _flag("PART", "the part of the fully braced factor to reach", type=ratio),
    "--member": _flag("NAME", "only this column; repeat for more", action="append", dest="members"),
    "--code": {"choices": ["en1993", "aisc"], "required": True, "help": "EN 1993-1-1, or AISC 360"},
    "--method": {"choices": ["LRFD", "ASD"], "type": str.upper, "help": "for AISC (default: LRFD)"},
    "--gamma-M0": _flag("FACTOR", "for EN 1993, on cross-sections (default: 1)", type=ratio),
    "--gamma-M1": _flag("FACTOR", "for EN 1993, on buckling (default: 1)", type=ratio),
    "--working": _flag("MEMBER", "print all its working; repeat for more", action="append", dest="members"),
    "--non-sway": {"action": "store_true", "help": "hold the joints horizontally"},
    "--fy": _flag("STRESS", "the yield stress of sections that have none, in the model's units", type=ratio),
    "--worst": {"action": "store_true", "help": "lean by 1/200 and bow by 1/1000, in the worst directions"},
    "--strain-limit": _flag("STRAIN", "stop at this strain if there is no peak (default: 0.05)", type=ratio),
    "--compare": {"action": "store_true", "help": "set first yield, collapse and buckling beside it"},
    "--bending-only": {"action": "store_true", "help": "leave axial force out of the plastic hinges"},
    "--tol": _flag(
        "ERROR", "the relative error allowed (default: 1e-6; design 1e-5; capacity 1e-3)", type=ratio
    ),
    "--elements": _flag("N", "a fixed mesh with N elements in each member, not refined", type=int),
    "--degree": _flag("N", "the degree of a fixed mesh (default: 3, the textbook element)", type=int),
    "--json": {"action": "store_true", "help": "print JSON instead of text"},
    "--csv": _flag("PATH", "write the tables to a .csv file"),
    "--export": _flag(
        "PATH", "write a page to explore: .html; shapes for ParaView: .vtu, .pvd and others; or tables: .xlsx"
    ),
    "--plot": _flag("PATH", "write a figure: .png, .svg, .pdf"),
    "--report": _flag("PATH", "write the calculation to hand in, as an .html file"),
    "--capacity": {"action": "store_true", "help": "add the capacity under the governing load to the report"},
    "--title": _flag("TEXT", "the heading of the report"),
    "--field": _flag(
        "NAME=TEXT", "for the title block: Project=Depot; repeat for more", type=field, action="append"
    ),
    "--paper": {
        "choices": ["A4", "Letter"],
        "type": str.capitalize,
        "help": "default: Letter for inches or feet",
    },
    "--output/-o": _flag("PATH", "the .html file (default: the model's name, with .html)"),
}
_LOADS = "load", "held", "preload", "mass_from"
_AS_GIVEN = (
    "modes", "below", "mass", "hold", "nodes", "dof", "fraction", "members", "tol", "until", "points",
    "branch", "amplitudes", "fy", "strain_limit",
)  # fmt: skip
# How every negative number and fraction starts, and no flag does.
_NEGATIVE = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)


def with_negatives_attached(words: Iterable[str]) -> list[str]:
    """The command line with `--sway -1/200` as `--sway=-1/200`.

    argparse knows only plain decimals as negative numbers, and takes -1/200 or -1e-3 for a flag.
    """
    attached: list[str] = []
    for word in words:
        follows_flag = bool(attached) and _takes_value(attached[-1])
        if follows_flag and _NEGATIVE.match(word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _takes_value(word: str) -> bool:
    for names, settings in FLAGS.items():
        if word in names.split("/"):
            return settings.get("action") != "store_true"
    return False


def keywords(arguments: Namespace, frame: f2.Frame) -> dict[str, Any]:
    """The flags that were given, as the keywords of an analysis."""
    given = vars(arguments)
    found = {key: given[key] for key in _AS_GIVEN if key in given}
    found |= {key: _factors(given[key], frame) for key in _LOADS if key in given}
    if mesh := {key: given[key] for key in ("elements", "degree") if key in given}:
        found["mesh"] = f2.Mesh(**mesh)
    if imperfections := _imperfections(given):
        found["imperfections"] = imperfections
    if "bending_only" in given:
        found["axial"] = False
    if "non_sway" in given:
        found["sway"] = False
    return found


def page_keywords(arguments: Namespace) -> dict[str, Any]:
    """The flags for the page of a report, as keywords of `report`."""
    given = vars(arguments)
    fields = {"title_block": dict(given["field"])} if "field" in given else {}
    return {key: given[key] for key in ("title", "paper", "capacity") if key in given} | fields


def _factors(texts: list[str], frame: f2.Frame) -> str | Factors:
    known = {tidy(name) for name in (*frame.cases, *frame.combinations)}
    plain = [text for text in texts if "=" not in text or tidy(text) in known]
    if len(texts) == len(plain) == 1:
        return texts[0]
    factors: Factors = {}
    for text in texts:
        try:
            name, factor = (text, 1.0) if text in plain else pair(text)
        except ArgumentTypeError as error:
            raise f2.ModelError(f"the load {text!r}: {error}") from None
        factors[name] = factors.get(name, 0.0) + factor
    return factors


def _imperfections(given: dict[str, Any]) -> list[Imperfection]:
    sways = [f2.Sway(given["sway"])] if "sway" in given else []
    return [*sways, *(f2.Bow(*bow) for bow in given.get("bow", ())), *given.get("mode_shape", ())]
