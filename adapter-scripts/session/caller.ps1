# Dot-source this to give each call its caller's variables, directory and preferences, whatever the last call did.
using namespace System.Management.Automation

function Read-Caller([Text.Json.JsonElement] $Message, [cultureinfo] $Culture) {
    $variables = $IsWindows ? @{} : [hashtable]::new()
    foreach ($variable in $Message.GetProperty('variables').EnumerateObject()) { $variables[$variable.get_Name()] = $variable.get_Value().GetString() }
    $shows = $Message.GetProperty('shows')
    $verbose, $debug, $progress = foreach ($stream in 'verbose', 'debug', 'progress') {
        $shows.GetProperty($stream).GetBoolean() ? [ActionPreference]::Continue : [ActionPreference]::SilentlyContinue
    }
    @{
        Variables        = $variables
        Directory        = $Message.GetProperty('directory').GetString()
        Culture          = $Culture
        RunAsUser        = $Message.GetProperty('runAsUser').GetString()
        Verbose          = $verbose
        Debug            = $debug
        Progress         = $progress
        ShowsInformation = $shows.GetProperty('information').GetBoolean()
    }
}

# Makes these the only variables of the environment. It gives the names and then the values, as .NET now lists them.
function Set-Environment([hashtable] $Wanted) {
    $actual = [Environment]::GetEnvironmentVariables()
    foreach ($name in $Wanted.get_Keys()) {
        if (-not $Wanted[$name].Equals($actual[$name])) { [Environment]::SetEnvironmentVariable($name, $Wanted[$name]) }
    }
    foreach ($name in $actual.get_Keys()) {
        if ($Wanted[$name] -isnot [string]) { [Environment]::SetEnvironmentVariable($name, [NullString]::Value) }
    }
    $actual = [Environment]::GetEnvironmentVariables()
    $actual.get_Keys()
    $actual.get_Values()
}

function Enter-Directory([string] $Directory) {
    $left = $ExecutionContext.SessionState.Drive.Current
    $null = $ExecutionContext.SessionState.get_Path().SetLocation([WildcardPattern]::Escape($Directory))
    # A drive remembers where it was left, and a path such as `D:` would lead there.
    if ($left -and $left -ne $ExecutionContext.SessionState.Drive.Current) { $left.CurrentLocation = '' }
}

# It runs for every call, and to compare is much cheaper than to set.
function Restore-Caller([hashtable] $Caller) {
    $actual = [Environment]::GetEnvironmentVariables()
    if (-not [Collections.StructuralComparisons]::StructuralEqualityComparer.Equals(@($actual.get_Keys(); $actual.get_Values()), $Caller['Listing'])) {
        $Caller['Listing'] = Set-Environment $Caller['Variables']
    }

    $directory = $Caller['Directory']
    if (-not $directory.Equals([Environment]::CurrentDirectory)) { [Environment]::CurrentDirectory = $directory }
    if (-not $directory.Equals("$global:PWD")) { Enter-Directory $directory }
    if (-not $Caller['Culture'].Equals([cultureinfo]::CurrentCulture)) { [cultureinfo]::CurrentCulture = $Caller['Culture'] }

    # Module code sees the global preferences, not those of its caller.
    $global:ErrorActionPreference = [ActionPreference]::Stop
    $global:WarningPreference = [ActionPreference]::Continue
    $global:VerbosePreference = $Caller['Verbose']
    $global:DebugPreference = $Caller['Debug']
    $global:ProgressPreference = $Caller['Progress']
    $global:WhatIfPreference = $false
    $global:PsDscContext = @{ RunAsUser = $Caller['RunAsUser'] }
}

# How the environment differs from what it was $Before: the Name, and the Old and the New value, of each variable.
function Get-VariableChange([Collections.IDictionary] $Before) {
    $now = [Environment]::GetEnvironmentVariables()
    foreach ($name in $now.get_Keys()) { if (-not $now[$name].Equals($Before[$name])) { @{ Name = $name; Old = $Before[$name]; New = $now[$name] } } }
    foreach ($name in $Before.get_Keys()) { if ($now[$name] -isnot [string]) { @{ Name = $name; Old = $Before[$name]; New = $null } } }
}

function Set-VariableChange([hashtable[]] $Changes) {
    foreach ($change in $Changes) {
        $value, $present = $change.New, [Environment]::GetEnvironmentVariable($change.Name)
        # What was added to a list such as PATH is added to the list as it is now.
        if ($value -and $change.Old -and $present) { $value = $value.Replace($change.Old, $present) }
        [Environment]::SetEnvironmentVariable($change.Name, $value ?? [NullString]::Value)
    }
}

# The modules of the everyday commands. A look-up by name could find any module on the caller's path that claims one.
function Get-BuiltInModulePath {
    foreach ($name in 'Microsoft.PowerShell.Management', 'Microsoft.PowerShell.Utility') { [IO.Path]::Combine($PSHOME, 'Modules', $name, "$name.psd1") }
}
