# Dot-source this to write what user code returned as JSON. ConvertTo-JsonItem is the way in.
#
# Class instances and their usual members are dealt with here, in few steps; write-value.ps1 has all the rest.
# .NET's serializer is slow to start, so it gets only the scalars whose form it knows better.

$SerializedTypes = @{
    [decimal] = $true; [char] = $true; [datetime] = $true; [DateTimeOffset] = $true; [timespan] = $true; [guid] = $true
    [version] = $true; [uri] = $true; [int[]] = $true; [uint32] = $true; [uint64] = $true; [int16] = $true
    [uint16] = $true; [byte] = $true; [sbyte] = $true
}

$Walk = @{}

# The DSC properties of a PowerShell class, or its public ones if it marks none, and the format of an object of them.
# Any other type has neither.
function Get-StateLayout([type] $Type) {
    if ($Type.IsEnum -or $Type.IsArray -or $Type.Assembly.FullName -notlike 'PowerShell Class Assembly*') { return $false, $null }
    $all = (Get-PropertyTable $Type).get_Values()
    $marked = foreach ($property in $all) { if ($property.IsDefined([Management.Automation.DscPropertyAttribute], $true)) { $property } }
    $properties = @($marked ?? $all.Where({ -not $_.IsDefined([Management.Automation.HiddenAttribute], $true) }))
    $index = 0
    $members = foreach ($property in $properties) {
        [Web.HttpUtility]::JavaScriptStringEncode($property.Name, $true).Replace('{', '{{').Replace('}', '}}') + ':{' + $index++ + '}'
    }
    $properties, ('{{' + ($members -join ',') + '}}')
}

$StateLayouts = ($Shared['StateLayouts'] ??= @{})

# Gives the JSON of each of $Values. $Ancestors are the objects that hold them, and without any each is a state or
# another answer of its own. A .NET object uses up one of the $Allowance, and one of the platform's own all of it.
# Then come only their names.
function ConvertTo-JsonItem([object] $Values, [object[]] $Ancestors, [int] $Allowance = 4) {
    $areStates = $Ancestors -isnot [array]
    foreach ($value in $Values) {
        if ($areStates) {
            $Walk['Parts'] = 0
            $Walk['Property'] = 'the output'
        }
        if ($value -isnot [object]) { 'null'; continue }
        # The second item keeps this call from being compiled for each type: see $GetValue.
        $type = [type]::GetTypeArray(($value, $Walk))[0]
        if ($type.Equals([psobject])) {
            $value = $value.PSObject.BaseObject -is [Management.Automation.PSCustomObject] ? $value : $value.PSObject.BaseObject
            $type = $value.GetType()
        }
        if ($value -is [string]) { [Web.HttpUtility]::JavaScriptStringEncode($value, $true); continue }
        if ($value -is [int] -or $value -is [long]) { -join $value; continue }
        if ($value -is [bool]) { $value ? 'true' : 'false'; continue }
        if ($SerializedTypes[$type]) { [Text.Json.JsonSerializer]::Serialize($value, $type); continue }

        $properties, $format = ($StateLayouts[$type] ??= Get-StateLayout $type)
        if ($properties -is [bool] -or -not $areStates) {
            & ($Walk['Write'] ??= Get-Script 'write-value') $value $type $properties $Ancestors $Allowance
            continue
        }
        # The usual members are written in place, since a function call costs more than all the rest.
        $members = foreach ($property in $properties) {
            $member = $GetValue.Invoke($property, ($value, $null))
            if ($member -is [string]) { [Web.HttpUtility]::JavaScriptStringEncode($member, $true) }
            elseif ($member -isnot [object]) { 'null' }
            elseif ($member -is [int] -or $member -is [long]) { -join $member }
            elseif ($member -is [bool]) { $member ? 'true' : 'false' }
            elseif ($member -is [enum]) { '"{0}"' -f $member }
            elseif ($member -is [string[]]) {
                $items = foreach ($item in $member) { $item -is [string] ? [Web.HttpUtility]::JavaScriptStringEncode($item, $true) : 'null' }
                '[' + ($items -join ',') + ']'
            }
            elseif ($SerializedTypes[$property.PropertyType]) { [Text.Json.JsonSerializer]::Serialize($member, $property.PropertyType) }
            else {
                $Walk['Property'] = $property.Name
                ConvertTo-JsonItem (, $member) (, $value) $Allowance
            }
        }
        $format -f @($members)
    }
}
