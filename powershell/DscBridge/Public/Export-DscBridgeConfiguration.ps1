<#
.SYNOPSIS
    Gives every instance of the resources that a document lists, as a document.

.DESCRIPTION
    The properties of each listed instance are its filter. What comes back can be given to the other functions for
    configurations, or saved with ConvertTo-Json. Secrets are not in it.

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
    Export-DscBridgeConfiguration wanted.dsc.yaml | ConvertTo-Json -Depth 100 | Set-Content found.dsc.json

    Saves what is on this machine.
#>
function Export-DscBridgeConfiguration {
    [CmdletBinding(DefaultParameterSetName = 'Path')]
    [OutputType('DscBridge.Document')]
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
        foreach ($result in Read-ProgramOutput -Run (Invoke-Document -Cmdlet $PSCmdlet -Operation export)) {
            ConvertTo-Document -Document $result
        }
    }
}
