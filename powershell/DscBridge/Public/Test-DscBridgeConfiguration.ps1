<#
.SYNOPSIS
    Tells which instances of a document are in their desired state.

.DESCRIPTION
    Gives one result, with the verdict and each instance's differences. Drift is no error. Any object is true, so in
    a condition use -Quiet, or the result's InDesiredState.

.PARAMETER Path
    The file of the document. It holds no wildcards.

.PARAMETER Document
    The document as a hashtable or a custom object, which needs no $schema; or an array of its instances; or its
    text in YAML or JSON. A SecureString or a PSCredential may lie at any depth.

.PARAMETER Parameter
    Values for the document's parameters. Give a SecureString for a secureString, and a PSCredential or a hashtable
    for a secureObject.

.PARAMETER ParameterFile
    A file of such values, in place of -Parameter.

.PARAMETER SystemRoot
    The folder that systemRoot() gives.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.PARAMETER ContinueOnError
    Runs all that does not depend on a failure, and gives the result as well as the error.

.PARAMETER Quiet
    Gives only $true or $false.

.EXAMPLE
    Test-DscBridgeConfiguration app.dsc.yaml -Parameter @{ port = 443 }

    Shows each instance, and how it differs.

.EXAMPLE
    (Test-DscBridgeConfiguration app.dsc.yaml).Instances | Where-Object -Not InDesiredState

    Gives the instances that have drifted.
#>
function Test-DscBridgeConfiguration {
    [CmdletBinding(DefaultParameterSetName = 'Path')]
    [OutputType('DscBridge.ConfigurationResult', [bool])]
    param(
        [Parameter(Mandatory, Position = 0, ValueFromPipeline, ParameterSetName = 'Path')]
        [string] $Path,

        [Parameter(Mandatory, Position = 0, ValueFromPipeline, ParameterSetName = 'Document')]
        [object] $Document,

        [Collections.IDictionary] $Parameter,

        [ValidateNotNullOrEmpty()]
        [string] $ParameterFile,

        [ValidateNotNullOrEmpty()]
        [string] $SystemRoot,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds,

        [switch] $ContinueOnError,

        [switch] $Quiet
    )
    begin { . Import-CallerPreference }
    process {
        foreach ($output in Read-ProgramOutput -Run (Invoke-Document -Cmdlet $PSCmdlet -Operation test)) {
            $whole = ConvertTo-ConfigurationResult -Output $output -Mode Test
            $Quiet ? $whole.InDesiredState : $whole
        }
    }
}
