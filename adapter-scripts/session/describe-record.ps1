# Gives the `record` message of a record of one of PowerShell's streams.
using namespace System.Management.Automation

param([object] $Record)

$text = ''
try {
    if ($Record -is [ErrorRecord]) {
        $stream = $Record.FullyQualifiedErrorId -like 'NativeCommandError*' ? 'native' : 'error'
        $text = $Record.ToString()
    }
    elseif ($Record -is [InformationRecord]) {
        $stream = $Record.Tags -contains 'PSHOST' ? 'host' : 'information'
        $text = "$($Record.MessageData)"
    }
    elseif ($Record -is [ProgressRecord]) {
        $stream = 'progress'
        $text = "$($Record.Activity): $($Record.StatusDescription)"
        if ($Record.PercentComplete -ge 0) { $text += " ($($Record.PercentComplete)%)" }
    }
    else {
        $stream = $Record -is [WarningRecord] ? 'warning' : $Record -is [VerboseRecord] ? 'verbose' : 'debug'
        $text = $Record.Message
    }
}
catch {
    $text = "(a message that cannot be shown: $_)"
}
'{"kind":"record","stream":"' + $stream + '","text":' + (ConvertTo-JsonString $text) + '}'
