"""pyOpenVBA's VBA interpreter and Excel object model, with the few members added that xlvd uses.

It is not Excel. It runs the built add-in's and workbooks' own VBA, with Excel's rules for Variants,
arrays and typed text, but it does not call a function from a cell: tests call the wrappers.
"""

import re
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.apps.excel._model import Application, Workbook
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import Interpreter
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAErrorValue, error

from tests.hosts.pywin32_stand_in import Dispatch, to_python, to_vba

MOST_CALLS = 600  # to Excel's process, for one press of Run
# In place of xlwings' module on macOS, which needs AppleScript.
_XLWINGS_ON_MAC = "Function RunPython(command As String)\nDebug.Print command\nEnd Function\n"
# The interpreter has no addresses, so a text stands for its own.
_POINTERS = "Function StrPtr(text)\nStrPtr = text\nEnd Function\n"
_DECLARE = re.compile(r'^.*Declare PtrSafe Function (\w+) Lib "(.+?)".*?\((.*)\).*$', re.MULTILINE)

Workbook.vba_add_member(
    MemberSpec(
        "IsAddin",
        "property",
        getter=lambda book: getattr(book, "is_addin", False),
        setter=lambda book, value: setattr(book, "is_addin", value),
    )
)
Workbook.vba_add_member(
    MemberSpec(
        "SaveCopyAs",
        "method",
        getter=lambda book, path: Path(path).write_bytes(Path(book.FullName()).read_bytes()),
        parameters=("path",),
    )
)


class Server(VBAObject):
    """xlwings' server object. As through COM, its exceptions reach VBA as errors."""

    def __init__(self, python, serve=Dispatch):
        self.python, self.serve = python, serve

    @method
    def CallUDF(self, *arguments):
        return self._call("CallUDF", arguments)

    @method
    def Bool(self, *arguments):
        return self._call("Bool", arguments)

    def _call(self, name, arguments):
        try:
            answer = getattr(self.python, name)(*(to_python(a, self.serve) for a in arguments))
        except Exception as failure:
            raise error(440, repr(failure)) from failure
        return to_vba(answer)


class Windows:
    """The functions that the add-in declares. Each may replace its arguments in `given`."""

    def __init__(self, excel):
        self.excel, self.pages, self.filter = excel, [], 7

    def LoadLibrary(self, library, given):
        return 1

    def XLPyDLLActivateAuto(self, library, given):
        self.excel.commands.append(given[1])
        python = self.excel.python
        given[0] = Server(python) if python else "Could not create Python process"
        return int(not python)

    def CoRegisterMessageFilter(self, library, given):
        given[1], self.filter = self.filter, int(given[0])
        return 0

    def MessageBoxW(self, library, given):
        self.excel.dialogs.append(("MessageBoxW", given[1], given[3], given[2]))
        return 1

    def ShellExecuteW(self, library, given):
        self.pages.append(given[2])
        return 33


def _forwarded(declared):
    """The interpreter cannot call a DLL, so a Declare becomes a function that asks `Windows`."""
    name, library, listed = declared.groups()
    parameters = re.findall(r"(ByRef|ByVal) (\w+)", listed)
    names = ", ".join(each for _, each in parameters)
    returned = "".join(
        f"If IsObject(Application.Given({i})) Then Set {each} = Application.Given({i}) "
        f"Else {each} = Application.Given({i})\n"
        for i, (passing, each) in enumerate(parameters)
        if passing == "ByRef"
    )
    call = f'{name} = Application.CallWindows("{name}", "{library}", {names})'
    return f"Private Function {name}({names})\n{call}\n{returned}End Function\n"


def _runnable(code, mac):
    code = re.sub(r"(?m)^(\s*#.*?) *'.*", r"\1", code)  # it takes no comment after a directive
    code = strip_directives(code, constants={"Mac": int(mac), "VBA7": 1, "Win64": 1})
    forwarded = "".join(map(_forwarded, _DECLARE.finditer(code)))
    return _DECLARE.sub("", code).replace("As LongPtr", "As Variant") + "\n" + forwarded


class Dialog(VBAObject):
    def __init__(self, excel, number):
        self.excel, self.number = excel, int(number)

    @method
    def Show(self):
        self.excel.printed.append(f"dialog {self.number}")
        return True


class FolderPicker(VBAObject):
    def __init__(self, chosen):
        self.chosen = chosen

    @method
    def Show(self):
        return bool(self.chosen)

    @method
    def SelectedItems(self, index):
        return self.chosen


class Control(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


class Project(ExcelBridge):
    """One workbook's VBA, in which ThisWorkbook is that workbook."""

    def __init__(self, excel, book, path):
        super().__init__(excel)
        self.book = book
        self.interpreter = Interpreter(self)
        self.interpreter.dialogs, self.interpreter.console = excel.dialogs, excel.printed
        with ExcelFile(path) as file:
            for module in file.vba_project().modules:
                if module.kind is VBAModuleKind.standard or module.name == "ThisWorkbook":
                    on_mac = excel.mac and module.name == "xlwings"
                    code = _runnable(_XLWINGS_ON_MAC if on_mac else module.body, excel.mac)
                    name = "Events" if module.name == "ThisWorkbook" else module.name
                    self.interpreter.add_module(code, name=name)
        self.interpreter.add_module(_POINTERS, name="Pointers")

    def global_object(self, name):
        if name == "getprocessservicemanager":
            return EMPTY  # as VBA reads any undeclared name; this interpreter refuses them
        return self.book if name == "thisworkbook" else super().global_object(name)

    def run(self, macro, *arguments):
        return self.interpreter.run(macro, list(arguments))

    def cells(self, address):
        return self.book.sheets_[0].vba_get("Range", [address])


class Excel(Application):
    vba_type_name = "Application"

    def __init__(self, python=None, mac=False):
        super().__init__()
        self.python, self.mac = python, mac
        self.projects, self.described = {}, {}
        self.dialogs, self.printed = [], []
        self.windows, self.commands, self.given = Windows(self), [], []
        self.settings = {"Interactive": True, "EnableCancelKey": 1, "CalculationInterruptKey": 2}
        self.chosen = False  # what a file picker returns
        self.caller = VBAErrorValue(2023)
        self.on_calculation = lambda: None

    @property
    def messages(self):
        return [prompt for _, prompt, _, _ in self.dialogs]

    def open(self, path):
        before = self.active_book
        book = self.workbooks_.Open(Filename=str(path))
        project = self.projects[path.name] = Project(self, book, path)
        if path.suffix == ".xlam":
            book.is_addin, self.active_book = True, before
        else:
            project.run("Events.Workbook_Open")
        return project

    @property
    def state(self):
        """What a button changes while it runs."""
        names = (*self.settings, "Calculation", "DisplayAlerts", "StatusBar")
        return {name: self.vba_get(name) for name in names}

    def click_ribbon(self, tag):
        self.projects["xlvd.xlam"].run("XlvdInterface.XlvdRibbonClick", Control(tag))

    @member
    def PathSeparator(self):
        return "/" if self.mac else "\\"

    @member
    def ActiveWorkbook(self):
        return self.active_book or NOTHING

    @member
    def Caller(self):
        return self.caller

    @method
    def Run(self, Macro=MISSING, *arguments):
        file, _, macro = Macro.partition("!")
        return self.projects[file].run(macro, *arguments)

    @member
    def Hwnd(self):
        return 0

    @method
    def CallWindows(self, name, library, *arguments):
        self.given = list(arguments)
        return to_vba(getattr(self.windows, name)(library, self.given))

    @method
    def Given(self, index):
        return self.given[int(index)]

    @method
    def Calculate(self):
        super().Calculate()
        self.on_calculation()
        return EMPTY

    @method
    def CalculateFull(self):
        return self.Calculate()

    @method
    def FileDialog(self, kind):
        return FolderPicker(self.chosen)

    @method
    def Dialogs(self, number):
        return Dialog(self, number)

    @method
    def GetOpenFilename(self, Title=MISSING, MultiSelect=MISSING):
        return to_vba(self.chosen)

    @method
    def GetSaveAsFilename(self, InitialFileName=MISSING, FileFilter=MISSING, Title=MISSING):
        return self.chosen

    @method
    def MacroOptions(
        self, Macro=MISSING, Description=MISSING, Category=MISSING, ArgumentDescriptions=MISSING
    ):
        file, _, function = Macro.rpartition("!")
        if getattr(self.projects[file[1:-1].replace("''", "'")].book, "is_addin", False):
            raise error(1004, "Cannot edit a macro on a hidden workbook")
        self.described[file, function] = [Description, *to_python(ArgumentDescriptions)]
        return EMPTY


for _name in ("Interactive", "EnableCancelKey", "CalculationInterruptKey"):
    Excel.vba_add_member(
        MemberSpec(
            _name,
            "property",
            getter=lambda excel, name=_name: excel.settings[name],
            setter=lambda excel, value, *_, name=_name: excel.settings.update({name: value}),
        )
    )
