<#
.SYNOPSIS
    Writes an adapted manifest for each of a module's resources.

.DESCRIPTION
    A module that ships manifests shows in any DSC v3 engine. This gives the files that it wrote or removed, and
    nothing where all were up to date. With -WhatIf it writes nothing, and gives the files that are missing, stale
    or orphaned.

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

.EXAMPLE
    Update-DscBridgeManifest ./MyModule -Bundle

    Writes one MyModule.dsc.manifests.json beside the psd1.
#>
function Update-DscBridgeManifest {
    [CmdletBinding(SupportsShouldProcess)]
    [OutputType('DscBridge.ManifestFile')]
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

        [switch] $RunSchemaMethod
    )
    begin { . Import-CallerPreference }
    process {
        $mode = Request-Change -Cmdlet $PSCmdlet -Target ($Path -join ', ') -Action 'Write manifests'
        if (-not $mode) { return }
        $run = Invoke-Manifest -Cmdlet $PSCmdlet -Format $Format -Check:($mode -ne 'Set')
        if ($run) { $run.Files }
    }
}
