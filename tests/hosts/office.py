"""A real LibreOffice whose profile and extensions are in a scratch folder."""

import functools
import os
import secrets
import shutil
import signal
import subprocess
import threading
from pathlib import Path

import pytest

from xlvd.hosts.calc import installation
from xlvd.hosts.calc.book import CalcBook
from xlvd.hosts.calc.extension.channel import Channel
from xlvd.hosts.machine import Machine

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 240  # s for one call, after which LibreOffice is ended and the test fails


_LOCALE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop></item>
</oor:items>"""


def scratch_machine(folder, locale=""):
    """LibreOffice reads the last two from the environment before its own settings."""
    if not shutil.which("soffice") or not shutil.which("unopkg"):
        pytest.skip("needs LibreOffice Calc with its Python support, on the PATH")
    folder.mkdir(exist_ok=True)
    if locale:
        (settings := folder / "profile/user").mkdir(parents=True)
        (settings / "registrymodifications.xcu").write_text(_LOCALE.format(locale))
    environ = os.environ | {
        "HOME": str(folder),
        "XDG_CONFIG_HOME": str(folder / ".config"),
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
    }
    return Machine(system="linux", home=folder, environ=environ)


@functools.cache
def uno_python():
    bundled = Path(shutil.which("soffice")).resolve().with_name("python")
    for python in (bundled, Path("/usr/bin/python3")):
        if python.exists() and Machine().run([python, "-c", "import uno"])[0]:
            return python
    pytest.skip("needs a Python that can import uno (python3-uno)")


class Office:
    """`office.method(...)` calls that method of `calc_driver.Driver`."""

    def __init__(self, machine):
        pipe = f"xlvd_test_{secrets.token_hex(6)}"
        driver = [uno_python(), "-B", Path(__file__).with_name("calc_driver.py"), pipe]
        self._office = subprocess.Popen(
            ["soffice", "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"],
            env=installation.environment(machine),
            start_new_session=True,
        )
        self._driver = subprocess.Popen(
            driver,
            env=machine.environ | {"PYTHONPATH": str(ROOT)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._channel = Channel(self._driver.stdout, self._driver.stdin)
        self.book = CalcBook(self._call)

    def __getattr__(self, method):
        return functools.partial(self._call, method)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.quit()
            self._office.wait(60)
        finally:
            self._kill()
            self._driver.communicate()

    def click(self, label, *paths):
        """Run the macro of the sheet's button. Returns its message and whether it succeeded."""
        if paths:
            self.host("choose", *paths)
        self.run_macro(self.buttons()[label])
        return self.host("last_message")

    def choose_from_menu(self, label, *paths):
        if paths:
            self.host("choose", *paths)
        self.menu_item(self.menu()[label])
        return self.host("last_message")

    def _call(self, method, *arguments):
        plain = [str(each) if isinstance(each, Path) else each for each in arguments]
        watchdog = threading.Timer(PATIENCE, self._kill)
        watchdog.start()
        try:
            return self._channel.call(None, method, *plain)
        finally:
            watchdog.cancel()

    def _kill(self):
        if self._office.poll() is None:
            os.killpg(self._office.pid, signal.SIGKILL)
            self._office.wait()
