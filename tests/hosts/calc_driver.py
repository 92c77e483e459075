"""Drives one LibreOffice for the tests. Runs in LibreOffice's Python, which has `uno`."""

import contextlib
import sys
import time

import uno
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException

from xlvd.hosts.calc.extension.cells import read_range
from xlvd.hosts.calc.extension.channel import Channel, Closed
from xlvd.hosts.calc.extension.document import Document, properties

NEVER_RUN_MACROS, ALWAYS_RUN_MACROS = 0, 4


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        with contextlib.suppress(NoConnectException):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Driver(Document):
    def __init__(self, context):
        super().__init__(None)
        self.create = context.ServiceManager.createInstance
        self.desktop = self.create("com.sun.star.frame.Desktop")

    def open(self, path, macros=True):
        self.close()
        self.open_beside(path, macros)

    def turn_to(self, path):
        """Work on another open document, leaving the active one active."""
        url = uno.systemPathToFileUrl(path)
        self.model = next(each for each in self.desktop.Components if each.getURL() == url)

    def open_beside(self, path, macros=True):
        options = properties(MacroExecutionMode=ALWAYS_RUN_MACROS if macros else NEVER_RUN_MACROS)
        url = uno.systemPathToFileUrl(path)
        self.model = self.desktop.loadComponentFromURL(url, "_blank", 0, options)
        self.create("com.sun.star.awt.Toolkit").processEventsToIdle()  # OnLoad comes later
        self.desktop.setActiveFrame(self.model.getCurrentController().getFrame())

    def close(self):
        for component in list(self.desktop.Components):
            component.close(True)
        self.model = None

    def open_urls(self):
        return [component.getURL() for component in self.desktop.Components]

    def is_modified(self):
        return self.model.isModified()

    def enter(self, name, value, row=0, column=0):
        """As typing does: the cells that depend on it follow by themselves."""
        self._range(name).getCellByPosition(column, row).setDataArray(((value,),))

    def type(self, name, text):
        """Through the window, which heeds the sheet's protection and tells its listeners."""
        self.model.getCurrentController().select(self._range(name).getCellByPosition(0, 0))
        frame = self.model.getCurrentController().getFrame()
        helper = self.create("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(frame, ".uno:EnterString", "", 0, properties(StringName=text))

    def calculate_by_hand(self):
        self.model.enableAutomaticCalculation(False)

    def undo(self):
        self.model.getUndoManager().undo()

    def redo(self):
        self.model.getUndoManager().redo()

    def enter_formula(self, address, formula):
        cells = self.model.Sheets.getByIndex(0).getCellRangeByName(address)
        if ":" in address:
            cells.setArrayFormula(formula)
        else:
            cells.setFormula(formula)
        return read_range(cells)

    def select(self, address):
        cells = self.model.Sheets.getByIndex(0).getCellRangeByName(address)
        self.model.getCurrentController().select(cells)

    def protect(self, name):
        self._range(name).Spreadsheet.protect("")

    def sheets(self):
        """Every sheet's values and hidden rows."""
        found = {}
        for sheet in self.model.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(False)
            end = cursor.RangeAddress
            cells = sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)
            found[sheet.Name] = read_range(cells)
        return found

    def visible_rows(self, name):
        rows = self._range(name).Rows
        return [rows.getByIndex(i).IsVisible for i in range(rows.Count)]

    def charts(self, sheet):
        """Of each that is shown, its height as drawn and that of its cells."""
        shapes = self.model.Sheets.getByName(sheet).DrawPage
        return [
            (each.Model.getVisualAreaSize(1).Height, self._range(each.Name).Size.Height)
            for each in shapes
            if each.Name.startswith("xlvd_chart_") and each.Visible
        ]

    def sheet_is_visible(self, name):
        return self._range(name).Spreadsheet.IsVisible

    def buttons(self):
        """The label of each button on the sheets, and the macro that a click runs."""
        found = {}
        for sheet in self.model.Sheets:
            for form in sheet.DrawPage.Forms:
                for i in range(form.Count):
                    for event in form.getScriptEvents(i):
                        found[form.getByIndex(i).Label] = event.ScriptCode
        return found

    def count_buttons(self):
        return [sum(form.Count for form in sheet.DrawPage.Forms) for sheet in self.model.Sheets]

    def run_macro(self, url, *arguments):
        return self.model.getScriptProvider().getScript(url).invoke(arguments, (), ())[0]

    def menu_item(self, url):
        frame = self.model.getCurrentController().getFrame()
        self.create("com.sun.star.frame.DispatchHelper").executeDispatch(frame, url, "", 0, ())

    def menu(self):
        """The label and URL of each item that the extension adds to the menu bar."""
        provider = self.create("com.sun.star.configuration.ConfigurationProvider")
        path = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/org.xlvd.calc/Submenu"
        items = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", properties(nodepath=path)
        )
        return dict(self._items(items))

    def _items(self, items):
        for name in sorted(items.ElementNames):
            item = items.getByName(name)
            yield from [(item.Title, item.URL)] if item.URL else self._items(item.Submenu)

    def host(self, method, *arguments):
        return self.create("org.xlvd.Host").callFunction(method, arguments)

    def quit(self):
        self.close()
        with contextlib.suppress(DisposedException):
            self.desktop.terminate()


if __name__ == "__main__":
    with contextlib.suppress(Closed):
        Channel(sys.stdin.buffer, sys.stdout.buffer).serve(Driver(connect(sys.argv[1])))
