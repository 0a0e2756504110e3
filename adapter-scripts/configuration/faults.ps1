# Dot-source this to note what is wrong with a configuration, and where.
using namespace System.Management.Automation.Language

# The innermost place in a user's file that is running.
function Get-UserPlace {
    foreach ($frame in [runspace]::DefaultRunspace.Debugger.GetCallStack()) {
        $extent = $frame.Position
        if ($extent.File -and -not $extent.File.StartsWith($Compilation.OurFolder)) { return ConvertTo-Place $extent }
    }
}

# Code that was built from text is blamed on what runs it.
function ConvertTo-Place([IScriptExtent] $Extent) {
    $Extent.File ? @{ file = $Extent.File; line = $Extent.StartLineNumber; column = $Extent.StartColumnNumber } : (Get-UserPlace)
}

# Node suggests the name $Among those that $NearTo may be a slip for.
function Add-Fault([string] $Summary, [string] $Detail, [hashtable] $Place, [string] $NearTo, [string[]] $Among) {
    $Compilation.Faults.Add(@{ summary = $Summary; detail = Restore-Keyword $Detail; place = $Place; nearTo = $NearTo; among = $Among ?? @() })
}

# Ends the run where there are faults. They count even if the script catches this.
function Assert-NoFault {
    if ($Compilation.Faults.Count) { throw 'The configuration has faults.' }
}

function Stop-Compilation([string] $Summary, [string] $Detail, [hashtable] $Place = (Get-UserPlace), [string] $NearTo, [string[]] $Among) {
    Add-Fault $Summary $Detail $Place $NearTo $Among
    Assert-NoFault
}

# Asks Node. It refuses with a fault of its own, and then there is no answer.
function Request-Answer([hashtable] $Question) {
    $answer = & $Compilation.Ask (ConvertTo-JsonItem (, $Question))
    if (-not $answer) { Add-Fault '' '' }
    $answer
}
