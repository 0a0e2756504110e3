# Runs `dsc resource` on one instance.

$script:InstanceFlags = @{ RequireVersion = '--required-version'; TimeoutSeconds = '--timeout' }

function Invoke-Instance {
    param(
        [Management.Automation.PSCmdlet] $Cmdlet,
        [string[]] $Operation,
        [string] $Type,
        [object] $Property,
        [switch] $IgnoreFailure
    )
    if ($Type -notmatch '^[^/]+/[^/]+$') {
        $message = "'$Type' is no resource type. A type is an owner and a name, as in Microsoft/OSInfo. " +
            'Get-DscBridgeResource lists them.'
        return Write-Failure -Cmdlet $Cmdlet -Id InvalidType -Message $message -Target $Type
    }
    $arguments = @('resource') + $Operation + "--resource=$Type" + '--output-format=json' +
        @(Get-Flag -Cmdlet $Cmdlet -Flags $script:InstanceFlags)
    $stdin = $null
    if ($null -ne $Property) {
        if (-not (Test-Record -Value $Property) -and -not $Property.GetType().Assembly.IsDynamic) {
            $message = "The properties must be a hashtable or a custom object, as in @{ Name = 'value' }, " +
                "but are a $($Property.GetType().FullName)."
            return Write-Failure -Cmdlet $Cmdlet -Id InvalidValue -Message $message -Target $Type
        }
        $part = $Type -in $script:GroupTypes ? 'Document' : 'Data'
        $json = ConvertTo-Input -Cmdlet $Cmdlet -Part $part -Value $Property -Target $Type
        if (-not $json) { return }
        $stdin = ConvertTo-Stream -Json $json
        $arguments += '--file=-'
    }
    Invoke-Program -Cmdlet $Cmdlet -ArgumentList $arguments -Stdin $stdin -Target $Type -IgnoreFailure:$IgnoreFailure
}

# What a question of -Confirm calls an instance. It shows no secret, and tells apart the instances of one pipeline.
function Format-InstanceTarget([string] $Type, [object] $Property) {
    $names = @(Get-FieldName -Value $Property)
    # Only the resource knows which plain strings are its passwords, so only the usual keys are shown.
    $shown = foreach ($name in $names -match '^(Id|\w*Name|\w*Path)$') {
        $value = Get-Field -Value $Property -Name $name
        if ($value -is [string]) { "$name = $(Format-Value -Value $value)" }
    }
    $shown ? "$Type ($($shown -join ', '))" : $Type
}
