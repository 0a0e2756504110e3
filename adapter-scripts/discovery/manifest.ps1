# Dot-source this for Read-Manifest, which evaluates a psd1 as Import-Module does: in PowerShell's restricted language.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# Each of $Values is a name, a path or a hashtable with bounds on the version.
function ConvertTo-ModuleRequest([object[]] $Values) {
    foreach ($value in $Values) {
        if (-not $value) { continue }
        if ($value -isnot [hashtable]) { @{ name = "$value" }; continue }
        $wanted = [Microsoft.PowerShell.Commands.ModuleSpecification]::new($value)
        $greatest = $wanted.RequiredVersion ?? ($wanted.MaximumVersion -replace '\*', '999999999')
        @{ name = $wanted.Name; least = "$($wanted.RequiredVersion ?? $wanted.Version)"; greatest = "$greatest" }
    }
}

function ConvertTo-ManifestData([hashtable] $Table) {
    $data = $Table['PrivateData'] -is [hashtable] -and $Table['PrivateData']['PSData'] -is [hashtable] ? $Table['PrivateData']['PSData'] : @{}
    $capabilities = $data['DscCapabilities']
    @{
        version                = "$($Table['ModuleVersion'] -as [version])"
        prerelease             = "$($data['Prerelease'])"
        description            = "$($Table['Description'])"
        author                 = "$($Table['Author'])"
        company                = "$($Table['CompanyName'])"
        parts                  = @(ConvertTo-ModuleRequest @($Table['RootModule'] ?? $Table['ModuleToProcess']; $Table['NestedModules']))
        requiredModules        = @(if ($Table['RequiredModules']) { ConvertTo-ModuleRequest $Table['RequiredModules'] })
        externalModules        = @(foreach ($name in $data['ExternalModuleDependencies']) { "$name" })
        needsConsent           = "$($data['RequireLicenseAcceptance'])" -eq 'true'
        scriptsToProcess       = @(foreach ($name in $Table['ScriptsToProcess']) { if ($name) { "$name" } })
        exports                = @(foreach ($name in $Table['DscResourcesToExport']) { if ($name) { "$name" } })
        editions               = [string[]] @($Table['CompatiblePSEditions'] ?? @())
        capabilities           = @(if ($capabilities -isnot [hashtable]) { foreach ($name in $capabilities) { "$name" } })
        capabilitiesByResource = @(if ($capabilities -is [hashtable]) {
                foreach ($entry in $capabilities.GetEnumerator()) { @{ resource = "$($entry.Key)"; capabilities = @(foreach ($name in $entry.Value) { "$name" }) } }
            })
    }
}

# Evaluates a manifest that is more than literals. It notes in $Answer what that depends on, and what it passes over.
function Invoke-Manifest([ScriptBlockAst] $Tree, [string] $Text, [string] $File, [hashtable] $Caller, [hashtable] $Answer) {
    $Answer.variables = @(foreach ($variable in $Tree.FindAll({ $args[0] -is [VariableExpressionAst] }, $true)) {
            if ($variable.VariablePath.DriveName -eq 'env') { $variable.VariablePath.UserPath.Substring('env:'.Length) }
            elseif ($variable.VariablePath.UserPath -in 'PSCulture', 'PSUICulture') { 'LC_ALL', 'LC_MESSAGES', 'LANG' }
        })
    $allowedCommands = [string[]] ('Import-LocalizedData', 'ConvertFrom-StringData', 'Write-Host', 'Out-Host', 'Join-Path')
    $allowedVariables = [string[]] ('PSEdition', 'PSScriptRoot', 'EnabledExperimentalFeatures')
    $Tree.GetScriptBlock().CheckRestrictedLanguage($allowedCommands, $allowedVariables, $true)

    foreach ($call in $Tree.FindAll({ $args[0] -is [CommandAst] }, $true)) {
        if ($call.GetCommandName() -eq 'Import-LocalizedData') { $Answer.localizedStart = $call.Extent.StartOffset }
        Import-Module (Get-BuiltInModulePath) -Global -Verbose:$false
    }
    if ($Answer.variables) { Restore-Caller $Caller }
    # It has no statement that a keyword was hidden for, so the true text is safe. Its file gives it $PSScriptRoot.
    $block = [Parser]::ParseInput($Text, $File, [ref] $null, [ref] $null).GetScriptBlock()
    # Import-LocalizedData can be told to run other commands.
    $block.InvokeWithContext(@{ 'Import-LocalizedData' = {}; 'Write-Host' = {}; 'Out-Host' = {} }, $null)[0]
}

function Read-Manifest([string] $Text, [string] $File, [hashtable] $Caller) {
    $parsed = Read-Tree $Text
    $answer = @{ variables = @() }
    try {
        if ($parsed['Errors']) { throw [ParseException]::new($parsed['Errors']) }
        if ($parsed['UsedModules']) { throw 'A module manifest cannot have a `using` statement.' }
        # Most manifests are only literals, which need no running. SafeGetValue would also take a script block or a cast,
        # and before PowerShell 7.6 a variable, as null.
        $statements = $parsed['Tree'].EndBlock.Statements
        $table = if ($statements.Count -eq 1 -and $Text -notmatch '\[|(?<!@)\{|\$(?!(true|false|null)\b)') {
            try { $statements[0].GetPureExpression().SafeGetValue($true) } catch { $null }
        }
        $table ??= Invoke-Manifest $parsed['Tree'] $Text $File $Caller $answer
        if ($table -isnot [hashtable]) { throw 'A module manifest must hold one hashtable, @{ ... }.' }
        $answer['data'] = ConvertTo-ManifestData $table
    }
    catch {
        $cause = $_.Exception.GetBaseException()
        $answer['fault'] = $cause -is [ParseException] ? (ConvertTo-Fault $cause.Errors[0]) : @{ id = 'InvalidManifest'; message = $cause.Message; start = 0 }
    }
    $answer
}
