"""`xlvd upgrade` and `xlvd repair`, each of which does whichever the workbook needs."""

import argparse

from xlvd.cli.console import say
from xlvd.hosts.template_vba import vba_project
from xlvd.templates.upgrade import upgrade_file


def upgrade(options: argparse.Namespace) -> int:
    say("\n".join(upgrade_file(options.file, options.output, vba=vba_project).notes))
    return 0
