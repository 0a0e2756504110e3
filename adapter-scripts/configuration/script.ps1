# Dot-source this for Invoke-Script, which runs the script that is being converted and then, if need be, its configuration.
using namespace System.Management.Automation

# The configuration to run where the script has not called it itself.
function Select-Definition {
    $all, $given = $Compilation.Definitions, $Compilation.Given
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
    $names = foreach ($call in $Compilation.Calls) { [regex]::Escape(($call.output -replace '[\\/]+$' -replace '.*[\\/]')) }
    $Fault.CategoryInfo.Category -in 'ObjectNotFound', 'InvalidOperation' -and "$Fault" -match "\.mof\b|[\\/]($($names -join '|'))['\\/]"
}

function Invoke-Script {
    $given = $Compilation.Given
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
