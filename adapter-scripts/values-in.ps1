# Dot-source this to turn checked input into PowerShell values.
#
# Scalars and arrays are plain JSON. Each object has one key, which says what it stands for: `map` (a hashtable),
# `record` (a custom object), `instance` (an embedded class, with its name), `decimal`, `secret` or `credential`.

function Get-ItemType([type] $Type) {
    if (-not $Type) { return $null }
    $Type.IsArray ? $Type.GetElementType() : $Type.IsGenericType ? $Type.GenericTypeArguments[-1] : $null
}

function ConvertTo-Secret([string] $Text) {
    $secret = [securestring]::new()
    foreach ($character in $Text.ToCharArray()) { $secret.AppendChar($character) }
    $secret
}

function Test-CimType([type] $Type) {
    "$Type" -like 'ciminstance*' -or "$Type" -like '*.CimInstance*'
}

function New-EmbeddedCimInstance([string] $ClassName, [Collections.IDictionary] $Values) {
    & "$PSScriptRoot/new-cim-instance.ps1" $ClassName $Values
}

function ConvertTo-Dictionary([Text.Json.JsonElement] $Members, [type] $Type) {
    $concrete = $Type -and -not $Type.IsAbstract -and [Collections.IDictionary].IsAssignableFrom($Type)
    $table = -not $concrete -or $Type -eq [hashtable] ? @{} : $Type -eq [Collections.Specialized.OrderedDictionary] ? [ordered] @{} : $Type::new()
    $valueType = $concrete ? (Get-ItemType $Type) : $null
    foreach ($member in $Members.EnumerateObject()) { $table[$member.get_Name()] = ConvertFrom-Element $member.get_Value() $valueType }
    , $table
}

function ConvertTo-Embedded([Text.Json.JsonElement] $Content, [type] $Type) {
    $name, $members = @($Content.EnumerateArray())
    if (Test-CimType $Type) {
        $values = @{}
        foreach ($member in $members.EnumerateObject()) { $values[$member.Name] = ConvertFrom-Element $member.Value $Type }
        return New-EmbeddedCimInstance "$name" $values
    }
    if ($Type -and $Type.Assembly.IsDynamic) { return (New-Instance $Type $members) }
    ConvertTo-Dictionary $members
}

function ConvertFrom-Element([Text.Json.JsonElement] $Element, [type] $Type) {
    $kind = [string] $Element.ValueKind
    if ($kind -eq 'String') { return "$Element" }
    if ($kind -eq 'True') { return $true }
    if ($kind -eq 'False') { return $false }
    if ($kind -eq 'Null') { return $null }
    if ($kind -eq 'Number') {
        $text = "$Element"
        if ($text -match '[.e]') { return [double] $text }
        if ($text.Length -lt 10) { return [int] $text }
        $whole = [bigint]::Parse($text)
        return ($whole -as [int]) ?? ($whole -as [long]) ?? ($whole -as [uint64]) ?? $whole
    }
    if ($kind -eq 'Array') {
        $itemType = $Type.IsArray ? $Type.GetElementType() : (Get-ItemType $Type) ?? $Type
        $items = [object[]]::new($Element.GetArrayLength())
        $index = 0
        foreach ($item in $Element.EnumerateArray()) {
            $items[$index++] = $item.ValueKind -eq [Text.Json.JsonValueKind]::String ? $item.GetString() : (ConvertFrom-Element $item $itemType)
        }
        return , $items
    }

    $tagged = @($Element.EnumerateObject())[0]
    $tag, $content = $tagged.get_Name(), $tagged.get_Value()
    if ($tag -eq 'secret') { return ConvertTo-Secret "$content" }
    if ($tag -eq 'decimal') { return [decimal]::Parse("$content", 'Float', [cultureinfo]::InvariantCulture) }
    if ($tag -eq 'instance') { return ConvertTo-Embedded $content $Type }
    if ($tag -eq 'credential') {
        $user, $password = @($content.EnumerateArray())
        return [pscredential]::new("$user", (ConvertTo-Secret "$password"))
    }
    if ($tag -eq 'record') { return [pscustomobject] (ConvertTo-Dictionary $content ([Collections.Specialized.OrderedDictionary])) }

    $table = ConvertTo-Dictionary $content $Type
    if (-not (Test-CimType $Type)) { return , $table }
    # A function-based resource takes a hashtable as key-value pairs.
    , @(foreach ($entry in $table.GetEnumerator()) { New-EmbeddedCimInstance 'MSFT_KeyValuePair' @{ Key = $entry.Key; Value = "$($entry.Value)" } })
}

# PowerShell compiles a call anew for each combination of argument types, which takes about a millisecond each time.
# These take their arguments in an array, and so are compiled once for all classes. The array's items must differ in
# type, or their one type counts as the argument's.
$GetValue = [Reflection.PropertyInfo].GetMethod('GetValue', [type[]] ([object], [object[]]))
$SetValue = [Reflection.PropertyInfo].GetMethod('SetValue', [type[]] ([object], [object]))
$InvokeMethod = [Reflection.MethodBase].GetMethod('Invoke', [type[]] ([object], [Reflection.BindingFlags], [Reflection.Binder], [object[]], [cultureinfo]))
$Unwrapped = [Reflection.BindingFlags]::DoNotWrapExceptions

# A class outlives the runspace that loaded it, and so may what is known of it.
$PropertyTables = ($Shared['PropertyTables'] ??= @{})

# The properties of a class by name. Reflection is used, as `$instance.$name` is bound anew for each class and name.
function Get-PropertyTable([type] $Type) {
    $table = $PropertyTables[$Type]
    if ($table -isnot [object]) {
        $table = $PropertyTables[$Type] = [ordered] @{}
        # A class's own properties come before those that it overrides.
        foreach ($property in $Type.GetProperties([Reflection.BindingFlags] 'Public, Instance')) { $table[$property.Name] ??= $property }
    }
    $table
}

# Gives an array of the one instance. By itself it could be unrolled, or be wrapped in a PSObject.
function New-Instance([type] $Type, [Text.Json.JsonElement] $Members) {
    $properties = $PropertyTables[$Type] ?? (Get-PropertyTable $Type)
    $constructor = $Type.GetConstructor([type]::EmptyTypes) ?? $(throw "The class $($Type.Name) has no constructor without parameters.")
    $instance = $constructor.Invoke($Unwrapped, $null, $null, $null)
    foreach ($member in $Members.EnumerateObject()) {
        $property = $properties[$member.get_Name()] ?? $(throw "The class $($Type.Name) has no property '$($member.Name)'.")
        $element = $member.get_Value()
        $kind = $element.ValueKind
        try {
            # The common values are read in place, since a function call costs more than all the rest.
            if ($kind -eq [Text.Json.JsonValueKind]::String) { $value = $element.GetString() }
            elseif ($kind -eq [Text.Json.JsonValueKind]::Null) {
                if ($GetValue.Invoke($property, ($instance, $null)) -is [object]) { $null = $SetValue.Invoke($property, ($instance, $null)) }
                continue
            }
            elseif ($kind -ge [Text.Json.JsonValueKind]::True) { $value = $element.GetBoolean() }
            elseif ($kind -eq [Text.Json.JsonValueKind]::Number -and $property.PropertyType.Equals([int])) { $value = $element.GetInt32() }
            elseif ($kind -eq [Text.Json.JsonValueKind]::Array -and $property.PropertyType.Equals([string[]])) {
                $value = @(foreach ($item in $element.EnumerateArray()) { "$item" })
            }
            else { $value = ConvertFrom-Element $element $property.PropertyType }
            $null = $SetValue.Invoke($property, ($instance, [Management.Automation.LanguagePrimitives]::ConvertTo($value, $property.PropertyType)))
        }
        catch {
            throw "'$($property.Name)' cannot be set as a [$($property.PropertyType)]: $($_.Exception.GetBaseException().Message)"
        }
    }
    , (, $instance)
}
