<#
.SYNOPSIS
    Tells whether a module's manifests are up to date.

.DESCRIPTION
    Give it the same parameters as Update-DscBridgeManifest. It writes nothing, and gives a result with the files
    that are missing, stale or orphaned. Any object is true, so in a condition use -Quiet, or the result's UpToDate.

.PARAMETER Path
    The folder, psd1 or psm1 of each module.

.PARAMETER Destination
    The folder of the manifests, where that is not the module's own.

.PARAMETER Bundle
    One file for each module, in place of one for each resource.

.PARAMETER Format
    The format of the files.

.PARAMETER ModuleVersion
    The version that the manifests have, in place of the module's own.

.PARAMETER OverridesFile
    A JSON or YAML file of keywords to merge into the schemas.

.PARAMETER RunSchemaMethod
    Imports the module, and takes the schema from a class's static InstanceJsonSchema().

.PARAMETER Quiet
    Gives only $true or $false.

.EXAMPLE
    if (-not (Test-DscBridgeManifest ./MyModule -Quiet)) { throw 'Run Update-DscBridgeManifest.' }

    Fails a build whose manifests are out of date.
#>
function Test-DscBridgeManifest {
    [CmdletBinding()]
    [OutputType('DscBridge.ManifestResult', [bool])]
    param(
        [Parameter(Mandatory, Position = 0, ValueFromPipeline)]
        [string[]] $Path,

        [ValidateNotNullOrEmpty()]
        [string] $Destination,

        [switch] $Bundle,

        [ValidateSet('Json', 'Yaml')]
        [string] $Format = 'Json',

        [ValidateNotNullOrEmpty()]
        [string] $ModuleVersion,

        [ValidateNotNullOrEmpty()]
        [string] $OverridesFile,

        [switch] $RunSchemaMethod,

        [switch] $Quiet
    )
    begin { . Import-CallerPreference }
    process {
        $run = Invoke-Manifest -Cmdlet $PSCmdlet -Format $Format -Check
        if (-not $run) { return }
        if ($Quiet) { return $run.ExitCode -eq 0 }
        [pscustomobject] @{
            PSTypeName = 'DscBridge.ManifestResult'
            UpToDate   = $run.ExitCode -eq 0
            Files      = $run.Files
        }
    }
}
