"""The UNO service that the templates' macros and the xlvd menu call."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import uno
import unohelper
from com.sun.star.sheet import XFunctionAccess
from com.sun.star.task import XJobExecutor
from com.sun.star.util import XChangesListener

from . import buttons, charts, dialogs
from .cells import read_argument, to_calc
from .channel import RemoteError
from .document import Document, properties
from .launcher import Worker, WorkerFailed

_MACROS_AS_CONFIGURED = 3  # MacroExecMode.USE_CONFIG
_HIDDEN_ROWS = "xlvd_rows_hidden"
_WITH_CHILDREN = 1  # InvalidateStyle.CHILDREN


class Window(Document):
    """A document, and what the worker may ask of the user who is looking at it."""

    def __init__(self, session: Session, model: Any) -> None:
        super().__init__(model)
        self._session = session
        self._ranges: dict[str, Any] = {}  # it lives for one command

    @contextmanager
    def held(self) -> Iterator[None]:
        """While a button runs, take no typing, and keep automatic calculation on.

        An input typed meanwhile would be stamped as the one that the results came from.
        With automatic calculation off, Calc still works out an array formula that is read or
        drawn, from the old values of the formulas before it, and then takes it for current.
        """
        frame = self.model.getCurrentController().getFrame().getContainerWindow()
        automatic = self.model.isAutomaticCalculationEnabled()
        frame.setEnable(False)
        self.model.enableAutomaticCalculation(True)
        try:
            self.progress("xlvd is working")
            if not automatic:
                self.recalculate_all()
            yield
        finally:
            frame.setEnable(True)
            self.progress("")
            self.model.enableAutomaticCalculation(automatic)
            frame.invalidate(_WITH_CHILDREN)  # conditional formats may be drawn from old values

    @contextmanager
    def quickened(self) -> Iterator[None]:
        """Without a record for Undo, new row heights and a new picture for each range written."""
        model = self.model
        before = model.IsUndoEnabled, model.IsAdjustHeightEnabled
        model.IsUndoEnabled = model.IsAdjustHeightEnabled = False
        model.lockControllers()
        try:
            yield
        finally:
            model.unlockControllers()
            model.IsUndoEnabled, model.IsAdjustHeightEnabled = before

    def _range(self, name: str) -> Any:
        if name not in self._ranges:
            self._ranges[name] = super()._range(name)
        return self._ranges[name]

    def ask(self, wanted: str) -> list[str]:
        chosen, self._session.chosen = self._session.chosen, None
        return dialogs.ask(self._session.context, wanted) if chosen is None else chosen

    def open(self, path: str) -> None:
        self._session.desktop.loadComponentFromURL(
            uno.systemPathToFileUrl(path), "_blank", 0, self._session.load_options()
        )


class Typing(unohelper.Base, XChangesListener):
    """Shows the rows that a typed choice calls for."""

    def __init__(self, session: Session, model: Any) -> None:
        self._session, self._model = session, model
        self._has_undone = False

    def changesOccurred(self, _: Any) -> None:
        """Undo and Redo call this too, and a further change in the middle of one crashes Calc."""
        undo = self._model.getUndoManager()
        may_be_redo, self._has_undone = self._has_undone, undo.isRedoPossible()
        if may_be_redo or self._has_undone or not self._rows_are_hidden():
            return
        undo.enterUndoContext("Update view")
        try:
            self._session.press(self._model, "view")
        finally:
            undo.leaveUndoContext()

    def _rows_are_hidden(self) -> bool:
        window = Document(self._model)
        if self._session.is_busy or not window.locate(_HIDDEN_ROWS):
            return False
        hidden = window.read(_HIDDEN_ROWS, 1, 1)[0][0]
        return isinstance(hidden, float) and hidden > 0

    def disposing(self, _: Any) -> None:
        self._model = None


class Session:
    """What `Host.callFunction` offers. Saved workbooks call evaluate and press."""

    def __init__(self, context: Any) -> None:
        self.context = context
        self.desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        self.chosen: list[str] | None = None
        self._worker: Worker | None = None
        self._message = ("", True)
        self._calls = 0
        self.is_busy = False

    def evaluate(self, model: Any, name: str, *values: Any) -> Any:
        self._calls += 1
        window = Window(self, model)
        arguments = [read_argument(value) for value in values]
        zeros = [i for i, value in enumerate(values) if value == 0]
        try:
            return to_calc(self._call(window, "evaluate", name, arguments, zeros, window.folder()))
        except (WorkerFailed, RemoteError) as failure:
            if self._message != (str(failure), False):  # once, not for every cell
                self._tell(model, str(failure), False)
            return to_calc({"error": "#VALUE!"})

    def press(self, model: Any, key: str) -> None:
        window = Window(self, model)
        with window.held(), window.quickened() if key == "run" else nullcontext():
            self.is_busy = True
            try:
                message, ok = self._call(window, "command", key)
            except (WorkerFailed, RemoteError) as failure:
                message, ok = str(failure), False
            finally:
                self.is_busy = False
        charts.restore(model)
        self._tell(model, message, ok)

    def opened(self, model: Any) -> None:
        """Calculate, or Calc would show the saved values, whichever release they came from."""
        modified = model.isModified()
        model.calculateAll()
        with suppress(WorkerFailed):  # the formulas have told of it
            buttons.restore(model, self._call(Window(self, model), "labels"))
        charts.restore(model)
        model.addChangesListener(Typing(self, model))
        model.setModified(modified)

    def choose(self, *paths: str) -> None:
        """For scripts: answer the next file picker without showing it."""
        self.chosen = list(paths)

    def last_message(self) -> tuple[str, bool]:
        """For scripts: the text of the last message box, and whether it told of success."""
        return self._message

    def calls(self) -> int:
        """For scripts: how many worksheet functions have been evaluated."""
        return self._calls

    def load_options(self) -> tuple[Any, ...]:
        """Ask about macros as File > Open does. Without these Calc disables them unasked."""
        handler = self.context.ServiceManager.createInstance("com.sun.star.task.InteractionHandler")
        return properties(MacroExecutionMode=_MACROS_AS_CONFIGURED, InteractionHandler=handler)

    def _call(self, window: Window, method: str, *arguments: Any) -> Any:
        if self._worker is None or not self._worker.running:
            self._worker = Worker.installed()
        return self._worker.call(window, method, *arguments)

    def _tell(self, model: Any, message: str, ok: bool) -> None:
        self._message = (message, ok)
        if message:
            dialogs.tell(self.context, model, message, ok)


class Host(unohelper.Base, XFunctionAccess, XJobExecutor):
    """Calc makes a new one for every call, so the state is in one shared `Session`."""

    _session: Session | None = None

    def __init__(self, context: Any, *_: Any) -> None:
        if Host._session is None:
            Host._session = Session(context)
        self.session = Host._session

    def callFunction(self, method: str, arguments: tuple[Any, ...]) -> Any:
        return getattr(self.session, method)(*arguments)

    def trigger(self, key: str) -> None:
        """An item of the xlvd menu was chosen."""
        self.session.press(self.session.desktop.getCurrentComponent(), key)
