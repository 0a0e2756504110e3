# Runs `dsc-bridge manifest` and `dsc-bridge check` on modules.

$script:ManifestFlags = @{
    Bundle = '--bundle'; ModuleVersion = '--module-version'; RunSchemaMethod = '--run-schema-method'
}

# It takes the modules and the options that are paths from what the function was given.
function Invoke-Authoring {
    param(
        [Management.Automation.PSCmdlet] $Cmdlet,
        [string[]] $ArgumentList,
        [int[]] $Answers = 0
    )
    $given = $Cmdlet.MyInvocation.BoundParameters
    foreach ($flag in @{ Destination = '--out'; OverridesFile = '--overrides' }.GetEnumerator()) {
        if (-not $given[$flag.Key]) { continue }
        $full = Resolve-FilePath -Cmdlet $Cmdlet -Path $given[$flag.Key]
        if (-not $full) { return }
        $ArgumentList += "$($flag.Value)=$full"
    }
    foreach ($path in $given['Path']) {
        $full = Resolve-FilePath -Cmdlet $Cmdlet -Path $path
        if (-not $full) { return }
        $ArgumentList += $full
    }
    $target = $given['Path'] -join ', '
    Invoke-Program -Cmdlet $Cmdlet -Name dsc-bridge -ArgumentList $ArgumentList -Answers $Answers -Target $target
}

# Gives whether it worked, the exit code, and an object for each file that the program names.
function Invoke-Manifest([Management.Automation.PSCmdlet] $Cmdlet, [string] $Format, [switch] $Check) {
    $arguments = @('manifest', "--format=$($Format.ToLowerInvariant())") +
        @(Get-Flag -Cmdlet $Cmdlet -Flags $script:ManifestFlags)
    if ($Check) { $arguments += '--check' }
    $run = Invoke-Authoring -Cmdlet $Cmdlet -ArgumentList $arguments -Answers ($Check ? (0, 8) : 0)
    if (-not $run -or -not $run.Succeeded) { return }
    $words = @{
        'wrote'     = 'Written'
        'removed'   = 'Removed'
        'missing:'  = 'Missing'
        'stale:'    = 'Stale'
        'orphaned:' = 'Orphaned'
    }
    $folder = Resolve-Link -Path $Cmdlet.SessionState.Path.CurrentFileSystemLocation.ProviderPath
    $text = $run.Output -replace '\e\[[\d;]*m'
    $files = foreach ($match in [regex]::Matches($text, "(?m)^($($words.Keys -join '|')) (.+)\n((?:  .*\n)*)")) {
        [pscustomobject] @{
            PSTypeName = 'DscBridge.ManifestFile'
            Status     = $words[$match.Groups[1].Value]
            Path       = [IO.Path]::GetFullPath($match.Groups[2].Value, $folder)
            Difference = $match.Groups[3].Value.TrimEnd() -replace '(?m)^  '
        }
    }
    @{ ExitCode = $run.ExitCode; Files = @($files) }
}

function ConvertTo-ModuleResult([psobject] $Result, [bool] $Passed) {
    $findings = foreach ($each in $Result.findings) {
        [pscustomobject] @{
            PSTypeName = 'DscBridge.Finding'
            Severity   = $each.severity -eq 'error' ? 'Error' : 'Warning'
            Rule       = $each.rule
            Message    = ConvertTo-HarmlessText -Text $each.message
            Help       = $each.help
            Path       = $each.file
            Line       = $each.line
            Column     = $each.column
        }
    }
    [pscustomobject] @{
        PSTypeName   = 'DscBridge.ModuleResult'
        Passed       = $Passed
        ErrorCount   = $Result.errors
        WarningCount = $Result.warnings
        Findings     = @($findings)
    }
}
