# Dot-source this to give each call its caller's variables, directory and preferences, whatever the last call did.

$Wanted = ($Shared['Wanted'] ??= @{ Culture = [cultureinfo]::CurrentCulture })
$Wanted['Snapshot'] = ''

function Read-Caller([Text.Json.JsonElement] $Caller) {
    $directory, $verbose, $debug, $progress, $information, $pairs = $Caller.GetString().Split([char] 0)
    $Wanted['Directory'] = $directory
    # No preference keeps Write-Host from making its records, so they are dropped where nobody would see them.
    $Wanted['Information'] = $information
    $Wanted['Preferences'] = foreach ($preference in 'Stop', 'Continue', $verbose, $debug, $progress) { [Management.Automation.ActionPreference] $preference }
    $Wanted['Snapshot'] = ''
    $variables = $Wanted['Variables'] = $IsWindows ? @{} : [hashtable]::new()
    foreach ($name in $pairs) {
        $null = $foreach.MoveNext()
        $variables[$name] = $foreach.Current
    }
}

# Gives the names of the variables that it had to change.
function Sync-Variable([Collections.IDictionary] $Actual) {
    $variables = $Wanted['Variables']
    foreach ($key in $Actual.get_Keys()) {
        if ($variables[$key] -is [string]) { continue }
        [Environment]::SetEnvironmentVariable($key, [NullString]::Value)
        $key
    }
    foreach ($key in $variables.get_Keys()) {
        if ($Actual[$key] -is [string] -and $variables[$key].Equals($Actual[$key])) { continue }
        [Environment]::SetEnvironmentVariable($key, $variables[$key])
        $key
    }
}

# Sets PowerShell's location to a directory that is known to exist. SetLocation would look at each folder above it.
function Enter-Directory([string] $Directory) {
    $drive, $paths = $ExecutionContext.SessionState.Drive.Current, $ExecutionContext.SessionState.get_Path()
    if ($IsWindows -or $drive.get_Name() -ne '/') { $null = $paths.SetLocation([WildcardPattern]::Escape($Directory)) }
    else {
        $drive.CurrentLocation = $Directory.Substring(1)
        $global:PWD = $paths.CurrentLocation
    }
}

# It runs for every call, and to compare is much cheaper than to set.
function Restore-Caller {
    $actual = [Environment]::GetEnvironmentVariables()
    $parts = [Collections.ArrayList]::new($actual.get_Keys())
    $parts.AddRange($actual.get_Values())
    $snapshot = [string]::Join([char] 0, $parts.ToArray())
    if (-not $snapshot.Equals($Wanted['Snapshot'])) { $Wanted['Snapshot'] = (Sync-Variable $actual) -is [object] ? '' : $snapshot }

    $directory = $Wanted['Directory']
    if (-not $directory.Equals([Environment]::CurrentDirectory)) { [Environment]::CurrentDirectory = $directory }
    if (-not $directory.Equals("$global:PWD")) { Enter-Directory $directory }
    if (-not $Wanted['Culture'].Equals([cultureinfo]::CurrentCulture)) { [cultureinfo]::CurrentCulture = $Wanted['Culture'] }

    # Module code sees the global preferences, not those of its caller.
    $global:ErrorActionPreference, $global:WarningPreference, $global:VerbosePreference, $global:DebugPreference, $global:ProgressPreference = $Wanted['Preferences']
    $global:WhatIfPreference = $false
}
