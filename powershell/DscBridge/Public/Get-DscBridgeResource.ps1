<#
.SYNOPSIS
    Lists the resources on this machine.

.DESCRIPTION
    Lists the resources that have a manifest, and the PowerShell resources on the module path. No module's code is
    run.

.PARAMETER Type
    The types to list, or their names after the slash. They may hold wildcards.

.PARAMETER Adapter
    Lists only the resources of the adapters that match. It may hold *.

.EXAMPLE
    Get-DscBridgeResource SampleFiles/*

    Lists the resources of one module.

.EXAMPLE
    Get-DscBridgeResource | Where-Object Capabilities -Contains export

    Lists the resources that can export their instances.
#>
function Get-DscBridgeResource {
    [CmdletBinding()]
    [OutputType('DscBridge.Resource')]
    param(
        [Parameter(Position = 0)]
        [SupportsWildcards()]
        [ValidateNotNullOrEmpty()]
        [string[]] $Type = '*',

        [SupportsWildcards()]
        [ValidateNotNullOrEmpty()]
        [string] $Adapter
    )
    begin { . Import-CallerPreference }
    process {
        $list = 'resource', 'list', '--output-format=json'
        $entries = @()
        if (-not $Adapter) {
            $run = Invoke-Program -Cmdlet $PSCmdlet -ArgumentList $list
            if (-not $run -or -not $run.Succeeded) { return }
            $entries += Read-ProgramOutput -Run $run
            # Policy may leave the adapter out, which is no fault of this call.
            if ($entries.Where({ $_.type -eq 'Microsoft.Adapter/PowerShell' })) {
                $Adapter = 'Microsoft.Adapter/PowerShell'
            }
        }
        if ($Adapter) {
            $run = Invoke-Program -Cmdlet $PSCmdlet -ArgumentList ($list + "--adapter=$Adapter") -Target $Adapter
            $entries += Read-ProgramOutput -Run $run
        }
        foreach ($name in $Type) {
            if ([WildcardPattern]::ContainsWildcardCharacters($name)) { continue }
            if ($entries.Where({ Test-TypeMatch -Type $_.type -Pattern $name })) { continue }
            $message = "There is no resource '$name'."
            Write-Failure -Cmdlet $PSCmdlet -Id ResourceNotFound -Message $message -Target $name
        }
        # A module that ships manifests is in both lists, and the adapter's entry comes from the class itself.
        $byName = @{}
        foreach ($entry in $entries) {
            if ($Type.Where({ Test-TypeMatch -Type $entry.type -Pattern $_ })) {
                $byName["$($entry.type) $($entry.version)"] = $entry
            }
        }
        foreach ($key in $byName.Keys | Sort-Object) { ConvertTo-Resource -Entry $byName[$key] }
    }
}
