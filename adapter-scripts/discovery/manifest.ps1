# Dot-source this for Read-Manifest, which evaluates a psd1 as Import-Module does: in PowerShell's restricted language.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

function ConvertTo-ModuleRequest([object] $Value) {
    $wanted = [LanguagePrimitives]::ConvertTo($Value, [Microsoft.PowerShell.Commands.ModuleSpecification])
    $greatest = $wanted.RequiredVersion ?? ($wanted.MaximumVersion -replace '\*', '999999999')
    @{ name = $wanted.Name; least = "$($wanted.RequiredVersion ?? $wanted.Version)"; greatest = "$greatest" }
}

function Get-TextList([object] $Value) {
    , [string[]] @(foreach ($item in $Value) { if ("$item".Trim()) { "$item".Trim() } })
}

function ConvertTo-ManifestData([hashtable] $Table) {
    $data = $Table['PrivateData'] -is [hashtable] -and $Table['PrivateData']['PSData'] -is [hashtable] ? $Table['PrivateData']['PSData'] : @{}
    $capabilities = $data['DscCapabilities']
    $root = "$($Table['RootModule'] ?? $Table['ModuleToProcess'])"
    @{
        prerelease             = "$($data['Prerelease'])"
        description            = "$($Table['Description'])".Trim()
        author                 = "$($Table['Author'])".Trim() ? "$($Table['Author'])".Trim() : "$($Table['CompanyName'])".Trim()
        parts                  = @(foreach ($part in @($root) + $Table['NestedModules']) { if ($part) { ConvertTo-ModuleRequest $part } })
        requiredModules        = @(foreach ($module in $Table['RequiredModules']) { if ($module) { ConvertTo-ModuleRequest $module } })
        scriptsToProcess       = Get-TextList $Table['ScriptsToProcess']
        exports                = Get-TextList $Table['DscResourcesToExport']
        capabilities           = Get-TextList ($capabilities -is [hashtable] ? $null : $capabilities)
        capabilitiesByResource = @(if ($capabilities -is [hashtable]) {
                foreach ($entry in $capabilities.GetEnumerator()) { @{ resource = "$($entry.Key)"; capabilities = Get-TextList $entry.Value } }
            })
    }
}

# Runs a manifest that has passed the check, in a scope with the commands that it may call.
function Invoke-Manifest([scriptblock] $Block, [bool] $CallsCommands) {
    if ($CallsCommands) {
        # By its path, since a look-up by name could import any module that claims to have Join-Path.
        foreach ($name in 'Microsoft.PowerShell.Management', 'Microsoft.PowerShell.Utility') {
            Import-Module ([IO.Path]::Combine($PSHOME, 'Modules', $name, "$name.psd1")) -Global
        }
    }
    # Import-LocalizedData can be told to run other commands.
    $silent = @{ 'Import-LocalizedData' = {}; 'Write-Host' = {}; 'Out-Host' = {} }
    $Block.InvokeWithContext($silent, $null)[0]
}

function Read-Manifest([string] $Text, [string] $File, [hashtable] $Caller) {
    $parsed = Read-Tree $Text $File
    $answer = @{ variables = @(); exportsStart = 0 }
    if ($parsed.Errors) { $answer.fault = ConvertTo-Fault $parsed.Errors[0]; return $answer }

    $starts = @{}
    foreach ($pair in $parsed.Tree.Find({ $args[0] -is [HashtableAst] }, $false).KeyValuePairs) { $starts["$($pair.Item1.Value)"] = $pair.Item1.Extent.StartOffset }
    $answer.exportsStart = $starts['DscResourcesToExport'] ?? 0
    if ($Text -match 'Import-LocalizedData') {
        $call = $parsed.Tree.Find({ $args[0] -is [CommandAst] -and $args[0].GetCommandName() -eq 'Import-LocalizedData' }, $true)
        if ($call) { $answer.localizedStart = $call.Extent.StartOffset }
    }
    if ($Text -match 'env:|Culture') {
        $answer.variables = @(foreach ($variable in $parsed.Tree.FindAll({ $args[0] -is [VariableExpressionAst] }, $true)) {
                if ($variable.VariablePath.DriveName -eq 'env') { $variable.VariablePath.UserPath.Substring('env:'.Length) }
                elseif ($variable.VariablePath.UserPath -in 'PSCulture', 'PSUICulture') { 'LC_ALL', 'LC_MESSAGES', 'LANG' }
            })
    }

    $start = 0
    try {
        if ($parsed.UsedModules) { throw 'A module manifest cannot have a `using` statement.' }
        $allowedCommands = [string[]] ('Import-LocalizedData', 'ConvertFrom-StringData', 'Write-Host', 'Out-Host', 'Join-Path')
        $allowedVariables = [string[]] ('PSEdition', 'PSScriptRoot', 'EnabledExperimentalFeatures')
        $block = $parsed.Tree.GetScriptBlock()
        $block.CheckRestrictedLanguage($allowedCommands, $allowedVariables, $true)
        # It has no statement that a keyword was hidden for, so the true text is safe.
        if (-not $Text.Equals($parsed.Tree.Extent.Text)) { $block = [Parser]::ParseInput($Text, $File, [ref] $null, [ref] $null).GetScriptBlock() }
        if ($answer.variables) { Restore-Caller $Caller }
        $table = Invoke-Manifest $block ($Text -match 'Join-Path|ConvertFrom-StringData')
        if ($table -isnot [hashtable]) { throw 'A module manifest must hold one hashtable, @{ ... }.' }
        $data = ConvertTo-ManifestData $table
        $start = $starts['ModuleVersion'] ?? 0
        $data.version = "$($table['ModuleVersion'] -as [version])"
        if (-not $data.version) { throw "ModuleVersion must be two to four numbers, such as '1.0.0'." }
        $answer.data = $data
    }
    catch {
        $cause = $_.Exception.GetBaseException()
        $answer.fault = $cause -is [ParseException] ? (ConvertTo-Fault $cause.Errors[0]) : @{ id = 'InvalidManifest'; message = $cause.Message; start = $start }
    }
    $answer
}
