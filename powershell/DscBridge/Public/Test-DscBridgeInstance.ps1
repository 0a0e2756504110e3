<#
.SYNOPSIS
    Tells whether an instance is in a desired state.

.DESCRIPTION
    Gives a result with the verdict, both states and the properties that differ. Any object is true, so in a
    condition use -Quiet, or the result's InDesiredState.

.PARAMETER Type
    The resource's type, such as SampleFiles/TextFile. Tab completes it.

.PARAMETER Property
    The instance's properties, as a hashtable or a custom object. A SecureString or a PSCredential may lie at any
    depth.

.PARAMETER RequireVersion
    A requirement such as '=1.2.3' or '^1.2'. The highest version that meets it is used.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.PARAMETER Quiet
    Gives only $true or $false.

.EXAMPLE
    Test-DscBridgeInstance SampleFiles/TextFile @{ Path = 'motd.txt'; Content = 'Welcome' }

    Shows how the file differs.

.EXAMPLE
    if (Test-DscBridgeInstance Microsoft/OSInfo @{ family = 'Linux' } -Quiet) { 'Linux' }

    Uses the verdict alone.
#>
function Test-DscBridgeInstance {
    [CmdletBinding()]
    [OutputType('DscBridge.InstanceResult', [bool])]
    param(
        [Parameter(Mandatory, Position = 0)]
        [string] $Type,

        [Parameter(Mandatory, Position = 1, ValueFromPipeline)]
        [ValidateNotNull()]
        [psobject] $Property,

        [ValidateNotNullOrEmpty()]
        [string] $RequireVersion,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds,

        [switch] $Quiet
    )
    begin { . Import-CallerPreference }
    process {
        $run = Invoke-Instance -Cmdlet $PSCmdlet -Operation test, --with-verdicts -Type $Type -Property $Property
        foreach ($output in Read-ProgramOutput -Run $run) {
            if ($Quiet) { Test-Passed -Results $output }
            else { ConvertTo-InstanceResult -Output $output -Mode Test }
        }
    }
}
