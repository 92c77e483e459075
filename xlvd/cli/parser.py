"""The commands and their options."""

import argparse
from pathlib import Path

from xlvd import __version__

# Spelt out, as importing the templates would hold up --help. A test keeps the two alike.
KINDS = (
    "five-step",
    "five-step-existing",
    "viscoelastic-mse",
    "eprrc",
    "evd-ddbd",
    "time-history",
    "self-test",
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlvd",
        description="Size viscous and viscoelastic dampers in a workbook, and prove the design "
        "by nonlinear time history.",
        epilog="Start with: xlvd new five-step school.xlsm",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xlvd {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, handler: str, purpose: str) -> argparse.ArgumentParser:
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        made = commands.add_parser(name, help=purpose, description=sentence, allow_abbrev=False)
        made.set_defaults(handler=handler)
        return made

    _describe_new(command("new", "new.new", "write a workbook: a worked example, or blank"))
    _describe_run(command("run", "run.run", "recalculate, run the time history, save and print"))
    _describe_check(command("check", "check.check", "validate workbooks, changing nothing"))
    _describe_upgrade(
        command("upgrade", "upgrade.upgrade", "carry an older workbook into today's template")
    )
    _describe_repair(
        command("repair", "upgrade.upgrade", "restore a template's cells, and keep your own work")
    )
    _describe_eval(command("eval", "evaluate.evaluate", "print the value of formulas as JSON"))
    command("install", "add_in.install", "set up the add-in for Excel and LibreOffice")
    command("uninstall", "add_in.uninstall", "remove the add-in")
    command("doctor", "add_in.doctor", "diagnose the add-in").add_argument(
        "--report", metavar="FILE", type=Path, help="also write what a bug report needs"
    )
    return parser


def _describe_new(new: argparse.ArgumentParser) -> None:
    new.add_argument("kind", metavar="KIND", choices=KINDS, help=", ".join(KINDS))
    new.add_argument("file", metavar="FILE", type=Path, help="the .xlsm file to write")
    new.add_argument("--blank", action="store_true", help="leave out the worked example")
    new.add_argument("--units", default="kN-m", help="kN-m (the default), kN-mm, tonf-m or kip-in")
    new.add_argument("--force", action="store_true", help="replace FILE if it exists")


def _describe_run(run: argparse.ArgumentParser) -> None:
    run.epilog = "Exit status: 0 saved, even if a check fails; 1 bad input; 2 unusable file."
    add = run.add_argument
    add("file", metavar="FILE", type=Path, help="a template, or a workbook with VD_ functions")
    add("-o", "--output", metavar="OUT", type=Path, help="save here, and leave FILE as it is")
    add(
        "--set",
        dest="settings",
        metavar="NAME=VALUE",
        type=_setting,
        action="append",
        default=[],
        help="type into an input, by name or as Sheet!Cell: 0.3, 30%%, or 3.2,3,3 for a column",
    )
    add(
        "--records",
        metavar="PATH",
        type=Path,
        nargs="+",
        action="extend",
        help="import ground motions from files, folders or zips",
    )
    add("--units", help="of the records that state none, such as g or m/s2")
    add("--dt", metavar="SECONDS", help="time step of the records that state none")
    add("--optimise", action="store_true", help="find the cheapest dampers that pass")
    add("--export", metavar="DIR", type=Path, help="write the model for OpenSees and ETABS")
    add("--report", metavar="OUT.pdf", type=Path, help="write the calculation report, last of all")
    add(
        "--press",
        dest="presses",
        metavar=("KEY", "PATH"),
        nargs="+",
        action="append",
        default=[],
        help="press another button, such as: --press import_pushover curve.txt",
    )
    add("-v", "--verbose", action="store_true", help="also print each step and every check")
    add("--json", action="store_true", help="print one JSON object")


def _describe_check(check: argparse.ArgumentParser) -> None:
    check.epilog = "Exit status: 0 sound, warnings included; 1 findings; 2 a file is unusable."
    check.add_argument("files", metavar="FILE", type=Path, nargs="+", help="workbooks or folders")
    check.add_argument("--strict", action="store_true", help="exit 1 unless the verdict is PASSES")
    check.add_argument("--rerun", action="store_true", help="repeat the time history, and compare")
    check.add_argument("--json", action="store_true", help="print a JSON list, an item a file")


def _describe_upgrade(upgrade: argparse.ArgumentParser) -> None:
    upgrade.epilog = "Without -o, the original is kept beside FILE, as FILE.format1.xlsm."
    add = upgrade.add_argument
    add("file", metavar="FILE", type=Path, help="a workbook made by an earlier xlvd")
    add("-o", "--output", metavar="OUT", type=Path, help="a new file; FILE is left as it is")


def _describe_repair(repair: argparse.ArgumentParser) -> None:
    repair.epilog = "Without -o, the original is kept beside FILE, as FILE.altered.xlsm."
    add = repair.add_argument
    add("file", metavar="FILE", type=Path, help="a template with cells typed over or deleted")
    add("-o", "--output", metavar="OUT", type=Path, help="a new file; FILE is left as it is")


def _describe_eval(evaluate: argparse.ArgumentParser) -> None:
    add = evaluate.add_argument
    add("formulas", metavar="FORMULA", nargs="+", help='such as "=VD_C_NL(5000, 0.2, 0.3)"')
    add("--workbook", metavar="FILE", type=Path, help="read names and cells from this workbook")


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value
