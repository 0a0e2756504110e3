<#
.SYNOPSIS
    Gets the state of each instance of a document.

.DESCRIPTION
    Gives one result. Its Instances are those of the whole document, with the members of groups, includes and
    adapters in their holder's place.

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

.EXAMPLE
    (Get-DscBridgeConfiguration app.dsc.yaml).Instances.ActualState

    Gives the states alone.
#>
function Get-DscBridgeConfiguration {
    [CmdletBinding(DefaultParameterSetName = 'Path')]
    [OutputType('DscBridge.ConfigurationResult')]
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

        [switch] $ContinueOnError
    )
    begin { . Import-CallerPreference }
    process {
        foreach ($output in Read-ProgramOutput -Run (Invoke-Document -Cmdlet $PSCmdlet -Operation get)) {
            ConvertTo-ConfigurationResult -Output $output -Mode Get
        }
    }
}
