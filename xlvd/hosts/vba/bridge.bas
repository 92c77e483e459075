' Hands this workbook's formulas and buttons to the installed xlvd add-in, in Excel or in
' LibreOffice Calc. Nothing is calculated here. Saved workbooks keep this code, so every later
' add-in answers the same calls.
'
' There is no Option Explicit: GetProcessServiceManager and ThisComponent belong to Calc, and
' Excel must read them as empty variables.
Option Private Module

Private Const ADDIN_FILE As String = "xlvd.xlam"
Private Const CALC_SERVICE As String = "org.xlvd.Host"
Private toldMissing As Boolean

Public Function XlvdCall(functionName, arguments)
    If Not IsInstalled() Then
        If Not toldMissing Then TellMissing
        XlvdCall = MissingValue()
    ElseIf InCalc() Then
        XlvdCall = CallInCalc(functionName, arguments)
    Else
        XlvdCall = Application.Run(ADDIN_FILE & "!XlvdEvaluate", ThisWorkbook, functionName, arguments)
    End If
End Function

Public Sub XlvdPress(buttonKey)
    If Not IsInstalled() Then
        TellMissing
    ElseIf InCalc() Then
        CalcService().callFunction "press", Array(ThisComponent, buttonKey)
    Else
        Application.Run ADDIN_FILE & "!XlvdCommand", ThisWorkbook, buttonKey
    End If
End Sub

Public Sub XlvdOpened()
    On Error Resume Next  ' Excel may refuse Application.Run while it leaves Protected View
    If Not IsInstalled() Then
        If Not toldMissing Then TellMissing
    ElseIf Not InCalc() Then
        Application.Run ADDIN_FILE & "!XlvdWorkbookOpened", ThisWorkbook
    End If
End Sub

' Shows the rows that a typed choice calls for. In Calc the extension does that by itself.
Public Sub XlvdChanged()
    On Error GoTo done
    If InCalc() Then Exit Sub
    If Not IsInstalled() Then Exit Sub
    If Application.PathSeparator <> "\" Then Exit Sub  ' on macOS no formula follows its inputs
    If Not Application.Interactive Then Exit Sub  ' a button is writing
    If ThisWorkbook.Names("xlvd_rows_hidden").RefersToRange.Value > 0 Then XlvdPress "view"
done:
End Sub

Private Function InCalc() As Boolean
    InCalc = IsObject(GetProcessServiceManager)
End Function

Private Function CalcService() As Object
    Dim manager As Object
    Set manager = GetProcessServiceManager
    Set CalcService = manager.createInstance(CALC_SERVICE)
End Function

Private Function IsInstalled() As Boolean
    On Error GoTo absent
    If InCalc() Then
        If Not PythonIsHidden() Then IsInstalled = Not IsNull(CalcService())
    Else
        IsInstalled = Application.Workbooks(ADDIN_FILE).Name <> ""
    End If
absent:
End Function

' Started from an active virtual environment, Calc crashes as soon as it needs its own Python.
Private Function PythonIsHidden() As Boolean
    If Not InCalc() Then Exit Function
    If Environ("VIRTUAL_ENV") <> "" Then
        PythonIsHidden = InStr(Environ("PATH"), Environ("VIRTUAL_ENV") & "/bin") = 1
    End If
End Function

Private Sub TellMissing()
    toldMissing = True
    If PythonIsHidden() Then
        MsgBox "LibreOffice was started from a terminal with an active virtual environment, " & _
            "where it cannot run xlvd. Close it, and start it from the desktop.", vbExclamation, "xlvd"
        Exit Sub
    End If
    MsgBox "The xlvd add-in is not installed, so this workbook cannot calculate." & vbLf & vbLf & _
        "To use it, run 'xlvd install' in a terminal and restart this program. " & _
        "'xlvd doctor' says what is wrong." & vbLf & vbLf & _
        "To read its saved values, close it without saving and open it with macros disabled.", _
        vbExclamation, "xlvd"
End Sub

Private Function MissingValue()
    ' Calc would show CVErr as a number or as text.
    If InCalc() Then MissingValue = "xlvd is not available" Else MissingValue = CVErr(2029)
End Function

Private Function CallInCalc(functionName, arguments)
    Dim given(), answer, grid(), entries, i As Long, j As Long
    On Error GoTo failed
    ReDim given(0 To UBound(arguments) + 2)
    given(0) = ThisComponent
    given(1) = functionName
    For i = 0 To UBound(arguments)
        If IsObject(arguments(i)) Then
            Set given(i + 2) = arguments(i).CellRange
        ElseIf VarType(arguments(i)) <> vbError Then
            given(i + 2) = arguments(i)
        End If
    Next i
    answer = CalcService().callFunction("evaluate", given)
    If Not IsArray(answer) Then
        CallInCalc = answer
        Exit Function
    End If
    ' The answer is an array of rows, and a formula needs two dimensions.
    ReDim grid(0 To UBound(answer), 0 To UBound(answer(0)))
    For i = 0 To UBound(answer)
        entries = answer(i)
        For j = 0 To UBound(entries)
            grid(i, j) = entries(j)
        Next j
    Next i
    CallInCalc = grid
    Exit Function
failed:
    ' Calc would show 0 for a macro that stops.
    CallInCalc = "xlvd failed: " & Err.Description
End Function
