<#
.SYNOPSIS
    Finds mistakes in a module's resources, without running it.

.DESCRIPTION
    Gives a result with the findings, errors first. It has passed if there is no error. Any object is true, so in a
    condition use -Quiet, or the result's Passed.

.PARAMETER Path
    The folder, psd1 or psm1 of each module.

.PARAMETER Strict
    Counts warnings as errors.

.PARAMETER Disable
    The rules to turn off, such as missing-help.

.PARAMETER Quiet
    Gives only $true or $false.

.EXAMPLE
    Test-DscBridgeModule ./MyModule -Disable missing-help

    Shows each finding with its place and what to do.

.EXAMPLE
    (Test-DscBridgeModule ./MyModule).Findings | Group-Object Rule

    Counts the findings by rule.
#>
function Test-DscBridgeModule {
    [CmdletBinding()]
    [OutputType('DscBridge.ModuleResult', [bool])]
    param(
        [Parameter(Mandatory, Position = 0, ValueFromPipeline)]
        [string[]] $Path,

        [switch] $Strict,

        [ValidateNotNullOrEmpty()]
        [string[]] $Disable,

        [switch] $Quiet
    )
    begin { . Import-CallerPreference }
    process {
        $flags = @(Get-Flag -Cmdlet $PSCmdlet -Flags @{ Strict = '--strict'; Disable = '--disable' })
        $arguments = @('check', '--format=json') + $flags
        $run = Invoke-Authoring -Cmdlet $PSCmdlet -ArgumentList $arguments -Answers 0, 5
        if (-not $run -or -not $run.Succeeded) { return }
        if ($Quiet) { return $run.ExitCode -eq 0 }
        ConvertTo-ModuleResult -Result (ConvertFrom-EngineJson -Text $run.Output) -Passed ($run.ExitCode -eq 0)
    }
}
