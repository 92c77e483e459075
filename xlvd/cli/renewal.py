"""The upgrade that `xlvd run` makes on its way.

Few runs need one, and its modules are slow to load, so they are imported where they are used.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from xlvd.errors import InputError
from xlvd.templates.kit.units.book import BUILT_IN
from xlvd.templates.kit.units.systems import system_named
from xlvd.templates.outgrowing import change_in_words, earlier_format, outgrown
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.setting import set_input


class Renewal:
    """`book` is the workbook in today's format, and `settings` are those still to type into it."""

    def __init__(self, book: FileBook, settings: Sequence[tuple[str, str]]) -> None:
        self._version = earlier_format(book)
        self.book, self.settings = book, list(settings)
        if self._version is None:
            # The other settings are in the new units.
            for target, text in settings:
                if book.has(BUILT_IN) and target.casefold() == "units":
                    set_input(book, target, system_named(text))
        else:
            self._type_into_old()
        self._outgrown = outgrown(book)
        if self._outgrown:
            from xlvd.hosts.template_vba import vba_project
            from xlvd.templates.upgrade.carrying import carried

            self._change = change_in_words(book)
            vba = vba_project if book.document.has_macros else None
            self.book, self._notes, self._changed_values = carried(book, vba)

    def _type_into_old(self) -> None:
        """An address, or a name of the user's, means a cell of the workbook as they gave it."""
        book, settings, self.settings = self.book, self.settings, []
        inputs = {each.name for each in read_manifest(book)}
        for target, text in settings:
            known = "!" in target or book.has(target)
            if known:
                set_input(book, target, text)
            if not known or target.casefold() in inputs:  # the upgrade may blank an old default
                self.settings.append((target, text))

    @contextmanager
    def explaining_addresses(self) -> Iterator[None]:
        """A refused run saves nothing, so the cells that it names may not be those of the file."""
        try:
            yield
        except InputError as error:
            if self._version is not None and "!" in str(error):
                error.args = (
                    f"{error}\nThe file has format {self._version}, and these are the cells of "
                    f"format {FORMAT_VERSION}. Use `xlvd upgrade` first, and correct them there.",
                )
            raise

    def save(self, source: Path, target: Path) -> list[str]:
        """Save the workbook, and return what there is to say of an upgrade."""
        if self._outgrown is None:
            self.book.save(target)
            return []
        from xlvd.templates.upgrade import save_keeping_original

        original = save_keeping_original(self.book, source, target, self._outgrown)
        said = f"Upgraded {self._change}. The original is {original}."
        return [said, *self._notes, *self._changed_values()]
