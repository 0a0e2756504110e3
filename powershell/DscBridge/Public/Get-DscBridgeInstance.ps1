<#
.SYNOPSIS
    Gets the state of an instance.

.DESCRIPTION
    Gives the state as the resource reports it, with <secureValue> in place of each secret.

.PARAMETER Type
    The resource's type, such as SampleFiles/TextFile. Tab completes it.

.PARAMETER Property
    The instance's properties, as a hashtable or a custom object. A SecureString or a PSCredential may lie at any
    depth.

.PARAMETER All
    Gives the state of every instance, for a resource that can export them.

.PARAMETER RequireVersion
    A requirement such as '=1.2.3' or '^1.2'. The highest version that meets it is used.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.EXAMPLE
    Get-DscBridgeInstance SampleFiles/TextFile @{ Path = 'motd.txt' }

    Gets one file's state.

.EXAMPLE
    (Get-DscBridgeInstance Microsoft/OSInfo).family

    Reads one property of a resource that needs no input.
#>
function Get-DscBridgeInstance {
    [CmdletBinding(DefaultParameterSetName = 'One')]
    [OutputType([psobject])]
    param(
        [Parameter(Mandatory, Position = 0)]
        [string] $Type,

        [Parameter(Position = 1, ValueFromPipeline, ParameterSetName = 'One')]
        [ValidateNotNull()]
        [psobject] $Property,

        [Parameter(Mandatory, ParameterSetName = 'All')]
        [switch] $All,

        [ValidateNotNullOrEmpty()]
        [string] $RequireVersion,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds
    )
    begin { . Import-CallerPreference }
    process {
        $operation = 'get', ($All ? '--all' : '--with-verdicts')
        $run = Invoke-Instance -Cmdlet $PSCmdlet -Operation $operation -Type $Type -Property $Property
        foreach ($output in Read-ProgramOutput -Run $run) {
            $result = $All ? $output : $output.result
            # A group has no state but its members'.
            if ($result -is [array]) { ConvertTo-InstanceResult -Output $output -Mode Get }
            else { $result.actualState }
        }
    }
}
