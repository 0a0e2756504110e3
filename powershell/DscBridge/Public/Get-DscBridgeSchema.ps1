<#
.SYNOPSIS
    Gets the JSON Schema of a resource's instances.

.DESCRIPTION
    The schema tells which properties a resource has, which are required, and what values they take.

.PARAMETER Type
    The resource's type, such as SampleFiles/TextFile. Tab completes it.

.PARAMETER RequireVersion
    A requirement such as '=1.2.3' or '^1.2'. The highest version that meets it is used.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.EXAMPLE
    (Get-DscBridgeSchema SampleFiles/TextFile).properties | ConvertTo-Json -Depth 10

    Shows each property with its type and description.
#>
function Get-DscBridgeSchema {
    [CmdletBinding()]
    [OutputType([psobject])]
    param(
        [Parameter(Mandatory, Position = 0, ValueFromPipelineByPropertyName)]
        [string] $Type,

        [ValidateNotNullOrEmpty()]
        [string] $RequireVersion,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds
    )
    begin { . Import-CallerPreference }
    process {
        Read-ProgramOutput -Run (Invoke-Instance -Cmdlet $PSCmdlet -Operation schema -Type $Type)
    }
}
