# Reads the engine's JSON. ConvertFrom-Json makes dates of strings before PowerShell 7.5, and refuses keys that differ
# only in case.

$script:JsonOptions = [Text.Json.JsonDocumentOptions] @{ MaxDepth = 2048 }
$script:ReservedNames = [string[]] ('', 'PSAdapted', 'PSBase', 'PSExtended', 'PSObject', 'PSTypeNames')

function Open-Json([string] $Text) {
    # .NET refuses half a surrogate pair, which is what a text that was cut in the middle of a character ends with.
    if ($Text -match '\\ud[89a-f]') {
        $Text = $Text -replace '\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w|(\\ud[89a-f]\w\w)', {
            $_.Groups[1].Success ? '\ufffd' : $_.Value
        }
    }
    [Text.Json.JsonDocument]::Parse($Text, $script:JsonOptions)
}

# For a number that is no Int64.
function ConvertFrom-NumberText([string] $Text) {
    if ($Text -match '^-?\d+$') {
        $number = [bigint]::Parse($Text, [cultureinfo]::InvariantCulture)
        return $number.Sign -gt 0 -and $number -le [bigint] [uint64]::MaxValue ? [uint64] $number : $number
    }
    # A double keeps 17 digits at most.
    if ($Text -match '^-?\d{1,28}\.\d{1,28}$' -and ($Text -replace '\D').Trim('0').Length -gt 17) {
        # A cast would go by way of a double.
        return [decimal]::Parse($Text, [cultureinfo]::InvariantCulture)
    }
    [double] $Text
}

# An object is a custom object, or a dictionary that heeds case where its keys cannot be the names of properties.
function ConvertFrom-EngineJson([string] $Text) {
    $json = Open-Json -Text $Text
    $ignoringCase = [StringComparer]::OrdinalIgnoreCase
    $root = [object[]]::new(1)
    # A loop over a stack, since a call for each value would take most of the time of a large result.
    $pending = [Collections.Generic.Stack[object]]::new()
    $pending.Push(@($root, $null, @($json.RootElement)))
    while ($pending.Count -gt 0) {
        $holder, $keys, $elements = $pending.Pop()
        $index = 0
        foreach ($element in $elements) {
            $kind = [string] $element.ValueKind
            if ($kind -eq 'String') { $value = $element.GetString() }
            elseif ($kind -eq 'Object') {
                $seen = [Collections.Generic.HashSet[string]]::new($script:ReservedNames, $ignoringCase)
                $members = @($element.EnumerateObject())
                $names = @(foreach ($member in $members) { $member.Name })
                $seen.UnionWith([string[]] $names)
                $fits = $seen.Count -eq $names.Count + $script:ReservedNames.Count
                $value = $fits ? [psobject]::new() : [Collections.Specialized.OrderedDictionary]::new()
                $pending.Push(@($value, $names, @(foreach ($member in $members) { $member.Value })))
            }
            elseif ($kind -eq 'Array') {
                $value = [object[]]::new($element.GetArrayLength())
                $pending.Push(@($value, $null, @($element.EnumerateArray())))
            }
            elseif ($kind -eq 'Number') {
                $value = 0L
                if (-not $element.TryGetInt64([ref] $value)) {
                    $value = ConvertFrom-NumberText -Text $element.GetRawText()
                }
            }
            else { $value = $kind -eq 'Null' ? $null : $kind -eq 'True' }

            if ($null -eq $keys) { $holder[$index] = $value }
            elseif ($holder -is [Collections.IDictionary]) { $holder[$keys[$index]] = $value }
            else { $holder.PSObject.Properties.Add([psnoteproperty]::new($keys[$index], $value)) }
            $index++
        }
    }
    $json.Dispose()
    , $root[0]
}

function Test-Record([object] $Value) {
    $Value -is [Collections.IDictionary] -or $Value -is [Management.Automation.PSCustomObject]
}

function Get-FieldName([object] $Value) {
    # A key named Keys would hide the dictionary's own property.
    if ($Value -is [Collections.IDictionary]) { $Value.get_Keys() }
    elseif ($Value -is [Management.Automation.PSCustomObject]) {
        foreach ($each in $Value.PSObject.Properties) { $each.Name }
    }
}

# Follows names into a value, and gives $null where there is no such field. An array comes back whole.
function Get-Field([object] $Value, [string[]] $Name) {
    foreach ($each in $Name) {
        if ($Value -is [Collections.IDictionary]) { $Value = $Value[$each] }
        elseif ($Value -is [Management.Automation.PSCustomObject] -and $each -and $Value.PSObject.Properties[$each]) {
            $Value = $Value.$each
        }
        else { return $null }
    }
    , $Value
}
