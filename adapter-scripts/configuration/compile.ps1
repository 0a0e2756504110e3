# Answers `compile`: runs a script or a composite resource, and gives the instances that its configurations declare.
#
# The files of this folder share $Compilation, since PowerShell's parser and its command search call back into them
# with no way to pass it. User code runs in modules of its own, so it sees none of our names, nor we its strict mode.
using namespace System.Collections.Generic

param([hashtable] $Channel, [Text.Json.JsonElement] $Request, [scriptblock] $Ask)

. "$PSScriptRoot/../discovery/tree.ps1"
. "$PSScriptRoot/../discovery/manifest.ps1"
. "$PSScriptRoot/../discovery/parameters.ps1"
. "$PSScriptRoot/faults.ps1"
. "$PSScriptRoot/parse.ps1"
. "$PSScriptRoot/keywords.ps1"
. "$PSScriptRoot/commands.ps1"
. "$PSScriptRoot/windows.ps1"
. "$PSScriptRoot/arguments.ps1"
. "$PSScriptRoot/definitions.ps1"
. "$PSScriptRoot/frames.ps1"
. "$PSScriptRoot/statements.ps1"
. "$PSScriptRoot/script.ps1"
. "$PSScriptRoot/values.ps1"

$given = ConvertTo-Dictionary $Request

Restore-Caller $Channel['Caller']
Import-Module (Get-BuiltInModulePath) -Global -Verbose:$false
& "$PSScriptRoot/order-hashtables.ps1"
$Compilation = @{
    Given       = $given
    Ask         = $Ask
    OurFolder   = [IO.Path]::GetDirectoryName($PSScriptRoot) + [IO.Path]::DirectorySeparatorChar
    StandIns    = [IO.Path]::Combine($PSScriptRoot, 'modules') + [IO.Path]::PathSeparator
    Scope       = [psmoduleinfo]::new($true)
    # What the parser has met: the keywords by their ids, and statements and configurations by their places.
    Keywords    = @{}
    Statements  = @{}
    Bodies      = @{}
    Parsing     = [Stack[object]]::new()
    # What has run.
    Definitions = [List[hashtable]]::new()
    Composites  = @{}
    Frame       = $null
    Node        = $null
    Calls       = [List[hashtable]]::new()
    Prompts     = [List[hashtable]]::new()
    Secrets     = [HashSet[string]]::new()
    UsedNames   = @{}
    Notes       = [List[string]]::new()
    Faults      = [List[hashtable]]::new()
    Failure     = $null
}
$Compilation.UsualPath = $env:PSModulePath = $Compilation.StandIns + $env:PSModulePath

try {
    Set-Keyword @()
    $ExecutionContext.InvokeCommand.PreCommandLookupAction = ${function:Find-OwnCommand}
    if ($given.composite) { Invoke-Configuration (Import-Composite $given.composite) $given.properties } else { Invoke-Script }
}
catch { $Compilation.Failure ??= $_ }
finally {
    $ExecutionContext.InvokeCommand.PreCommandLookupAction = $null
    Set-Keyword @()
}
if ($Compilation.Failure -and -not $Compilation.Faults.Count) { throw $Compilation.Failure }

$calls = foreach ($call in $Compilation.Calls) {
    $head = ConvertTo-JsonItem (, @{ name = $call.name; isMeta = $call.isMeta; nodes = $call.nodes })
    '{"statements":[' + ($call.statements -join ',') + '],' + $head.Substring(1)
}
$rest = @{
    faults  = $Compilation.Faults
    notes   = $Compilation.Notes
    prompts = $Compilation.Prompts
    idle    = @(foreach ($each in $Compilation.Definitions) { if (-not $each.IsCalled -and $each.Body.File -eq $given.file) { $each.Name } })
    secrets = '[' + ($Compilation.Secrets -join ',') + ']'
    used    = @($Compilation.UsedNames.get_Keys())
}
'{"calls":[' + ($calls -join ',') + '],' + (ConvertTo-JsonItem (, $rest)).Substring(1)
