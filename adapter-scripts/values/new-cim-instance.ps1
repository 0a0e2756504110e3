# Makes an embedded instance for a function-based resource.
#
# Only Windows has the library behind CimInstance. Elsewhere a custom object with the same members stands in.
param([string] $ClassName, [Collections.IDictionary] $Values)

$properties = [ordered] @{}
foreach ($entry in $Values.GetEnumerator()) {
    $value = $entry.Value
    if ($IsWindows -and $value -is [pscredential]) {
        $value = New-EmbeddedCimInstance 'MSFT_Credential' @{ UserName = $value.UserName; Password = $value.GetNetworkCredential().Password }
    }
    if ($null -ne $value) { $properties[$entry.Key] = $value }
}

if (-not $IsWindows) {
    $list = foreach ($entry in $properties.GetEnumerator()) { [pscustomobject] @{ Name = $entry.Key; Value = $entry.Value } }
    $properties.CimInstanceProperties = @($list)
    $properties.CimClass = [pscustomobject] @{ CimClassName = $ClassName }
    $properties.CimSystemProperties = [pscustomobject] @{ ClassName = $ClassName }
    return [pscustomobject] $properties
}

$instance = [Microsoft.Management.Infrastructure.CimInstance]::new($ClassName)
foreach ($entry in $properties.GetEnumerator()) {
    $value = $entry.Value.PSObject.BaseObject
    # CIM tells a property's type from its value, so an array must have the type of its items.
    if ($value -is [object[]]) { $value = $value -as ($value.Count ? $value[0].GetType() : [string]).MakeArrayType() }
    $instance.CimInstanceProperties.Add([Microsoft.Management.Infrastructure.CimProperty]::Create($entry.Key, $value, 'Property'))
}
$instance
