<#
.SYNOPSIS
    Removes an instance.

.DESCRIPTION
    Calls the resource's delete, and gives nothing. With -WhatIf it changes nothing, and gives a plan. A resource
    that has no delete may take Ensure = 'Absent' in a set.

.PARAMETER Type
    The resource's type, such as SampleFiles/TextFile. Tab completes it.

.PARAMETER Property
    The instance's properties, as a hashtable or a custom object. A SecureString or a PSCredential may lie at any
    depth.

.PARAMETER RequireVersion
    A requirement such as '=1.2.3' or '^1.2'. The highest version that meets it is used.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.EXAMPLE
    Remove-DscBridgeInstance SampleFiles/TextFile @{ Path = 'motd.txt' }

    Deletes the file.
#>
function Remove-DscBridgeInstance {
    [CmdletBinding(SupportsShouldProcess)]
    [OutputType('DscBridge.InstanceResult')]
    param(
        [Parameter(Mandatory, Position = 0)]
        [string] $Type,

        [Parameter(Mandatory, Position = 1, ValueFromPipeline)]
        [ValidateNotNull()]
        [psobject] $Property,

        [ValidateNotNullOrEmpty()]
        [string] $RequireVersion,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds
    )
    begin { . Import-CallerPreference }
    process {
        $instance = @{ Cmdlet = $PSCmdlet; Type = $Type; Property = $Property }
        $target = Format-InstanceTarget -Type $Type -Property $Property
        $mode = Request-Change -Cmdlet $PSCmdlet -Target $target -Action Remove
        if ($mode -eq 'Plan') {
            $plan = Invoke-Instance @instance -Operation delete, --what-if
            if (-not $plan -or -not $plan.Succeeded) { return }
            # The what-if of a delete does not tell whether there is anything to remove. Not every resource has a get.
            $found = Read-ProgramOutput -Run (Invoke-Instance @instance -Operation get -IgnoreFailure)
            $state = Get-Field -Value $found -Name actualState
            ConvertTo-RemovalPlan -Type $Type -Plan (Read-ProgramOutput -Run $plan) -State $state
        }
        elseif ($mode -eq 'Set') {
            $null = Invoke-Instance @instance -Operation delete
        }
    }
}
