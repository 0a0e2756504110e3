<#
.SYNOPSIS
    Gives every instance of a resource, as a document.

.DESCRIPTION
    The document can be given to the functions for configurations, or saved with ConvertTo-Json. Secrets are not in
    it.

.PARAMETER Type
    The resource's type, such as SampleFiles/TextFile. Tab completes it.

.PARAMETER Property
    The properties to filter by, as a hashtable or a custom object.

.PARAMETER RequireVersion
    A requirement such as '=1.2.3' or '^1.2'. The highest version that meets it is used.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.EXAMPLE
    $saved = Export-DscBridgeInstance SampleFiles/TextFile @{ Path = '*.txt' }
    $saved | Test-DscBridgeConfiguration

    Notes some files, and later tells which have changed.
#>
function Export-DscBridgeInstance {
    [CmdletBinding()]
    [OutputType('DscBridge.Document')]
    param(
        [Parameter(Mandatory, Position = 0)]
        [string] $Type,

        [Parameter(Position = 1, ValueFromPipeline)]
        [ValidateNotNull()]
        [psobject] $Property,

        [ValidateNotNullOrEmpty()]
        [string] $RequireVersion,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds
    )
    begin { . Import-CallerPreference }
    process {
        $run = Invoke-Instance -Cmdlet $PSCmdlet -Operation export -Type $Type -Property $Property
        foreach ($result in Read-ProgramOutput -Run $run) {
            ConvertTo-Document -Document $result
        }
    }
}
