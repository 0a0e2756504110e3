# Answers `compile`: runs a script or a composite resource, and gives the instances that its configurations declare.
#
# The files of this folder share $Compilation, since PowerShell's parser and its command search call back into them
# with no way to pass it. User code runs in modules of its own, so it sees none of our names, nor we its strict mode.
using namespace System.Collections.Generic
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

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
. "$PSScriptRoot/statements.ps1"
. "$PSScriptRoot/values.ps1"

$given = @{}
foreach ($member in $Request.EnumerateObject()) { $given[$member.Name] = ConvertFrom-Element $member.Value }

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

# The configuration to run where the script has not called it itself.
function Select-Definition {
    $all = $Compilation.Definitions
    if ($given.configuration) {
        $named = Find-Definition $given.configuration
        if (-not $named) { Stop-Compilation 'Unknown configuration' "the script defines no '$($given.configuration)'." -NearTo $given.configuration -Among $all.Name }
        return $named.IsCalled ? $null : $named
    }
    if ($Compilation.Calls.Where({ -not $_.isMeta })) { return $null }
    $waiting = $all.Where({ -not $_.IsCalled })
    $outermost = $waiting.Where({ $name = $_.Name; -not $all.Where({ $_.Name -ne $name -and $_.Uses -contains $name }) })
    foreach ($rule in { -not $_.IsMeta }, { $_.Body.File -eq $given.file }) { if ($kept = $outermost.Where($rule)) { $outermost = $kept } }
    if ($outermost.Count -gt 1 -and -not $outermost[0].IsMeta) {
        Stop-Compilation 'Several configurations' "the script defines $($outermost.Name -join ', '), and calls none. Choose one with --configuration."
    }
    if (-not $all.Count) { Stop-Compilation 'No configuration' 'the script ran, and defined no Configuration.' }
    $outermost[0]
}

# What follows a call may look for the MOFs that a compiler would have written.
function Test-MissesOutput([ErrorRecord] $Fault) {
    if (-not $Compilation.Calls.Count -or $Compilation.Failure -or $Compilation.Faults.Count) { return $false }
    "$Fault" -match '\.mof\b' -or $Fault.CategoryInfo.Category -eq 'ObjectNotFound' -and
        $Compilation.Calls.Where({ "$Fault" -match ('\.mof\b|[\\/]' + [regex]::Escape([IO.Path]::GetFileName($_.output.TrimEnd('\/'.ToCharArray()))) + '\b') })
}

function Invoke-Script {
    $block = Read-Configuration $given.text $given.file
    $arguments = @{}
    Complete-Argument $arguments $block 'the script'
    try {
        $ending = @{}
        $null = . $Compilation.Scope {
            $DscBridgeArguments = $args[1]
            . $args[0] @DscBridgeArguments
            $args[2].Failed = -not $?
        } (Get-ScriptCommand $given.file $block) $arguments $ending
        if ($ending.Failed -and $global:LASTEXITCODE) { Stop-Compilation 'The script failed' "it ended with exit code $global:LASTEXITCODE." }
    }
    catch {
        if (-not (Test-MissesOutput $_)) { throw }
        $Compilation.Notes.Add("The script stopped in line $($_.InvocationInfo.ScriptLineNumber), where it looks for the MOF files, and the rest of it did not run.")
    }
    if ($Compilation.Failure -or $Compilation.Faults.Count) { return }
    $definition = Select-Definition
    if (-not $definition) { return }
    # Many a script leaves its data under this name, for whoever calls it.
    $data = $given.data ? $null : $Compilation.Scope.SessionState.PSVariable.GetValue('ConfigurationData')
    if ($data) { $Compilation.Notes.Add("The script's own `$ConfigurationData was given to $($definition.Name).") }
    Invoke-Configuration $definition @{ ConfigurationData = $data }
}

try {
    Set-Keyword @()
    $ExecutionContext.InvokeCommand.PreCommandLookupAction = ${function:Find-OwnCommand}
    if ($given.composite) {
        $definition = Import-Composite $given.composite
        Invoke-Configuration $definition $given.properties
    }
    else { Invoke-Script }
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
