# Passes the lines of a program's stderr on to PowerShell's streams.

function Test-Shown([Management.Automation.ActionPreference] $Preference) {
    $Preference -notin 'SilentlyContinue', 'Ignore'
}

# The engine traces a resource's Write-Verbose at debug and its Write-Debug at trace, so each comes back to its own
# stream. Information is always asked for, since that stream can be redirected whatever the preference.
function Get-TraceFlag([string] $Name) {
    $level = (Test-Shown -Preference $DebugPreference) ? 'trace' :
        (Test-Shown -Preference $VerbosePreference) ? 'debug' : 'info'
    "--trace-level=$level", '--trace-format=json'
    if ($Name -eq 'dsc') { '--progress-format=' + ((Test-Shown -Preference $ProgressPreference) ? 'json' : 'none') }
}

function New-Relay([Management.Automation.PSCmdlet] $Cmdlet, [string[]] $Places) {
    @{
        Cmdlet     = $Cmdlet
        Places     = $Places
        Errors     = [Collections.Generic.List[string]]::new()
        # Lines that are no trace, such as a usage error or Node's own.
        Stray      = [Collections.Generic.List[string]]::new()
        PlainLevel = $null
        Activities = @{}
        Progress   = $null
    }
}

# A message ends with a place and an excerpt. PowerShell rewraps errors, which garbles an excerpt, and a line of the
# JSON that this module wrote means nothing to the caller.
function Format-Message([string] $Message, [string[]] $Places) {
    $Message = $Message -replace '\n  --> (.+):(\d+):(\d+)(?:\n +\d+ \|.*\n +\|.*)?', {
        $file, $line, $column = $_.Groups[1..3].Value
        if ($file -notin 'stdin', '<configurationContent>', '<parametersContent>') {
            return " (${file}:${line}:$column)"
        }
        if ($file -ne '<parametersContent>' -and $Places -and [int] $line -le $Places.Count -and $Places[$line - 1]) {
            " (at $($Places[$line - 1]))"
        }
    }
    ConvertTo-HarmlessText -Text ($Message -replace '\e\[[\d;]*m')
}

function Read-TraceLine([hashtable] $Relay, [string] $Line) {
    $level = $message = $null
    if ($Line -clike '{"id":*}') { return @{ Level = 'PROGRESS'; Message = $null } }
    if ($Line -clike '{"timestamp":*}}') {
        $trace = ConvertFrom-EngineJson -Text $Line
        $level, $message = $trace.level, $trace.fields.message
    }
    # Policy may prescribe a format of text, in which a message goes on until the next begins.
    elseif (($Line -replace '\e\[[\d;]*m') -cmatch '^\d{4}-\S+Z +(ERROR|WARN|INFO|DEBUG|TRACE) (.*)') {
        $Relay.PlainLevel = $level = $Matches[1]
        $message = $Matches[2]
    }
    else {
        $level, $message = $Relay.PlainLevel, $Line
    }
    @{ Level = $level; Message = Format-Message -Message $message -Places $Relay.Places }
}

# One bar stands for all activities. A document of one group would stay at nought, so the longest that is open counts.
function Write-ProgressLine([hashtable] $Relay, [string] $Line) {
    # The line may hold a whole result, which is not worth converting.
    $json = Open-Json -Text $Line
    $id, $activity, $total, $done = foreach ($name in 'id', 'activity', 'totalItems', 'completedItems') {
        $json.RootElement.GetProperty($name).ToString()
    }
    $json.Dispose()
    $longest = @{ Total = [int] $total; Done = [int] $done }
    if ($longest.Done -lt $longest.Total) { $Relay.Activities[$id] = $longest } else { $Relay.Activities.Remove($id) }
    foreach ($open in $Relay.Activities.Values) {
        if ($open.Total -gt $longest.Total -or $longest.Done -ge $longest.Total) { $longest = $open }
    }
    if ([string]::IsNullOrWhiteSpace($activity)) { return }
    $title = ($WhatIfPreference ? 'What if: ' : '') + $Relay.Cmdlet.MyInvocation.MyCommand.Name
    # The caller's own bars mostly have small ids.
    $number = $Relay.Progress ? $Relay.Progress.ActivityId : [Random]::Shared.Next(1000, [int]::MaxValue)
    $status = ConvertTo-HarmlessText -Text $activity
    $Relay.Progress = [Management.Automation.ProgressRecord]::new($number, $title, $status)
    $Relay.Progress.PercentComplete = [Math]::Min(100, [int] (100 * $longest.Done / [Math]::Max(1, $longest.Total)))
    $Relay.Cmdlet.WriteProgress($Relay.Progress)
}

function Write-TraceLine([hashtable] $Relay, [string] $Line) {
    $trace = Read-TraceLine -Relay $Relay -Line $Line
    $cmdlet, $message = $Relay.Cmdlet, $trace.Message
    switch ($trace.Level) {
        'PROGRESS' { Write-ProgressLine -Relay $Relay -Line $Line }
        'ERROR' { $Relay.Errors.Add($message) }
        # Under -Debug the cmdlet's own method would ask whether to go on.
        'WARN' { Write-Warning -Message $message }
        # The level is this module's choice, and no news to the caller.
        'INFO' { if ($message -notlike 'The trace level is *') { $cmdlet.WriteInformation($message, 'DscBridge') } }
        'DEBUG' { $cmdlet.WriteVerbose($message) }
        'TRACE' { $cmdlet.WriteDebug($message) }
        default { $Relay.Stray.Add($message) }
    }
}

function Complete-Relay([hashtable] $Relay, [switch] $HasFailed) {
    if ($Relay.Progress) {
        $bar = $Relay.Progress
        $last = [Management.Automation.ProgressRecord]::new($bar.ActivityId, $bar.Activity, 'Done')
        $last.RecordType = 'Completed'
        $Relay.Cmdlet.WriteProgress($last)
    }
    foreach ($line in $Relay.Stray) {
        if (-not $HasFailed) { Write-Warning -Message ($line -replace '^warning: ') }
        elseif ($line -notlike 'Add --help *') { $Relay.Errors.Add($line -replace '^error: ') }
    }
}
