<#
.SYNOPSIS
    Puts an instance in a desired state.

.DESCRIPTION
    Calls the resource's set, whether or not its test would pass, and gives what has changed. With -WhatIf it
    changes nothing, and gives the engine's plan.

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
    Set-DscBridgeInstance SampleFiles/TextFile @{ Path = 'motd.txt'; Content = 'Welcome' } -WhatIf

    Shows what would change.

.EXAMPLE
    Set-DscBridgeInstance MyModule/Account @{ Name = 'app'; Credential = Get-Credential }

    Gives a credential. Its password travels on stdin, and is in no result or message.
#>
function Set-DscBridgeInstance {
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
        $target = Format-InstanceTarget -Type $Type -Property $Property
        $mode = Request-Change -Cmdlet $PSCmdlet -Target $target -Action Set
        if (-not $mode) { return }
        $operation = @('set', '--with-verdicts'; if ($mode -eq 'Plan') { '--what-if' })
        $run = Invoke-Instance -Cmdlet $PSCmdlet -Operation $operation -Type $Type -Property $Property
        foreach ($output in Read-ProgramOutput -Run $run) {
            ConvertTo-InstanceResult -Output $output -Mode $mode
        }
    }
}
