<#
.SYNOPSIS
    Validates a document without running it.

.DESCRIPTION
    Makes every check that a set would make before its first change. It gives $true, or else an error with all the
    faults and $false.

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

.PARAMETER Strict
    Counts warnings as errors.

.EXAMPLE
    Get-ChildItem *.dsc.yaml | Confirm-DscBridgeConfiguration -Strict -ErrorAction Stop

    Stops a build at the first document that has a fault.
#>
function Confirm-DscBridgeConfiguration {
    [CmdletBinding(DefaultParameterSetName = 'Path')]
    [OutputType([bool])]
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

        [switch] $Strict
    )
    begin { . Import-CallerPreference }
    process {
        $run = Invoke-Document -Cmdlet $PSCmdlet -Operation validate
        $run -and $run.Succeeded
    }
}
