"""Excel, through xlwings: the add-in file, and the Python that its VBA calls.

It departs from xlwings' usual set-up in three ways. One UDF serves all, with raw values, because
the converters turn blanks, empty text and errors alike into None. The interpreter is written into
the add-in, so that no workbook chooses the program to start. The server's command line names no
workbook, so that one Python serves all and a OneDrive path cannot upset imports.
"""
