# Completes resource types.

$script:KnownTypes = @{ Key = $null; Until = [datetime]::MinValue; Resources = @() }

# Tab is pressed many times in a row, and each listing starts dsc twice.
function Get-KnownResource {
    $key = $env:PSModulePath, $env:PATH, $env:DSC_RESOURCE_PATH -join "`n"
    if ($script:KnownTypes.Key -cne $key -or $script:KnownTypes.Until -lt [datetime]::UtcNow) {
        $silent = @{ ErrorAction = 'Ignore'; WarningAction = 'Ignore'; InformationAction = 'Ignore' }
        # Before PowerShell 7.6, -ProgressAction fails on a function.
        $ProgressPreference = 'Ignore'
        $resources = @(Get-DscBridgeResource @silent -Verbose:$false -Debug:$false | Sort-Object -Property Type -Unique)
        $script:KnownTypes = @{ Key = $key; Until = [datetime]::UtcNow.AddSeconds(30); Resources = $resources }
    }
    $script:KnownTypes.Resources
}

function Register-TypeCompleter {
    $commands = @('Get', 'Test', 'Set', 'Remove', 'Export').ForEach({ "$_-DscBridgeInstance" }) +
        'Get-DscBridgeSchema', 'Get-DscBridgeResource'
    Register-ArgumentCompleter -CommandName $commands -ParameterName Type -ScriptBlock {
        param([string] $Command, [string] $Parameter, [string] $Word)
        $start = [WildcardPattern]::Escape($Word.Trim('''', '"')) + '*'
        foreach ($resource in Get-KnownResource) {
            if (-not (Test-TypeMatch -Type $resource.Type -Pattern $start)) { continue }
            # An adapter has no instances of its own.
            if ($resource.Kind -eq 'Adapter' -and $Command -ne 'Get-DscBridgeResource') { continue }
            $text = $resource.Type -match '^[\w./-]+$' ? $resource.Type :
            "'$([Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($resource.Type))'"
            $tip = $resource.Description ? $resource.Description : $resource.Type
            [Management.Automation.CompletionResult]::new($text, $resource.Type, 'ParameterValue', $tip)
        }
    }
}
