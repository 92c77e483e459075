Option Explicit

Private Sub Workbook_Open()
    XlvdOpened
End Sub

Private Sub Workbook_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    XlvdChanged
End Sub
