# Gives the JSON of one value that values-out.ps1 has no short way for.
#
# User code may return anything, so the walk is bounded: it does not follow a loop, it opens only the first levels
# of a .NET object, and it gives up on a state with too many parts.
param([object] $Value, [type] $Type, [object] $ClassProperties, [object[]] $Ancestors, [int] $Allowance)

$mostParts, $mostLevels = 100000, 200

if ($Type.IsEnum) { return ConvertTo-JsonString "$Value" }
if ($Value -is [switch]) { return $Value.IsPresent ? 'true' : 'false' }
if ($Value -is [double] -or $Value -is [single]) {
    return [double]::IsFinite($Value) ? [Text.Json.JsonSerializer]::Serialize($Value, $Type) : (ConvertTo-JsonString "$Value")
}
if ($Value -is [bigint]) { return "$Value" }
if ($Value -is [DBNull] -or $Value -is [NullString]) { return 'null' }
if ($Value -is [securestring]) { return '{"secureString":' + (ConvertTo-JsonString ([Net.NetworkCredential]::new('', $Value).Password)) + '}' }
if ($Value -is [pscredential] -or $Value -is [Net.NetworkCredential]) {
    $user, $password = ConvertTo-JsonItem ($Value.UserName, [Net.NetworkCredential]::new('', $Value.Password).Password) (, $Value) 0
    return '{"UserName":' + $user + ',"Password":{"secureString":' + $password + '}}'
}
if ($Value -is [byte[]]) { return '[' + ($Value -join ',') + ']' }

$isTuple = $Value -is [Runtime.CompilerServices.ITuple]
$isText = $Value -is [scriptblock] -or $Value -is [type] -or $Value -is [regex] -or $Value -is [ipaddress] -or $Value -is [semver]
if ($isText -or ($Type.IsValueType -and -not $isTuple -and $Type.Name -notin 'DictionaryEntry', 'KeyValuePair`2')) { return ConvertTo-JsonString "$Value" }

foreach ($ancestor in $Ancestors) { if ([object]::ReferenceEquals($ancestor, $Value)) { return '"<circular reference>"' } }
$tooMuch = "The result cannot be written: '$($Walk['Property'])' holds more than the limit of $mostParts objects and lists, or of $mostLevels levels."
if (++$Walk['Parts'] -gt $mostParts -or $Ancestors.Count -gt $mostLevels) { throw $tooMuch }
$within = ($Ancestors ?? @()) + , $Value

if ($Value -is [Collections.IList]) { return '[' + ((ConvertTo-JsonItem $Value $within $Allowance) -join ',') + ']' }

$names, $values = [Collections.ArrayList]::new(), [Collections.ArrayList]::new()
if ($ClassProperties -isnot [bool]) {
    foreach ($property in $ClassProperties) { $null = $names.Add($property.Name), $values.Add($GetValue.Invoke($property, ($Value, $null))) }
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
    return '[' + ((ConvertTo-JsonItem $values $within $Allowance) -join ',') + ']'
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
    if ($Ancestors.Count -eq 0) { $Walk['Property'] = $names[$i] }
    [Web.HttpUtility]::JavaScriptStringEncode($names[$i], $true) + ':' + (ConvertTo-JsonItem (, $values[$i]) $within $Allowance)
}
'{' + ($members -join ',') + '}'
