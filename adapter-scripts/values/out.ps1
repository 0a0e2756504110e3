# Dot-source this to write what user code returned as JSON. ConvertTo-JsonItem is the way in.

function ConvertTo-JsonString([string] $Text) {
    [Web.HttpUtility]::JavaScriptStringEncode($Text, $true)
}

# The DSC properties of a PowerShell class, or its public ones if it marks none. For any other type it is false.
function Get-StateProperty([type] $Type) {
    if ($Type.IsEnum -or $Type.IsArray -or $Type.Assembly.FullName -notlike 'PowerShell Class Assembly*') { return $false }
    $byName = [ordered] @{}
    # A class's own properties come before those that it overrides.
    foreach ($property in $Type.GetProperties([Reflection.BindingFlags] 'Public, Instance')) { $byName[$property.get_Name()] ??= $property }
    $all = $byName.get_Values()
    $marked = foreach ($property in $all) { if ($property.IsDefined([Management.Automation.DscPropertyAttribute], $true)) { $property } }
    , @($marked ?? $all.Where({ -not $_.IsDefined([Management.Automation.HiddenAttribute], $true) }))
}

# Gives the JSON of each of $Values. $Known remembers what Get-StateProperty gave for each type.
# $Ancestors are the objects that hold them, and without any each is a state or
# another answer of its own. $Walk counts the parts of that state, and names the property that they are in.
# A .NET object uses up one of the $Allowance, and one of the platform's own all of it. Then come only their names.
function ConvertTo-JsonItem([object] $Values, [hashtable] $Known = @{}, [hashtable] $Walk, [object[]] $Ancestors, [int] $Allowance = 4) {
    $areStates = $Ancestors -isnot [array]
    foreach ($value in $Values) {
        if ($value -isnot [object]) { 'null'; continue }
        if ($value -is [string]) { [Web.HttpUtility]::JavaScriptStringEncode($value, $true); continue }
        if ($value -is [int] -or $value -is [long]) { "$value"; continue }
        if ($value -is [bool]) { $value ? 'true' : 'false'; continue }
        if ($value -is [psobject] -and $value -isnot [Management.Automation.PSCustomObject]) { $value = $value.PSObject.BaseObject }
        if ($areStates) { $Walk = @{ Parts = 0; Property = 'the output' } }

        $type = $value.GetType()
        $properties = ($Known[$type] ??= Get-StateProperty $type)
        if ($properties -isnot [array] -or -not $areStates) {
            ConvertTo-JsonOther $value $type $Known $Walk $Ancestors $Allowance
            continue
        }
        # The usual members are written in place, since a function call costs more than all the rest.
        $members = foreach ($property in $properties) {
            $member = $property.GetValue($value)
            $json = if ($member -is [string] -or $member -is [enum]) { [Web.HttpUtility]::JavaScriptStringEncode("$member", $true) }
            elseif ($member -isnot [object]) { 'null' }
            elseif ($member -is [int] -or $member -is [long]) { "$member" }
            elseif ($member -is [bool]) { $member ? 'true' : 'false' }
            elseif ($member -is [string[]]) {
                $items = foreach ($item in $member) { $item -is [string] ? [Web.HttpUtility]::JavaScriptStringEncode($item, $true) : 'null' }
                '[' + ($items -join ',') + ']'
            }
            else {
                $Walk['Property'] = $property.Name
                ConvertTo-JsonItem (, $member) $Known $Walk (, $value) $Allowance
            }
            [Web.HttpUtility]::JavaScriptStringEncode($property.get_Name(), $true) + ':' + $json
        }
        '{' + ($members -join ',') + '}'
    }
}

# User code may return anything, so the walk is bounded: it does not follow a loop, it opens only the first levels
# of a .NET object, and it gives up on a state with too many parts.
function ConvertTo-JsonOther([object] $Value, [type] $Type, [hashtable] $Known, [hashtable] $Walk, [object[]] $Ancestors, [int] $Allowance) {
    $mostParts, $mostLevels = 100000, 200

    if ($Type.IsEnum) { return ConvertTo-JsonString "$Value" }
    if ($Value -is [switch]) { return $Value.IsPresent ? 'true' : 'false' }
    if ($Value -is [double] -or $Value -is [single]) {
        return [double]::IsFinite($Value) ? [Text.Json.JsonSerializer]::Serialize($Value, $Type) : (ConvertTo-JsonString "$Value")
    }
    # .NET's serializer is slow to start, so it gets only the scalars whose form it knows better.
    if ($Type.IsPrimitive -and $Type -notin [IntPtr], [UIntPtr] -or $Type -in [decimal], [datetime], [DateTimeOffset], [timespan], [guid], [version], [uri]) {
        return [Text.Json.JsonSerializer]::Serialize($Value, $Type)
    }
    if ($Value -is [bigint]) { return "$Value" }
    if ($Value -is [DBNull] -or $Value -is [NullString]) { return 'null' }
    if ($Value -is [securestring]) { return '{"secureString":' + (ConvertTo-JsonString ([Net.NetworkCredential]::new('', $Value).Password)) + '}' }
    if ($Value -is [pscredential] -or $Value -is [Net.NetworkCredential]) {
        $user, $password = ConvertTo-JsonItem ($Value.UserName, [Net.NetworkCredential]::new('', $Value.Password).Password) $Known $Walk (, $Value) 0
        return '{"UserName":' + $user + ',"Password":{"secureString":' + $password + '}}'
    }
    if ($Value -is [byte[]]) { return '[' + ($Value -join ',') + ']' }

    $isTuple = $Value -is [Runtime.CompilerServices.ITuple]
    $isText = $Value -is [scriptblock] -or $Value -is [type] -or $Value -is [regex] -or $Value -is [ipaddress] -or $Value -is [semver]
    if ($isText -or ($Type.IsValueType -and -not $isTuple -and $Type.Name -notin 'DictionaryEntry', 'KeyValuePair`2')) { return ConvertTo-JsonString "$Value" }

    foreach ($ancestor in $Ancestors) { if ([object]::ReferenceEquals($ancestor, $Value)) { return '"<circular reference>"' } }
    $tooMuch = "The result cannot be written: '$($Walk.Property)' holds more than the limit of $mostParts objects and lists, or of $mostLevels levels."
    if (++$Walk.Parts -gt $mostParts -or $Ancestors.Count -gt $mostLevels) { throw $tooMuch }
    $within = ($Ancestors ?? @()) + , $Value

    if ($Value -is [Collections.IList]) { return '[' + ((ConvertTo-JsonItem $Value $Known $Walk $within $Allowance) -join ',') + ']' }

    $names, $values = [Collections.ArrayList]::new(), [Collections.ArrayList]::new()
    if ($Known[$Type] -is [array]) {
        foreach ($property in $Known[$Type]) { $null = $names.Add($property.Name), $values.Add($property.GetValue($Value)) }
    }
    elseif ($Value -is [Collections.IDictionary]) {
        foreach ($entry in $Value.GetEnumerator()) { $null = $names.Add("$($entry.Key)"), $values.Add($entry.Value) }
        if ($Value -is [hashtable]) {
            # A hashtable's own order changes from run to run.
            $names, $values = $names.ToArray(), $values.ToArray()
            [Array]::Sort([Array] $names, [Array] $values, [Collections.IComparer] [StringComparer]::OrdinalIgnoreCase)
        }
    }
    elseif ($isTuple -or ($Value -is [Collections.IEnumerable] -and $Type.Namespace -ne 'System.Xml')) {
        if ($isTuple) { for ($i = 1; $Value.PSObject.Properties["Item$i"]; $i++) { $null = $values.Add($Value."Item$i") } }
        # A lazy sequence may have no end.
        else { foreach ($item in $Value) { if ($values.Add($item) -ge $mostParts) { throw $tooMuch } } }
        return '[' + ((ConvertTo-JsonItem $values $Known $Walk $within $Allowance) -join ',') + ']'
    }
    else {
        $isCim = $Type.FullName -eq 'Microsoft.Management.Infrastructure.CimInstance'
        $isData = $isCim -or $Value -is [Management.Automation.PSCustomObject]
        if (-not $isData) {
            if ($Allowance -le 0) { return ConvertTo-JsonString $Value.ToString() }
            $Allowance = $Type.Namespace -match '^(System|Microsoft\.(PowerShell|Win32))\b' ? 0 : $Allowance - 1
        }
        foreach ($property in $isCim ? $Value.CimInstanceProperties : $Value.PSObject.Properties) {
            if ($isData -or $property.MemberType -eq 'Property') { $null = $names.Add($property.Name), $values.Add($property.Value) }
        }
    }

    $members = for ($i = 0; $i -lt $names.Count; $i++) {
        if ($Ancestors.Count -eq 0) { $Walk.Property = $names[$i] }
        [Web.HttpUtility]::JavaScriptStringEncode($names[$i], $true) + ':' + (ConvertTo-JsonItem (, $values[$i]) $Known $Walk $within $Allowance)
    }
    '{' + ($members -join ',') + '}'
}
