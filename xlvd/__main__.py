from xlvd.cli import program

program()
