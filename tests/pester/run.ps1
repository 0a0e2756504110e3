# Runs one file of tests, and writes how many passed and why the others did not.
param([string] $Pester, [string] $File, [string] $Report)

Import-Module -Name $Pester -ErrorAction Stop
$configuration = New-PesterConfiguration -Hashtable @{
    Run          = @{ Path = $File; PassThru = $true }
    Output       = @{ Verbosity = 'None' }
    # It would write outside the temporary folder.
    TestRegistry = @{ Enabled = $false }
}
$result = Invoke-Pester -Configuration $configuration

# A file that does not parse, or a BeforeAll that throws, fails its container or its block.
$failures = foreach ($each in @($result.FailedContainers) + @($result.FailedBlocks) + @($result.Failed)) {
    if (-not $each.ErrorRecord -and $result.FailedBlocksCount -gt 0) { continue }
    $reasons = foreach ($record in $each.ErrorRecord) {
        "$record"
        $record.ScriptStackTrace -split '\r?\n' -match '\.Tests\.ps1|DscBridge'
    }
    @($each.ExpandedPath ?? $File; $reasons) -join "`n  "
}
# A test that is skipped has its reason as its tag.
$skipped = foreach ($each in $result.Skipped) { "$($each.ExpandedPath) - skipped: $($each.Tag)" }
@{ passed = $result.PassedCount; failures = @($failures); skipped = @($skipped) } |
    ConvertTo-Json | Set-Content -LiteralPath $Report
