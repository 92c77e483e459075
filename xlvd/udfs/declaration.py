"""One declaration a worksheet function, from which every host's binding and the help are made.

@udf(source="Silvestri et al., Eq. 6", unit="kN·(s/m)^α")
def VD_C_NL(c_l: Annotated[float, positive("Linear coefficient", "kN·s/m")], ...) -> float:
    '''One sentence of help. Further paragraphs go to the reference only.'''
"""

import functools
import importlib
import inspect
import math
import pkgutil
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from xlvd.errors import InputError, InvalidInput, ValidityWarning
from xlvd.udfs.arguments import Argument, as_grid
from xlvd.udfs.cells import Cell, CellError, Grid, trimmed

_workbook_folder: ContextVar[Path | None] = ContextVar("workbook_folder", default=None)


def resolve_path(path: str) -> Path:
    """A relative path starts at the calling workbook, or else at the working folder."""
    return (_workbook_folder.get() or Path()) / Path(path).expanduser()


@dataclass(frozen=True)
class Parameter:
    name: str
    argument: Argument
    default: Any = inspect.Parameter.empty

    @property
    def optional(self) -> bool:
        return self.default is not inspect.Parameter.empty

    def read(self, value: object) -> Any:
        """None is an argument left out. A blank cell never selects a default value unseen."""
        if value is None and self.optional:
            return self.default
        if self.argument.read_quickly and (read := self.argument.read_quickly(self.name, value)):
            return read
        grid = as_grid(value)
        if not self.argument.keeps_errors:
            self._refuse_errors(grid)
        if self.default is None and not trimmed(grid):
            return None
        return self.argument.read(self.name, grid)

    def _refuse_errors(self, grid: Grid) -> None:
        for row in grid:
            for cell in row:
                if isinstance(cell, CellError):
                    error = InputError(
                        cell.reason or f"{self.name} holds {cell.code}: correct that cell first"
                    )
                    error.code = cell.code
                    raise error


@dataclass(frozen=True)
class Result:
    """What a host puts in the calling cells, and the warnings that go with it."""

    value: Cell | Grid
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Function:
    name: str
    help: str
    details: str
    source: str
    unit: str
    topic: str
    parameters: tuple[Parameter, ...]
    body: Callable[..., Any]

    def __call__(self, *values: object) -> Cell | Grid:
        if len(values) > len(self.parameters):
            raise InvalidInput(f"too many arguments: use {self.signature}")
        for parameter in self.parameters[len(values) :]:
            if not parameter.optional:
                raise InvalidInput(f"{parameter.name} is missing: use {self.signature}")
        typed = [each.read(value) for each, value in zip(self.parameters, values, strict=False)]
        try:
            return _as_cells(self.body(*typed))
        except (OverflowError, ZeroDivisionError, np.linalg.LinAlgError) as error:
            raise InputError(_OUT_OF_SCALE) from error
        except (ValueError, RuntimeError) as error:  # as SciPy's solvers raise on an overflow
            if isinstance(error, InputError) or not any(map(_is_out_of_scale, values)):
                raise
            raise InputError(_OUT_OF_SCALE) from error

    def evaluate(self, values: Sequence[object], folder: Path | None = None) -> Result:
        """Call on behalf of a host: bad input comes back as an error value with its reason."""
        token = _workbook_folder.set(folder)
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", ValidityWarning)
                value = self(*values)
        except InputError as error:
            reason = str(error) if str(error).startswith("VD_") else f"{self.name}: {error}"
            return Result(CellError(error.code, reason))
        finally:
            _workbook_folder.reset(token)
        said = (str(each.message) for each in caught if each.category is ValidityWarning)
        return Result(value, tuple(dict.fromkeys(said)))

    @property
    def is_helper(self) -> bool:
        """It serves the templates, and is kept out of the Function Wizard and the reference."""
        return self.name.endswith(("_PROBLEM", "_PROBLEMS")) or self.name in _HELPERS

    @property
    def signature(self) -> str:
        names = (f"[{each.name}]" if each.optional else each.name for each in self.parameters)
        return f"{self.name}({', '.join(names)})"


class _Functions(Mapping[str, Function]):
    """By name. Modules are imported only until the name is found, as together they are slow."""

    def __getitem__(self, name: str) -> Function:
        modules = _modules()
        while name not in DECLARED and (module := next(modules, None)):
            importlib.import_module(module)
        return DECLARED[name]

    def __iter__(self) -> Iterator[str]:
        for module in _modules():
            importlib.import_module(module)
        return iter(sorted(DECLARED))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _modules() -> Iterator[str]:
    yield from (f"{__package__}.{name}" for name in _MOST_USED.split())
    for module in pkgutil.iter_modules([str(Path(__file__).parent)], f"{__package__}."):
        yield module.name


DECLARED: dict[str, Function] = {}  # those of the modules that are imported so far
FUNCTIONS = _Functions()
_MOST_USED = (
    "plumbing problems spectra record_measures ordering models frames five_step five_step_members"
)
_HELPERS = ("VD_FINGERPRINT", "VD_FIRST_TEXT", "VD_TABLE", "VD_VALUES")
_OUT_OF_SCALE = "the result is not a finite number: check the size and units of the arguments"


def udf(*, source: str = "", unit: str = "") -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declare a worksheet function. The name stays a plain callable that raises `InputError`."""

    def declare(body: Callable[..., Any]) -> Callable[..., Any]:
        signature = inspect.signature(body, eval_str=True)
        parameters = tuple(
            Parameter(each.name, each.annotation.__metadata__[-1], each.default)
            for each in signature.parameters.values()
        )
        summary, _, details = (inspect.getdoc(body) or "").partition("\n\n")
        topic = (inspect.getdoc(inspect.getmodule(body)) or "").splitlines()[0].rstrip(".")
        function = Function(
            body.__name__, " ".join(summary.split()), details, source, unit, topic, parameters, body
        )
        DECLARED[function.name] = function

        @functools.wraps(body)
        def plain(*values: object, **named: object) -> Cell | Grid:
            if not named:
                return function(*values)
            given = signature.bind(*values, **named).arguments
            return function(*(given.get(each.name) for each in parameters))

        return plain

    return declare


def _is_out_of_scale(value: object) -> bool:
    numbers = (cell for row in as_grid(value) for cell in row if isinstance(cell, float))
    return any(number and not 1e-15 < abs(number) < 1e15 for number in numbers)


def _as_cells(result: object) -> Cell | Grid:
    """Plain cell values. Rows are made equally long, and a gap is empty text, never 0."""
    rows = as_grid(result)
    if any(isinstance(cell, float) and not math.isfinite(cell) for row in rows for cell in row):
        raise InputError(_OUT_OF_SCALE)
    width = max(map(len, rows), default=0)
    filled: Grid = [
        [*("" if cell is None else cell for cell in row), *[""] * (width - len(row))]
        for row in rows
    ]
    is_range = isinstance(result, list | tuple) or np.ndim(result) > 0  # type: ignore[arg-type]
    return (filled or [[""]]) if is_range else filled[0][0]
