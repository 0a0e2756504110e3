# Gives the `fault` message of a terminating error: its text, and the innermost place in user code.
using namespace System.Management.Automation

param([ErrorRecord] $Fault)

$ours = [IO.Path]::GetDirectoryName($PSScriptRoot) + [IO.Path]::DirectorySeparatorChar

# A method call wraps what the method threw, in words about our call.
while ($Fault.Exception -is [MethodInvocationException] -and "$($Fault.InvocationInfo.ScriptName)".StartsWith($ours) -and
    $Fault.Exception.InnerException -is [IContainsErrorRecord]) {
    $Fault = [ErrorRecord]::new($Fault.Exception.InnerException.ErrorRecord, $Fault.Exception.InnerException)
}

$origin = $Fault.Exception -is [ParseException] -and $Fault.Exception.Errors ? $Fault.Exception.Errors[0] : $null
$file, $line, $column = '', 0, 0
$message = $origin ? $origin.Message : $Fault.ToString() -replace '^The running command stopped because .*? is set to Stop: '
$frames = [regex]::Matches("$($Fault.ScriptStackTrace)", '(?m)^[^,\r\n]*, (.+\.ps[dm]?1): \D*(\d+)\r?$')
if ($origin) {
    $file, $line, $column = $origin.Extent.File, $origin.Extent.StartLineNumber, $origin.Extent.StartColumnNumber
}
else {
    foreach ($frame in $frames) {
        if ($frame.Groups[1].Value.StartsWith($ours)) { continue }
        $file, $line, $column = $frame.Groups[1].Value, [int] $frame.Groups[2].Value, 1
        $call = $Fault.InvocationInfo
        if ($call -and $call.ScriptName -eq $file -and $call.ScriptLineNumber -eq $line) { $column = $call.OffsetInLine }
        break
    }
}

$position = $file ? '{"file":' + (ConvertTo-JsonString $file) + ',"line":' + $line + ',"column":' + $column + '}' : 'null'
'{"kind":"fault","message":' + (ConvertTo-JsonString $message) + ',"position":' + $position + ',"stack":' + (ConvertTo-JsonString $Fault.ScriptStackTrace) + '}'
