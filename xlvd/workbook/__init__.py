"""Headless workbooks: read, recalculate, validate and write back.

Cells are read with lxml, as openpyxl gives a formula or its saved value but not both, and loses
parts of a file that it saves.
"""
