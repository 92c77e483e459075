"""The spreadsheet programs that xlvd runs in: Excel through xlwings, and LibreOffice Calc.

A cell calls a stub in its workbook. In Excel that goes through xlvd.xlam and xlwings' COM server
to excel/entry.py; in Calc, through the extension and pipes to calc/worker.py. A stub passes only a
name and its arguments, so a saved workbook works with later add-ins. Each program starts one
Python on the first call, and keeps it. Buttons are written once, in commands.py.
"""
